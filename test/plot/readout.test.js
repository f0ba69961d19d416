import { tableFromArrays } from "@uwdata/flechette";
import { binPlot, compute, hexBin, histogram, kernelDensity, scatter, trend } from "trellis-gl";
import { sqlTable } from "trellis-gl/sql";
import { afterAll, describe, expect, test } from "vitest";
import { step } from "../../src/plot/readout/stepping.ts";
import { openDuckDB } from "../sql/duckdb.js";
import { figureOf } from "./reading.js";

const engine = await openDuckDB();
afterAll(engine.close);

describe("further columns in the tooltip", () => {
  const columns = {
    x: [1, 2, 3],
    y: [1, 2, 3],
    id: ["007", "<b>1e3</b>", null],
    score: Float32Array.of(0.1, 15999.95, NaN),
    at: ["2024-03-01T12:30Z", "2024-07-01T00:00Z", "2024-01-01T05:00Z"].map((at) => new Date(at)),
  };
  const rowObjects = columns.x.map((_, row) =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[row]])),
  );
  const sql = `SELECT x, y, id, score::FLOAT AS score, "at"::TIMESTAMPTZ AS "at" FROM (VALUES
    (1, 1, '007', 0.1, '2024-03-01 12:30:00+00'), (2, 2, '<b>1e3</b>', 15999.95, '2024-07-01 00:00:00+00'),
    (3, 3, NULL, NULL, '2024-01-01 05:00:00+00')) t(x, y, id, score, "at")`;
  const sources = {
    columns,
    "row objects": rowObjects,
    "a database": sqlTable({ table: { sql }, dialect: "duckdb", query: engine.query }),
  };
  const panels = {
    scatter: scatter(),
    pointsBelow: binPlot({ pointsBelow: 10, weights: "y" }),
    "ready-made cells": binPlot({ x1: "x - 0.5", x2: "x + 0.5", y1: "y - 0.5", y2: "y + 0.5" }),
  };
  const tooltip = ["id", "score", "at", "month(at)", 'id == "007"'];
  const cases = Object.keys(sources).flatMap((one) => Object.keys(panels).map((p) => [p, one]));

  test.each(cases)("of %s, from %s", async (panel, source) => {
    const spec = { formula: "y ~ x * y", tooltip, timeZone: "America/New_York" };
    const { read } = await figureOf({ ...spec, data: sources[source], panel: panels[panel] });
    const values = [1, 2, 3].map((at) => tooltip.map((term) => read(at, at).text[term]));
    expect(values).toEqual([
      ["007", "0.1", "2024-03-01 07:30", "Mar", "true"],
      ["<b>1e3</b>", "15,999.95", "2024-06-30 20:00", "Jun", "false"],
      ["missing", "missing", "2024-01-01", "Jan", "missing"],
    ]);
  });

  test("an Arrow table gives its text and times", async () => {
    const data = tableFromArrays(columns);
    const { read } = await figureOf({ data, formula: "~ x * y", tooltip: ["id", "at"] });
    expect(read(1, 1).text).toMatchObject({ id: "007", at: "2024-03-01 12:30" });
  });

  test("only the one value of a column is read", async () => {
    const places = [];
    const id = new Proxy(["a", "b", "c"], {
      get: (values, name) => (/^\d/.test(String(name)) && places.push(name), values[name]),
    });
    const data = { ...columns, id };
    const { read } = await figureOf({ data, formula: "~ x * y", tooltip: ["id"] });
    expect(read(2, 2).text.id).toBe("b");
    expect([...new Set(places)]).toEqual(["1"]);
  });

  test("a term that depends on all the rows is as a condition would have it", async () => {
    const spec = { data: columns, formula: "~ x * y" };
    const { panels } = await compute({ ...spec, formula: "~ x * y | cut(x, 2)" });
    const { read } = await figureOf({ ...spec, tooltip: ["cut(x, 2)"] });
    expect(read(3, 3).text["cut(x, 2)"]).toBe(panels[1].conditions["cut(x, 2)"]);
  });

  test("a column need be in only one layer's data, but must be in one", async () => {
    const towns = scatter({ data: { x: [1.5], y: [2.5], town: ["Stein"] } });
    const spec = { data: columns, formula: "~ x * y", panel: [scatter(), towns] };
    const { read } = await figureOf({ ...spec, tooltip: ["id", "town"] });
    expect([read(1, 1).text, read(1.5, 2.5).text]).toEqual([
      { x: "1", y: "1", id: "007" },
      { x: "1.5", y: "2.5", town: "Stein" },
    ]);
    const message = expect.stringContaining('"score"');
    const failure = { code: "unknown-column", message };
    await expect(compute({ ...spec, tooltip: ["scor"] })).rejects.toMatchObject(failure);
  });
});

describe("one coordinate", () => {
  const data = { v: [1, 1, 1, 2, 6, 7], g: ["p", "p", "q", "q", "p", "p"] };
  const bars = (options, rest) =>
    figureOf({
      data,
      formula: "~ v",
      panel: histogram({ breaks: [0, 5, 10], ...options }),
      ...rest,
    });

  test("a stack gives the bar under the pointer, and nothing far above", async () => {
    const { read } = await bars({}, { groups: "g" });
    const groups = [1, 3].map((height) => read(2, height).info.group);
    expect(groups.sort()).toEqual(["p", "q"]);
    expect(read(8, 1).info).toEqual({ x: 7.5, y: 0, z: 2, count: 2, group: "p", conditions: {} });
    expect(read(8, 1).text).toMatchObject({ v: "> 5 to 10", g: "p", Count: "2" });
    expect(read(2, 1).text["all groups"]).toBe("4");
    expect(read(8, 2, { above: 10 }).info.z).toBe(2);
    expect(read(8, 2, { above: 20 })).toBeUndefined();
  });

  test("a horizontal bar names its category, and its grey total answers too", async () => {
    const panel = histogram({ horizontal: true, total: true });
    const filter = [{ column: "v", range: [6, 7] }];
    const { read } = await figureOf({ data, formula: "~ g", panel, filter });
    expect(read(1, 1).category).toEqual({ axis: "y", name: "p" });
    expect(read(3.5, 1).text).toEqual({ g: "p", Count: "2", unfiltered: "4" });
    expect(read(1, 2).info).toMatchObject({ x: 2, z: 0, count: 0 });
  });

  test("a share reads as a percentage, and a bar on a log axis starts at the foot", async () => {
    const { read } = await bars(
      { normalize: "panel" },
      { "scales.y.type": "log", ylim: [0.01, 1] },
    );
    expect(Object.values(read(2, 0.02).text)).toEqual(["0 to 5", "66.67%", "4"]);
  });

  test("a curve gives the node of the result", async () => {
    const spec = { data, formula: "~ v", groups: "g", panel: kernelDensity({ n: 21, h: 4 }) };
    const { x, z, group } = (await compute(spec)).panels[0].grids[1];
    const { info } = (await figureOf(spec)).read(x[3], z[3]);
    expect(info).toMatchObject({ x: x[3], z: z[3], count: NaN, group });
  });
});

test("a trend gives its fit and band, but yields to a row", async () => {
  const data = { x: [0, 1, 9, 10], y: [0, 2, 8, 10] };
  const spec = { data, formula: "~ x * y", panel: [scatter(), trend({ n: 3 })] };
  const [{ read }, result] = [await figureOf(spec), await compute(spec)];
  const { lower, upper } = result.toRows()[1];
  expect(read(5, 5).text).toMatchObject({ x: "5", "trend of y": "5" });
  const band = read(5, 5).text["confidence band"].split(" to ").map(Number);
  expect(band).toEqual([expect.closeTo(lower, 2), expect.closeTo(upper, 2)]);
  expect(read(0, 0).info.index).toBe(0);
});

describe("stepping", () => {
  const data = {
    x: [1, 1, 1, 2, 3, 3, 4, 50],
    y: [1, 1, 3, 2, 1, 4, 4, 1],
    g: ["p", "p", "q", "p", "q", "q", "p", "p"],
    side: ["l", "l", "l", "l", "l", "r", "r", "r"],
  };
  const counted = { statistic: "count" };
  const nameOf = ({ sheet, hits: [{ output, place }] }) =>
    [sheet.panel, sheet.layer, output.series.group, place].join();

  test.each([
    ["points that coincide", scatter(), 7],
    ["bins that groups share", binPlot({ ...counted, breaks: 1 }), 2],
    ["hexagons", hexBin({ ...counted, bins: 30 }), 6],
    ["two layers", [binPlot({ ...counted, breaks: 1 }), scatter()], 9],
    ["stacked bars", histogram({ breaks: [0, 2.5, 5] }), 5, "~ x | side"],
    ["curves", kernelDensity({ n: 4, h: 4 }), 16, "~ x | side"],
  ])("each arrow reaches all %s in view, in every panel", async (_, panel, count, formula) => {
    const spec = { data, formula: formula ?? "~ x * y | side", groups: "g", xlim: [0, 5], panel };
    const { numbers } = await figureOf(spec);
    for (const key of ["ArrowRight", "ArrowLeft", "ArrowUp", "ArrowDown"]) {
      const visited = [step(numbers, " ")];
      while (visited.length <= count) visited.push(step(numbers, key, visited.at(-1)));
      expect(new Set(visited.map(nameOf)).size, key).toBe(count);
      expect(nameOf(visited.at(-1)), key).toBe(nameOf(visited[0]));
    }
  });

  test("in a grid the arrows go to the neighbours as they are seen, and pass over holes", async () => {
    const matrix = [
      [1, 2, 3],
      [4, 5, NaN],
      [7, 8, 9],
    ];
    const { numbers } = await figureOf({ matrix, "scales.x.reverse": true });
    let cursor;
    const values = [" ", "ArrowLeft", "ArrowUp", "ArrowRight", "ArrowDown"].map((key) => {
      cursor = step(numbers, key, cursor);
      return cursor.hits[0].output.z[cursor.place];
    });
    expect(values).toEqual([5, 8, 9, 3, 2]);
  });
});
