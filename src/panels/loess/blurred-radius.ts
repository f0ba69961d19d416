/**
 * A radius through points that stand for cells moves in jumps, a whole line of cells at a time, and
 * finer cells cure that only slowly. Here each point's rows are spread over the width of its cell.
 */
import type { Neighbourhood } from "./neighbourhood.js";
import type { StandardSample } from "./standardise.js";

const HALVINGS = 7;

export class BlurredRadius {
  /** Of the points near the radius: the least squared distance of their rows, and its range. */
  private readonly starts: Float64Array;
  private readonly widths: Float64Array;
  private readonly weights: Float64Array;

  constructor(
    private readonly sample: StandardSample,
    private readonly reach: NonNullable<StandardSample["reach"]>,
    private readonly near: Neighbourhood,
    private readonly rowsHeld: number,
  ) {
    this.starts = new Float64Array(sample.x.length);
    this.widths = new Float64Array(sample.x.length);
    this.weights = new Float64Array(sample.x.length);
  }

  /** Corrects the squared radius that the neighbourhood has just found, and widens it to suit. */
  correct(nodeX: number, nodeY: number, found: number): number {
    const { near, starts, widths, weights } = this;
    const { squares } = near;
    const { x, y, weight } = this.sample;
    const { x: xReach, y: yReach } = this.reach;
    const onRadius = squares.indexOf(found, near.from);
    const leeway =
      2 *
      Math.hypot(
        (x[onRadius] - nodeX) * xReach[onRadius],
        (y[onRadius] - nodeY) * yReach[onRadius],
      );
    // Tied or single rows lie just where their point does.
    if (!(leeway > 0)) return found;

    let inside = 0;
    let count = 0;
    for (let i = 0; i < x.length; i++) {
      const u = x[i] - nodeX;
      const v = y[i] - nodeY;
      const square = (squares[i] = u * u + v * v);
      const alongX = u * xReach[i];
      const alongY = v * yReach[i];
      const squaredBlur = 4 * (alongX * alongX + alongY * alongY);
      const gap = square - found;
      // A cheap bound on whether the blur and the leeway together span the gap.
      if (gap * gap > 2 * (squaredBlur + leeway * leeway)) {
        inside += +(gap < 0) * weight[i];
        continue;
      }
      const blur = Math.sqrt(squaredBlur);
      starts[count] = square - blur;
      widths[count] = 2 * blur;
      weights[count++] = weight[i];
    }
    near.from = 0;
    near.to = x.length;

    let corrected = found;
    for (let halving = 1; halving <= HALVINGS; halving++) {
      const holdsEnough = inside + this.rowsWithin(corrected, count) >= this.rowsHeld;
      corrected += (holdsEnough ? -leeway : leeway) / 2 ** halving;
    }
    // The radius must still reach a point.
    return inside > 0 ? corrected : Math.max(corrected, found);
  }

  private rowsWithin(square: number, count: number): number {
    const { starts, widths, weights } = this;
    let rows = 0;
    for (let k = 0; k < count; k++) {
      const past = square - starts[k];
      if (past > 0) rows += past < widths[k] ? (weights[k] * past) / widths[k] : weights[k];
    }
    return rows;
  }
}
