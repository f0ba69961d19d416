/** Where a coordinate system meets a figure's other parts: its grid, its bins and its zoom. */
import { binPlot, compute, geo, scatter, sectors, toSVG } from "trellis-gl";
import { describe, expect, test } from "vitest";
import { Job } from "../../src/core/job.js";
import { stateOf } from "../../src/plot/spec/state.js";
import { Cache, Run } from "../../src/plot/stages/cache.js";
import { planeStageOf } from "../../src/plot/stages/plane.js";
import { GRID_LIGHT } from "../../src/render/furniture/axes.js";
import { THEMES } from "../../src/trellis/themes.js";

const data = { a: [10, 20, 40], b: [45, 50, 55] };
const MAP = { data, formula: "~ a * b", coords: "map" };

describe("the grid", () => {
  const GRID = `stroke="${THEMES.light.grid.slice(0, 7)}"`;
  const LIGHT = `stroke="${GRID_LIGHT.slice(0, 7)}" stroke-opacity`;
  const wind = { ...MAP, coords: "polar", panel: sectors({ statistic: "count" }) };

  test("lies under filled shapes, and so under the points on them", async () => {
    const shapes = { type: "Polygon", coordinates: [data.a.map((a, i) => [a, data.b[i]])] };
    const svg = await toSVG({ ...MAP, panel: [geo({ shapes, fill: "#ff0000" }), scatter()] });
    expect(svg).toContain(GRID);
    expect(svg.lastIndexOf(GRID)).toBeLessThan(svg.indexOf("#ff0000"));
  });

  test("lies over sectors, with a light coat only in the light theme", async () => {
    expect(await toSVG(wind)).toContain(LIGHT);
    expect(await toSVG({ ...wind, theme: "dark" })).not.toContain(LIGHT);
  });
});

test("automatic bins are square, whatever the shape of the map", async () => {
  const limits = { xlim: [-3000, 3000], ylim: [-1000, 1000] };
  const result = await compute({ ...MAP, ...limits, panel: binPlot({ statistic: "count" }) });
  const [{ x1, x2, y1, y2 }] = result.toRows();
  expect((x2 - x1) / (y2 - y1)).toBeCloseTo(1, 1);
});

test("other data moves a map's centre, but not under a user's zoom", async () => {
  const cache = new Cache();
  async function centerOf(rows, view) {
    const run = new Run(cache, new Job());
    const { plane } = await planeStageOf({ ...stateOf({ ...MAP, data: rows }), view }, run);
    cache.keepOnly(run.used);
    return plane.coords.center;
  }
  const other = { a: [12, 44], b: [45, 57] };
  const zoom = { x: { limits: [0, 10] }, y: { limits: [0, 10] }, shape: 1 };
  expect(await centerOf(data, zoom)).toEqual([25, 50]);
  expect(await centerOf(other, zoom)).toEqual([25, 50]);
  expect(await centerOf(other, {})).toEqual([28, 51]);
  cache.close();
});
