import { expect, test } from "vitest";
import { fromHash, toHash } from "../../demo/explorer/link.js";
import { SAMPLES } from "../../demo/explorer/samples.js";
import { PINNED } from "./links.js";

const SPEC = { formula: "~ x * y", panel: { type: "scatter" } };
const linkWith = (changes) =>
  toHash({ version: 1, source: { file: "a.csv" }, spec: SPEC, ...changes });

test.each(Object.entries(PINNED))(
  "the pinned link %s is read, and written back the same",
  (_, hash) => {
    expect(toHash(fromHash(hash))).toBe(hash);
  },
);

test("a pinned link means what it meant", () => {
  expect(fromHash(PINNED.dropped)).toEqual({
    version: 1,
    source: { file: "sales.csv" },
    read: { decimal: ",", dateOrder: "dmy" },
    top: [{ column: "shop", count: 2 }],
    spec: { formula: "~ day * `net sum` | shop", panel: { type: "scatter" }, main: "Sales" },
  });
});

test("the samples keep their names, and each preset fits in a link", () => {
  const ids = ["flights", "meuse", "volcano", "zipcodes", "penguins"];
  expect(SAMPLES.map(({ id }) => id)).toEqual(expect.arrayContaining(ids));
  for (const { id, presets } of SAMPLES) {
    for (const figure of Object.values(presets)) {
      const saved = { version: 1, source: { sample: id }, ...figure };
      expect(fromHash(toHash(saved))).toEqual(saved);
    }
  }
});

test("a link holds the open end of a range, and the ticked values of a top", () => {
  const filter = [
    { column: "x", range: [-Infinity, 3] },
    { column: "y", range: ["2024-01-01", Infinity] },
  ];
  const top = [{ column: "shop", count: 2, among: ["a"] }];
  expect(fromHash(linkWith({ top, spec: { ...SPEC, filter } }))).toMatchObject({
    top,
    spec: { filter },
  });
});

test("a hash that is no spec is left alone", () => {
  expect(fromHash("")).toBeUndefined();
  expect(fromHash("#top")).toBeUndefined();
});

test.each([
  "https://other.test/a.csv",
  "//other.test/a.csv",
  "\\\\other.test/a.csv",
  "/\t/other.test/a.csv",
  "http:other.test",
  "https:other.test",
  "http://a.invalid/a.csv",
  "blob:http://a.invalid/1",
  "data:text/csv,a",
  " javascript:void 0",
])("the path %j is refused", (path) => {
  expect(() => fromHash(linkWith({ source: { path } }))).toThrow("this page's own server");
});

test.each([
  ["a newer version", linkWith({ version: 2 }), "needs a newer trellis-gl"],
  ["a cut-off link", PINNED.meuse.slice(0, -20), "cut off"],
  ["a huge link", linkWith({ source: { file: "a".repeat(1e6) } }), "1,000,000 characters"],
  ["two sources", linkWith({ source: { sample: "a", file: "b" } }), 'no option "file"'],
  ["rows in the spec", linkWith({ spec: { ...SPEC, data: {} } }), 'no option "data"'],
  [
    "rows in the panel",
    linkWith({ spec: { ...SPEC, panel: { type: "scatter", data: [] } } }),
    "rows of its own",
  ],
  [
    "an inherited name",
    linkWith({ spec: { ...SPEC, panel: { type: "constructor" } } }),
    "panel.type",
  ],
  ["no formula", linkWith({ spec: { panel: SPEC.panel } }), "spec.formula"],
  ["half a view", linkWith({ view: { xlim: [0, 1] } }), "view.ylim"],
  [
    "a bad test",
    linkWith({ spec: { ...SPEC, filter: [{ column: "x", range: [1] }] } }),
    "filter[0].range",
  ],
  ["no levels to keep", linkWith({ top: [{ column: "a", count: 0 }] }), "top[0].count"],
])("%s is refused, with the cause", (_, hash, cause) => {
  expect(() => fromHash(hash)).toThrow(cause);
});
