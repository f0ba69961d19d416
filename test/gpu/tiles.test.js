import { expect, test } from "vitest";
import { Job } from "../../src/core/job.js";
import { binOf } from "../../src/grid/cells.js";
import { tileIndexOf } from "../../src/grid/tiles.js";
import { random } from "../support/random.js";
import { chunkOf, column } from "./chunks.js";

const { normal, uniform } = random(1);
const ROWS = 70_000;

const SHAPES = {
  normal,
  constant: () => 5,
  integers: () => Math.round(3 * normal()),
  skewed: () => Math.exp(20 * normal()),
  huge: () => (2 * uniform() - 1) * 1.7e308,
  tiny: () => normal() * 1e-320,
  timestamps: (row) => 1.7e12 + row,
};

function misplacedRows({ x, y }, { xCuts, yCuts, starts, order }) {
  return order.filter((row, place) => {
    const tile = binOf(xCuts, x[row]) + binOf(yCuts, y[row]) * (xCuts.length - 1);
    return !(place >= starts[tile] && place < starts[tile + 1]);
  });
}

test.each(Object.keys(SHAPES))("every row is in the tile that binOf gives it: %s", async (name) => {
  for (const rows of [1, 3, ROWS]) {
    const chunk = chunkOf({ x: column(rows, SHAPES[name]), y: column(rows, SHAPES[name]) });
    const index = await tileIndexOf(chunk, new Job());
    expect(misplacedRows(chunk, index)).toHaveLength(0);
    expect(new Set(index.order).size).toBe(rows);
  }
});

test("an outlier does not crowd the other rows into one tile", async () => {
  const make = (row) => (row === 9 ? 1e12 : normal());
  const chunk = chunkOf({ x: column(ROWS, make), y: column(ROWS, make) });
  const { starts } = await tileIndexOf(chunk, new Job());
  expect(Math.max(...starts.subarray(1).map((end, tile) => end - starts[tile]))).toBeLessThan(40);
});

test("a common value has a tile to itself", async () => {
  const x = column(ROWS, (row) => (row % 100 ? 0.5 : normal()));
  const { xCuts } = await tileIndexOf(chunkOf({ x, y: x }), new Job());
  const tile = binOf(xCuts, 0.5);
  expect([xCuts[tile], xCuts[tile + 1]]).toEqual([0.5 - 2 ** -54, 0.5]);
});

test("a cancelled build gives nothing out, and later jobs share the rest of it", async () => {
  const chunk = chunkOf({ x: column(ROWS, normal), y: column(ROWS, normal) });
  const cancelled = new Job();
  const building = tileIndexOf(chunk, cancelled);
  cancelled.cancel();
  await expect(building).rejects.toMatchObject({ code: "aborted" });

  const [one, other] = await Promise.all([0, 1].map(() => tileIndexOf(chunk, new Job())));
  expect(one === other).toBe(true);
  expect(misplacedRows(chunk, one)).toHaveLength(0);
});
