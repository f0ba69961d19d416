/** Each cell's centroid and second moments, from which smooths and trends are fitted. */
import { clamp } from "../core/numbers.js";
import { inRuns, type Steps } from "../core/steps.js";
import { boundsOf, cellCount, type RectCells } from "../grid/cells.js";
import type { Subset } from "../grid/chunk.js";
import type { Moments } from "../grid/requests.js";
import { locatorOf } from "./locate.js";
import { BLOCK_ROWS, scan, type Block } from "./scan.js";

/** A cell's sums lie side by side, in this order, so that a row touches one place in memory. */
const NAMES = ["count", "x", "y", "z", "xx", "xy", "yy", "xz", "yz"] as const;
const FIRST_PRODUCT = NAMES.indexOf("xx");
const STRIDE = NAMES.length;

interface Sums {
  sums: Float64Array;
  /**
   * x and y are measured from this, the grid's nearest point to zero. A running mean of timestamps
   * would otherwise be too coarse to follow the pull of the millionth row.
   */
  origin: Record<"x" | "y", number>;
}

/** Welford's update for the means and covariances of x, y and z. */
function addRows(
  { sums, origin }: Sums,
  cells: Int32Array,
  block: Block,
  weights?: Float64Array,
): void {
  const { x, y, third: z, length, scale } = block;
  for (let i = 0; i < length; i++) {
    const at = cells[i] * STRIDE;
    const weight = weights ? weights[i] : scale;
    const before = sums[at];
    const share = weight / (before + weight);
    const dx = x[i] - origin.x - sums[at + 1];
    const dy = y[i] - origin.y - sums[at + 2];
    const dz = z ? z[i] - sums[at + 3] : 0;
    const xPull = before * share * dx;
    const yPull = before * share * dy;
    sums[at] = before + weight;
    sums[at + 1] += share * dx;
    sums[at + 2] += share * dy;
    sums[at + 3] += share * dz;
    sums[at + 4] += xPull * dx;
    sums[at + 5] += xPull * dy;
    sums[at + 6] += yPull * dy;
    sums[at + 7] += xPull * dz;
    sums[at + 8] += yPull * dz;
  }
}

/** `standIns` are points within the cells, weighted by the rows they stand for. Empty cells hold 0. */
export function* moments(
  subsets: Subset[],
  cells: RectCells,
  standIns: Subset[] = [],
): Steps<Moments> {
  const size = cellCount(cells);
  const bounds = boundsOf(cells);
  const locate = locatorOf(cells);
  const sums = new Float64Array(size * STRIDE);
  const origin = { x: clamp(0, ...bounds.x), y: clamp(0, ...bounds.y) };
  const into = { sums, origin };
  yield* scan(subsets, { bounds, third: "z" }, (block) => addRows(into, locate(block), block));
  for (const { chunk } of standIns) {
    const addPoints = (start: number, end: number): void => {
      const [x, y, third, weights] = [chunk.x, chunk.y, chunk.z, chunk.weights].map(
        (values) => values && new Float64Array(values.subarray(start, end)),
      );
      const block = { length: end - start, x: x!, y: y!, third, scale: 1 };
      addRows(into, locate(block), block, weights);
    };
    yield* inRuns(chunk.length, addPoints, BLOCK_ROWS);
  }

  const answer = {} as Moments;
  for (const [slot, name] of NAMES.entries()) {
    const values = (answer[name] = new Float64Array(size));
    const offset = name === "x" || name === "y" ? origin[name] : 0;
    yield* inRuns(size, (start, end) => {
      for (let cell = start; cell < end; cell++) {
        const count = sums[cell * STRIDE];
        if (count === 0) continue;
        values[cell] = offset + sums[cell * STRIDE + slot] / (slot < FIRST_PRODUCT ? 1 : count);
      }
    });
  }
  return answer;
}
