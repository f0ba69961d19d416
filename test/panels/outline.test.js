import { binPlot, compute, histogram, outline, toSVG } from "trellis-gl";
import { sqlTable } from "trellis-gl/sql";
import { afterAll, describe, expect, test } from "vitest";
import { isInside } from "../../src/grid/cells.ts";
import { textWidth } from "../../src/trellis/text.ts";
import { openDuckDB } from "../sql/duckdb.js";

const rows = Array.from({ length: 600 }, (_, i) => ({
  a: 1 + ((i * 37) % 100),
  b: 1 + ((i * i) % 89),
  g: i % 4 === 0 ? "p" : "q",
  k: "xyz"[i % 3],
}));
const bins = binPlot({ statistic: "count", breaks: 5 });
const TRIANGLE = [
  [2, 2],
  [90, 10],
  [30, 80],
];
const lasso = { x: "a", y: "b", polygon: TRIANGLE };

const draw = (options, spec) =>
  toSVG({
    data: rows,
    formula: "~ a * b",
    ...spec,
    panel: [spec?.panel ?? bins, outline({ col: "#ff0000", ...options })],
  });

/** The corners of each line of a colour, in the pixels of its panel. */
function linesOf(svg, color = "#ff0000") {
  const paths = svg.matchAll(new RegExp(`<path d="M([^"Z]*)(Z?)"[^>]*stroke="${color}"`, "g"));
  return Array.from(paths, ([, path, closes]) => {
    const corners = path.split("L").map((corner) => corner.split(" ").map(Number));
    return closes ? [...corners, corners[0]] : corners;
  });
}

const labelsOf = (svg) => Array.from(svg.matchAll(/>([^<>]+%)<\/text>/g), ([, label]) => label);

function distanceTo([x, y], [[x1, y1], [x2, y2]]) {
  const along = ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2);
  const share = Math.max(0, Math.min(1, along || 0));
  return Math.hypot(x - x1 - share * (x2 - x1), y - y1 - share * (y2 - y1));
}

/** The lines of an outline, and how far from them a path through given places strays at worst. */
async function against(filter, places, spec) {
  const layers = [bins, outline({ filter, col: "#ff0000" })];
  const reference = { type: "path", points: places, col: "#0000ff" };
  const svg = await toSVG({
    data: rows,
    formula: "~ a * b",
    ...spec,
    panel: [...layers, reference],
  });
  const [lines, wanted] = [linesOf(svg), linesOf(svg, "#0000ff")];
  const strayOf = (some, others) => {
    const sides = others.flatMap((line) => line.slice(1).map((to, i) => [line[i], to]));
    const gaps = some
      .flat()
      .map((point) => Math.min(...sides.map((one) => distanceTo(point, one))));
    return Math.max(...gaps);
  };
  return Math.max(strayOf(lines, wanted), strayOf(wanted, lines));
}

/** Places along a polygon's sides, which crowd towards the corners, as a log axis needs. */
function placesAround(corners) {
  const near = Array.from({ length: 300 }, (_, i) => 0.5 * 10 ** ((i - 299) / 30));
  const shares = [0, ...near, ...near.map((share) => 1 - share).reverse(), 1];
  return corners.flatMap((from, i) => {
    const to = corners[(i + 1) % corners.length];
    return shares.map((share) => from.map((at, axis) => at * (1 - share) + share * to[axis]));
  });
}

describe("the border", () => {
  test.each(["linear", "log", "sqrt", "symlog"])("is true on %s scales", async (type) => {
    const spec = { scales: { type, x: { reverse: true } }, xlim: [1, 100], ylim: [1, 100] };
    expect(await against([lasso], placesAround(TRIANGLE), spec)).toBeLessThan(0.2);
  });

  test("is true over many decades", async () => {
    const polygon = [
      [1e-3, 1],
      [1e5, 1e5],
      [1e5, 1],
    ];
    const spec = { scales: { type: "log" }, xlim: [1e-4, 1e6], ylim: [0.1, 1e6] };
    expect(await against([{ ...lasso, polygon }], placesAround(polygon), spec)).toBeLessThan(0.2);
  });

  test("is that of what the tests have in common", async () => {
    const polygon = [
      [10, 10],
      [90, 10],
      [10, 90],
    ];
    const common = [
      [30, 10],
      [60, 10],
      [60, 40],
      [30, 70],
      [30, 10],
    ];
    const filter = [
      { x: "b", y: "a", polygon },
      { column: "a", range: [30, 60] },
    ];
    expect(await against(filter, common)).toBeLessThan(0.05);
  });

  test("stays open where a range has no end, and closes round bars", async () => {
    const open = linesOf(await draw({ filter: [{ column: "a", range: [50, Infinity] }] }));
    expect(open.map((line) => new Set(line.map(([x]) => x)).size)).toEqual([1]);
    const filter = [{ column: "k", in: ["x", "z"] }];
    const boxes = linesOf(await draw({ filter }, { formula: "~ k", panel: histogram() }));
    expect(boxes.map((line) => line.length)).toEqual([5, 5]);
  });

  test("moves no limit, and changes no number", async () => {
    const spec = { data: rows, formula: "~ a * b" };
    const far = outline({ filter: [{ column: "a", range: [50, 1e6] }], label: "percent" });
    const { panels, xlim } = await compute({ ...spec, panel: [bins, far] });
    expect(await compute({ ...spec, panel: bins })).toMatchObject({ panels, xlim });
  });
});

describe("the percentage", async () => {
  const { dialect, query, close } = await openDuckDB();
  afterAll(close);
  const values = rows.map(({ a, b, g, k }) => `(${a}, ${b}, '${g}', '${k}')`);
  await query(`CREATE TABLE t AS SELECT * FROM (VALUES ${values.join(", ")}) v(a, b, g, k)`);

  test.each([
    ["memory", rows],
    ["a database", sqlTable({ table: "t", dialect, query })],
  ])("is of each panel's filtered rows, in view or not, in %s", async (_, data) => {
    const filter = [lasso, { column: "k", in: ["x", "y"] }];
    const spec = { data, formula: "~ a * b | g", filter: [{ column: "b", range: [0, 60] }] };
    const svg = await draw({ filter, label: "percent" }, { ...spec, xlim: [20, 40] });
    const wanted = ["p", "q"].map((level) => {
      const all = rows.filter(({ g, b }) => g === level && b <= 60);
      const some = all.filter(({ a, b, k }) => k !== "z" && isInside(TRIANGLE, a, b));
      return `${((100 * some.length) / all.length).toFixed(1)}%`;
    });
    expect(labelsOf(svg)).toEqual(wanted);
  });

  test("keeps within the panel in large type", async () => {
    const options = { filter: [{ column: "k", in: ["x"] }], label: "percent" };
    const svg = await draw(options, { fontSize: 33, axes: false, key: false, margin: 0 });
    const x = Number(/<text x="([\d.]+)"[^>]*>33.3%/.exec(svg)[1]);
    expect(x + textWidth("33.3%", 36) / 2).toBeLessThan(640);
  });

  test("tells nearly none and nearly all from none and all", async () => {
    const data = { a: Float64Array.from({ length: 8000 }, (_, i) => i) };
    const labelFor = async (...range) => {
      const options = { filter: [{ column: "a", range }], label: "percent" };
      return labelsOf(await draw(options, { data, formula: "~ a * a" }));
    };
    const labels = [labelFor(-2, -1), labelFor(0, 1), labelFor(1, 9000), labelFor(0, 9000)];
    expect((await Promise.all(labels)).flat()).toEqual(["0%", "0.025%", "&gt;99.9%", "100%"]);
  });
});

test.each([
  [{}, "bad-option", /outline's filter/],
  [{ filter: [{ column: "a" }] }, "bad-option", /filter\[0\] is not a test/],
  [{ filter: [{ column: "aa", in: [1] }] }, "unknown-column", /"aa"/],
  [{ filter: [], label: "count" }, "bad-option", /label/],
])("refuses %j", async (options, code, message) => {
  await expect(draw(options)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test("needs a layer with rows", async () => {
  const spec = { data: rows, formula: "~ a * b", panel: outline({ filter: [lasso] }) };
  await expect(toSVG(spec)).rejects.toThrow(/no rows to lie over/);
});
