/** Adds a panel to the list of built-in ones, and nowhere else. All the ways in must follow. */
import { compute, toSVG } from "trellis-gl";
import { expect, test, vi } from "vitest";
import { layersOf, parseArguments } from "../../src/cli/arguments.js";
import { FLAGS, helpText } from "../../src/cli/flags.js";
import { ATTRIBUTES, specOf } from "../../src/element/attributes.js";
import { PANEL_OPTIONS } from "../../src/panels/registry.js";
import { neededColumns } from "../../src/plot/spec/input.js";

vi.mock("../../src/panels/built-in.js", async (original) => {
  const is = await import("../../src/core/options.js");
  const { factoryOf } = await import("../../src/panels/descriptor.js");
  const meanLabel = factoryOf({
    type: "meanLabel",
    title: "Labelled mean",
    listing: { shortName: "labelled", label: "Label", order: 99, draws: "points" },
    needs: { z: "required" },
    options: {
      digitsShown: { rule: is.wholeFrom(0), default: 2, help: "decimals" },
      bold: { rule: is.BOOLEAN, help: "in bold" },
      share: { rule: is.TEXT, help: "a further term", form: "term" },
    },
    process: async ({ series }) => ({ values: await series[0].ask({ kind: "spread", of: "z" }) }),
    draw: ({ mean }, { options }) => [
      { type: "text", x: 9, y: 9, color: "red", text: `mean ${mean.toFixed(options.digitsShown)}` },
    ],
  });
  return { ...(await original()), meanLabel };
});

const base = { data: { x: [1, 2, 3], y: [1, 2, 3], z: [1, 2, 4] }, formula: "z ~ x * y" };
const type = "meanLabel";

test("a spec draws it, with its defaults and its title", async () => {
  const svg = await toSVG({ ...base, panel: { type } });
  expect(svg).toContain("mean 2.33<");
  expect(svg).toContain("Labelled mean of y against x");
});

test.each([
  [{ panel: { type, digitsShown: -1 } }, "bad-option", "digitsShown must be a whole number from 0"],
  [{ panel: { type, digitShown: 1 } }, "unknown-option", 'Did you mean "digitsShown"?'],
  [{ panel: { type }, digitsShown: 1 }, "unknown-option", "It belongs to a panel"],
  [{ panel: { type }, formula: "~ x * y" }, "missing-z", "meanLabel needs a z"],
  [{ panel: { type: "meanLable" } }, "bad-option", 'Did you mean "meanLabel"?'],
])("the checks refuse %j", async (changes, code, words) => {
  const refusal = { code, message: expect.stringContaining(words) };
  await expect(compute({ ...base, ...changes })).rejects.toMatchObject(refusal);
});

test("the command has its flags, and reads the columns that they name", () => {
  const line = "--panel labelled --digits-shown 3 --no-bold --share log(w)";
  const { command, panel } = parseArguments(line.split(" "));
  const layers = layersOf(command.panel, panel);
  expect(layers).toEqual([{ type, digitsShown: 3, bold: false, share: "log(w)" }]);
  expect(neededColumns({ formula: "z ~ x * y", panel: layers })).toContain("w");
  expect(() => layersOf(["bin"], panel)).toThrow("--digits-shown needs --panel labelled.");
});

test("the help lists it and its flags", () => {
  expect(helpText()).toMatch(/image\s+or\s+labelled;/);
  expect(helpText()).toMatch(/\n {30}[a-z ;,]*are layers\n/);
  expect(helpText()).toMatch(
    /--digits-shown N +labelled: decimals \(2\)\n {2}--bold +labelled: in bold/,
  );
  expect(helpText()).toMatch(/--breaks \S+ +bin: bins on each axis; smooth: nodes on each axis/);
});

test("the tag takes its short name, and its options as attributes", () => {
  const attributes = new Map([["digits-shown", "3"]]);
  const element = {
    getAttribute: (name) => attributes.get(name) ?? null,
  };
  expect(specOf(element, { panel: "labelled" }).panel).toEqual([{ type, digitsShown: 3 }]);
  const released = ["statistic", "breaks", "bins", "n", "h", "adjust", "span", "too-far"];
  expect(ATTRIBUTES).toEqual(expect.arrayContaining([...released, "digits-shown", "bold"]));
});

test("an option's name means one flag, which is read in one way", () => {
  const otherFlags = [FLAGS.command, FLAGS.spec, FLAGS.reader].flatMap(Object.keys);
  for (const { name, form } of PANEL_OPTIONS) {
    expect(otherFlags).not.toContain(name);
    expect(form, name).toBe(PANEL_OPTIONS.find((first) => first.name === name).form);
  }
});
