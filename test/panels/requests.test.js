import { compute, definePanel } from "trellis-gl";
import { expect, test } from "vitest";
import { LISTED_PANELS } from "../../src/panels/registry.js";

const data = { x: [1, 1.5, 3, 4, 4.5], y: [1, 1.2, 3, 4, 1], z: [1, 2, 3, 4, 5] };
const edges = Float64Array.of(0, 2, 5);
const cells = { shape: "rect", xEdges: edges, yEdges: edges };
const nodes = { lo: 0, hi: 5, count: 2 };

const GOOD = {
  spread: { of: "x" },
  quantiles: { of: "x", probs: [1] },
  bins: { cells, statistic: "sum", minCount: 0 },
  density: { x: nodes, y: nodes, sd: [1, 1] },
  moments: { xEdges: edges, yEdges: edges },
  near: { x: nodes, y: nodes, distance: 0.3 },
};

async function answerTo(request) {
  let answer;
  const panel = definePanel({
    process: async ({ series }) => ({ values: (answer = await series[0].ask(request)) }),
    draw: () => [],
  });
  await compute({ data, formula: "z ~ x * y", panel: panel() });
  return answer;
}

const ask = (kind, changes) => answerTo({ kind, ...GOOD[kind], ...changes });

test.each([
  ["histogram", {}, /kind must be "count" or "weight" .*, not "histogram"/],
  ["spread", { of: "depth" }, /of must be "x" or "y" or "z", not "depth"/],
  ["quantiles", { probs: 0.5 }, /probs must be an array of numbers, not 0.5/],
  ["quantiles", { probs: [0.5, 90] }, /probs\[1\] must be a number from 0 to 1, not 90/],
  ["bins", { statistic: "median" }, /the median is \{ quantile: 0.5 \}.*not "median"/],
  ["bins", { statistic: { quantile: 90 } }, /statistic.quantile must be a number from 0 to 1/],
  ["bins", { cells: undefined }, /cells must be an object with xEdges, yEdges/],
  ["bins", { cells: { ...cells, yEdges: [5, 0] } }, /cells.yEdges must be .* ascending/],
  ["bins", { cells: { shape: "hex" } }, /cells.x0 must be a number, not undefined/],
  ["density", { x: { lo: 0, hi: 5 } }, /x.count must be a whole number from 0/],
  ["density", { sd: 1 }, /sd must be a pair of numbers, not 1/],
  ["moments", { xEdges: 10 }, /xEdges must be an array of ascending numbers, not 10/],
  ["near", { distance: undefined }, /distance must be a number from 0, not undefined/],
  ["rows", { terms: "z" }, /terms must be an array of terms, not "z"/],
])("a request for %s with %j is refused", async (kind, changes, message) => {
  const refusal = { code: "bad-option", message: expect.stringMatching(message) };
  await expect(ask(kind, changes)).rejects.toMatchObject(refusal);
});

test("a request that is no object is refused", async () => {
  await expect(answerTo("count")).rejects.toThrow('an object such as { kind: "count" }');
});

test.each([
  ["bins", { minCount: undefined, label: "mine" }],
  ["bins", { cells: { xEdges: [0, 2, 5], yEdges: Int32Array.of(0, 2, 5) } }],
  ["bins", { cells: { ...cells, xEdges: [0, 2, 5].map((time) => new Date(time)) } }],
  ["bins", { cells: { ...cells, xEdges: [-Infinity, 2, Infinity] } }],
  ["density", { x: { ...nodes, hi: "5" }, sd: Float64Array.of(1, 1) }],
  ["quantiles", { probs: Float64Array.of(1 + Number.EPSILON) }],
])("a loosely typed request for %s with %j is answered as an exact one", async (kind, changes) => {
  expect(await ask(kind, changes)).toEqual(await ask(kind));
});

test("the numbers of an empty or constant series get blank answers", async () => {
  const degenerate = [
    { sd: [0, 1] },
    { sd: [1, NaN] },
    { x: { lo: NaN, hi: NaN, count: 2 } },
    { y: { lo: 2, hi: 2, count: 2 } },
  ];
  for (const changes of degenerate) {
    expect((await ask("density", changes)).values).toEqual(new Float64Array(4));
  }
  const { count } = await ask("bins", { cells: { ...cells, xEdges: [NaN, NaN] } });
  expect(count).toEqual(new Float64Array(2));
});

// A panel of the user's own cannot bin on axes of its own, show one coordinate, or load shapes.
const IMITABLE = LISTED_PANELS.filter(
  ({ ownAxes, planValue, needs }) => !ownAxes && !planValue && needs?.rows !== false,
);

test.each(IMITABLE)("$type gives the same numbers through definePanel", async (builtIn) => {
  const { type, options, needs, plan, process, draw } = builtIn;
  const fixed = Object.fromEntries(Object.entries(options).map(([name, o]) => [name, o.default]));
  const defaults = { ...fixed, ...builtIn.defaultsFor?.(fixed, {}) };
  // A panel of the user's own shares nothing between panels, and gives no default limits.
  const own = definePanel({ defaults, plan, draw, process: (c) => process({ ...c, shared: {} }) });
  const grid = { x: [1, 2, 3, 1, 2, 3], y: [1, 1, 1, 2, 2, 2], z: [3, 1, 4, 1, 5, 9] };
  const formula = needs?.z === "ignored" ? "~ x * y" : "z ~ x * y";
  const spec = { data: grid, formula, xlim: [0.5, 3.5], ylim: [0.5, 2.5], width: 200, height: 150 };
  const expected = await compute({ ...spec, panel: { type } });
  expect(await compute({ ...spec, panel: own() })).toEqual(expected);
});
