import { readFile } from "node:fs/promises";
import { compute } from "trellis-gl";
import { expect, test } from "vitest";
import { withGroups, withOption, withPanel, withRoles } from "../../demo/explorer/edits.js";
import { firstFigure } from "../../demo/explorer/first-figure.js";
import { formulaOf, rolesOf } from "../../demo/explorer/roles.js";
import { SAMPLES } from "../../demo/explorer/samples.js";
import { Job } from "../../src/core/job.js";
import { csvOf, datasetOf, SHOPS } from "./support.js";
import { AWKWARD } from "./tables.js";

const resultOf = ({ spec, top }, dataset) => compute({ ...spec, ...dataset.rows(top) });
const shops = await datasetOf(SHOPS);
const skewed = await datasetOf(
  csvOf("a,b,wait", 6000, (i) => [(i * 7) % 1001, (i * 13) % 89, i === 77 ? 1e6 : i % 50]),
);

test.each([
  ["a time goes along x", SHOPS, { formula: "~ day * price", panel: { type: "scatter" } }],
  [
    "row numbers and ids are passed over, and few kinds are coloured",
    csvOf("n,user_id,kind,net mass,2nd", 40, (i) => [i, i * 3, "ab"[i % 2], i * 1.5, (i * 7) % 31]),
    { formula: "~ `net mass` * `2nd`", groups: "kind" },
  ],
  [
    "longitude and latitude make a map",
    csvOf("depth,Lat,Lon", 30, (i) => [i * i, (i * 7) % 31, (i * 11) % 37]),
    { formula: "depth ~ Lon * Lat", panel: { type: "scatter" }, coords: { type: "map" } },
  ],
  [
    "a grid gets a level plot",
    csvOf("x,y,height", 20, (i) => [i % 5, Math.floor(i / 5), i * i]),
    { formula: "height ~ x * y", panel: { type: "levelPlot" } },
  ],
  [
    "many rows are counted, within limits that an outlier does not stretch",
    csvOf("a,wait", 6000, (i) => [(i * 7) % 101, i === 77 ? 1e6 : i % 50]),
    {
      formula: "~ a * wait",
      panel: { type: "binPlot", statistic: "count" },
      scales: { y: { trim: "auto" } },
    },
  ],
  [
    "two times would draw a diagonal, so the second gives way to a number",
    csvOf("start,end,fare", 20, (i) => [`2024-01-${10 + i}`, `2024-01-${11 + i}`, (i * 7) % 19]),
    { formula: "~ start * fare" },
  ],
  [
    "a number that is mostly 0 gives way to a finer one",
    csvOf("day,rain,heat", 60, (i) => [`20${10 + i}-01-01`, i % 3 ? 0 : i, (i * 7) % 41]),
    { formula: "~ day * heat" },
  ],
  [
    "y is the number that follows x most closely, short of repeating it",
    csvOf("mass,depth,price,x,y", 200, (i) => [
      i / 2,
      (i * 37) % 101,
      i + ((i * 37) % 61),
      i * i,
      i * 3,
    ]),
    { formula: "~ mass * price" },
  ],
  [
    "one column makes a histogram",
    "v\n1\n5\n2\n",
    { formula: "~ v", panel: { type: "histogram" } },
  ],
  [
    "a grid of degrees is a level plot on a map",
    AWKWARD.degrees,
    { panel: { type: "levelPlot" }, coords: { type: "map" } },
  ],
  ["receipt numbers are no axis", AWKWARD.receipts, { formula: "~ day * total" }],
  [
    "nor are numbers that only their values give away",
    csvOf("bill,card,total", 300, (i) => [
      70_000 + 3 * (i >> 1),
      4e11 + ((i * 7919) % 1e6),
      (i % 37) / 2,
    ]),
    { formula: "~ total" },
  ],
  [
    "times of day go through clock",
    csvOf("time,total", 40, (i) => [`${9 + (i % 8)}:${10 + i}`, (i * 7) % 19]),
    { formula: "~ clock(time) * total" },
  ],
  [
    "a short list of names and amounts makes bars",
    "town,people\nAyr,46\nBath,94\nEly,20\n",
    { formula: "people ~ town", panel: { type: "histogram" } },
  ],
  [
    "a few far places do not squash a map of many",
    csvOf("lon,lat", 6000, (i) =>
      i % 500 ? [-74 + (i % 97) / 400, 40.6 + (i % 89) / 400] : [0, 0],
    ),
    { coords: { bounds: [[expect.closeTo(-74, 1), expect.closeTo(40.6, 1)], expect.any(Array)] } },
  ],
  ["text alone is enough", "a,b\nx,u\ny,v\nx,v\n", { formula: "~ a * b" }],
])("the first figure: %s", async (_, text, expected) => {
  const dataset = await datasetOf(text);
  const figure = firstFigure(dataset);
  expect(figure.spec).toMatchObject(expected);
  expect((await resultOf(figure, dataset)).panels[0].rows).toBe(dataset.length);
});

test.each(SAMPLES.filter(({ id }) => id !== "flights"))(
  "the presets of $id draw",
  async (sample) => {
    const dataset = await datasetOf(await readFile(new URL(sample.url)), { sample });
    for (const figure of Object.values(sample.presets)) {
      const { panels, dropped } = await resultOf(figure, dataset);
      expect(panels.reduce((sum, { rows }) => sum + rows, dropped)).toBe(dataset.length);
    }
  },
);

test("terms survive a change of one of them, as they were typed", () => {
  const roles = rolesOf('log(`a|b`) + c~I(x * 2)*`y\\`+`|(g == "+)") + h');
  expect(formulaOf({ ...roles, x: "t" })).toBe('log(`a|b`) + c ~ t * `y\\`+` | (g == "+)") + h');
});

test("a condition with many values is cut to the commonest, and times stay times", async () => {
  const figure = withRoles(firstFigure(shops), { conditions: ["shop"] }, shops);
  const filter = [{ column: 'day >= "2024-01-01"', in: [true] }];
  const { panels, warnings } = await resultOf(
    { ...figure, spec: { ...figure.spec, filter } },
    shops,
  );
  expect(panels.map(({ conditions, rows }) => [conditions.shop, rows])).toEqual(
    [12, 11, 10, 9, 8, 7].map((k) => [`s${k}`, 3 * k]),
  );
  expect(warnings).toEqual([]);
  expect(withRoles(figure, { conditions: [] }, shops).top).toBeUndefined();
  expect(withRoles({ ...figure, top: undefined }, { y: "sold" }, shops).top).toBeUndefined();
  expect(withGroups(firstFigure(shops), "shop", shops).top).toEqual([{ column: "shop", count: 6 }]);
});

test("missing values are never among the commonest", async () => {
  const dataset = await datasetOf("v,kind\n1,\n2,\n3,\n4,b\n5,a\n6,a\n");
  const { data, levels } = dataset.rows([{ column: "kind", count: 5 }]);
  expect([[...data.v], levels]).toEqual([[4, 5, 6], { kind: ["a", "b"] }]);
  expect(() => dataset.rows([{ column: "v", count: 1 }])).toThrow('no text column "v"');
});

test("the top values are taken in slices, which a newer choice can stop", async () => {
  const dataset = await datasetOf(csvOf("v,kind", 200_000, (i) => [i, `k${(i * i) % 23}`]));
  const top = [{ column: "kind", count: 3 }];
  const stopped = new Job();
  const abandoned = dataset.rowsInSlices(top, stopped);
  stopped.cancel();
  await expect(abandoned).rejects.toMatchObject({ code: "aborted" });

  let breaths = 0;
  const rows = await dataset.rowsInSlices(top, { breathe: async () => breaths++ });
  expect(breaths).toBeGreaterThan(20);
  const kept = dataset.table.kind.filter((kind) => rows.levels.kind.includes(kind));
  expect(rows.data.kind.join() === kept.join()).toBe(true);
  expect(dataset.rows(top)).toBe(rows);
});

test("a trimmed axis leaves out a wild outlier, until trimming is switched off", async () => {
  const figure = withRoles(firstFigure(skewed), { y: "wait" }, skewed);
  expect((await resultOf(figure, skewed)).ylim[1]).toBeLessThan(60);
  const whole = withOption(figure, "scales.y.trim", undefined, skewed);
  expect((await resultOf(whole, skewed)).ylim[1]).toBeGreaterThan(999_999);
});

test("limits on a density's colour leave its values as they were", async () => {
  const density = withPanel(firstFigure(shops), "kernelDensity", shops);
  const before = await resultOf(density, shops);
  const after = await resultOf(withOption(density, "zlim", [0, before.zlim[1] / 2], shops), shops);
  expect(after.panels[0].grids[0].z).toEqual(before.panels[0].grids[0].z);
  expect(after.warnings).toEqual([]);
});

test("a bare grid of numbers can be read as a matrix", async () => {
  const grid = Array.from({ length: 15 }, (_, i) =>
    Array.from({ length: 12 }, (_, j) => i * j + 0.5),
  );
  const text = grid.join("\n");
  expect([(await datasetOf(text)).looksLikeMatrix, shops.looksLikeMatrix]).toEqual([true, false]);
  const { spec } = firstFigure(await datasetOf(text, { read: { matrix: true } }));
  expect(spec).toMatchObject({ formula: "z ~ row * column", panel: { type: "levelPlot" } });
});

test("a zoom outlasts a new palette, but not a new axis", () => {
  const zoomed = { ...firstFigure(shops), view: { xlim: [0, 1], ylim: [0, 1] } };
  expect(withOption(zoomed, "colRegions", "magma", shops).view).toBe(zoomed.view);
  expect(withOption(zoomed, "scales.y.type", "log", shops).view).toBeUndefined();
  expect(withRoles(zoomed, { y: "sold" }, shops).view).toBeUndefined();
});

test("bins on a whole-number axis leave no empty stripes", async () => {
  const at = (i) => new Date(i * 3.6e6).toISOString();
  const dataset = await datasetOf(csvOf("when,floor", 168, (i) => [at(i), i % 7]));
  const roles = withRoles(firstFigure(dataset), { x: "hour(when)", y: "floor" }, dataset);
  const figure = withPanel(roles, "binPlot", dataset);
  const [grid] = (await resultOf(figure, dataset)).panels[0].grids;
  expect([...grid.count]).toEqual(Array(24 * 7).fill(1));
  const logged = withOption(figure, "scales.y.type", "log", dataset);
  expect((await resultOf(logged, dataset)).dropped).toBe(24);
});
