import { expect, test } from "vitest";
import { FLAGS } from "../../src/cli/flags.js";
import { kebabCase } from "../../src/core/options.js";
import { ATTRIBUTES, readOptionsOf, specOf } from "../../src/element/attributes.js";
import { unknownAttributesOf, warningInTagTerms } from "../../src/element/messages.js";

const elementWith = (attributes) => ({
  getAttribute: (name) => (Object.hasOwn(attributes, name) ? attributes[name] : null),
  getAttributeNames: () => Object.keys(attributes),
});

test("every flag for the figure or the reader is an attribute, but for a layer's files", () => {
  const flags = [FLAGS.panel, FLAGS.spec, FLAGS.reader].flatMap(Object.keys).map(kebabCase);
  expect(flags.filter((flag) => !ATTRIBUTES.includes(flag))).toEqual(["shapes"]);
});

test.each([
  [{ tooltip: "id" }, { tooltip: ["id"] }],
  [{ tooltip: "id, 2020" }, { tooltip: ["id", "2020"] }],
  [
    { tooltip: "false", contour: "", "panel-zcases": "panel-zcases" },
    { tooltip: false, contour: true, panelZcases: true },
  ],
  [
    { groups: "2020", by: "cut(a, c(0, 1))", layout: "2, 1", drag: "false" },
    { groups: "2020", by: "cut(a, c(0, 1))", layout: [2, 1], drag: false },
  ],
  [{ key: "false" }, { key: false }],
  [{ key: "row-7" }, {}],
  [{ filter: '[{"column": "a", "in": [1]}]' }, { filter: [{ column: "a", in: [1] }] }],
  [
    { panel: "bin", "points-below": "500", weights: "ifelse(a > 0, abs(a), 0)" },
    { panel: [{ type: "binPlot", pointsBelow: 500, weights: "ifelse(a > 0, abs(a), 0)" }] },
  ],
  [
    { panel: "density", probs: "0.5", "local-wt": "rows" },
    { panel: [{ type: "kernelDensity", probs: [0.5], localWt: "rows" }] },
  ],
])("%j gives its options", (attributes, spec) => {
  expect(specOf(elementWith(attributes), { panel: attributes.panel })).toEqual(spec);
});

test("an option of another panel names the panels that take it", () => {
  expect(() => specOf(elementWith({ "too-far": "1" }), { panel: "hex" })).toThrow(
    'The attribute too-far needs panel="density" or "smooth".',
  );
});

test("the reader's options are attributes", () => {
  const read = { sheet: "2024", header: "3", missing: "-999", delimiter: "tab" };
  expect(readOptionsOf(elementWith({ ...read, types: '{"id": "text"}' }), {})).toEqual({
    sheet: "2024",
    header: 3,
    missing: ["-999"],
    delimiter: "\t",
    types: { id: "text" },
  });
});

test.each([
  ["forumla", 'Did you mean "formula"?'],
  ["dateorder", 'Did you mean "date-order"?'],
  ["x-setp", 'Did you mean "x-step"?'],
  ["scales.x.type", "Put it in spec"],
  ["data", "Give a file as src"],
  ["colour-scheme", "Remove it"],
])("the attribute %s is unknown", (name, cure) => {
  expect(unknownAttributesOf(elementWith({ [name]: "" }))).toEqual([
    {
      code: "unknown-attribute",
      message: expect.stringContaining(`"${name}" is unknown. ${cure}`),
    },
  ]);
});

test("the attributes of HTML and of frameworks pass", () => {
  const names = `id class style title hidden tabindex role slot data-src aria-label onselect key ref
    _ngcontent-c12 ng-reflect-src v-cloak x-data x-show :src @select hx-get wire:key b-k3j2 classname
    data-v-1a2b phx-hook defer-hydration`.split(/\s+/);
  expect(unknownAttributesOf({ getAttributeNames: () => names })).toEqual([]);
});

test.each([
  ['Set dateOrder: "dmy", or set missing: ["NA"].', 'Set date-order="dmy", or set missing="NA".'],
  ['Set types: { "decimal": "text" }.', `Set types='{"decimal":"text"}'.`],
  ["Use binPlot, or set panelZcases: true.", 'Use panel="bin", or set panel-zcases.'],
  ['Set scales.z.outside to "clamp".', 'Set "scales.z.outside" in spec to "clamp".'],
  ["Leave out the text, or query the file through trellis-gl/sql.", "Leave out the text."],
])("the cure %j speaks of attributes", (cure, worded) => {
  expect(warningInTagTerms({ message: `Bad. ${cure}` }).message).toBe(`Bad. ${worded}`);
});
