import { sum } from "../../core/numbers.js";
import type { Sample } from "./sample.js";

/** An axis of the fit is `(value - centre) / unit`. */
interface Standard {
  centre: number;
  unit: number;
}

/** A sample in standard units, ascending in y, with z less its mean. */
export interface StandardSample extends Sample {
  xStandard: Standard;
  yStandard: Standard;
  zCentre: number;
  rows: number;
}

function orderOf(values: Float64Array): Uint32Array {
  return Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
}

/** The mean and sample sd of the values, less `cut` rows at each end. */
function trimmed(values: Float64Array, weights: Float64Array, cut: number): Standard {
  const rows = sum(weights);
  let passed = 0;
  let kept = 0;
  let centre = 0;
  let squares = 0;
  for (const point of orderOf(values)) {
    const weight = Math.min(passed + weights[point], rows - cut) - Math.max(passed, cut);
    passed += weights[point];
    if (weight <= 0) continue;
    const shift = values[point] - centre;
    centre = kept === 0 ? values[point] : centre + (shift * weight) / (kept + weight);
    squares += weight * shift * (values[point] - centre);
    kept += weight;
  }
  return { centre, unit: Math.sqrt(squares / (kept - 1)) };
}

/** R's rule. Where ties leave it no spread, the whole sd stands in, and then 1. */
function standardOf(values: Float64Array, weights: Float64Array, rows: number): Standard {
  const inner = trimmed(values, weights, Math.ceil(0.1 * rows));
  if (inner.unit > 0) return inner;
  const { centre, unit } = trimmed(values, weights, 0);
  return { centre, unit: unit > 0 ? unit : 1 };
}

export function standardise({ x, y, z, weight, reach }: Sample, rows: number): StandardSample {
  const xStandard = standardOf(x, weight, rows);
  const yStandard = standardOf(y, weight, rows);
  const zCentre =
    z[0] + z.reduce((mean, value, i) => mean + ((value - z[0]) * weight[i]) / rows, 0);
  const order = orderOf(y);
  const arranged = (values: Float64Array, { centre, unit }: Standard): Float64Array =>
    Float64Array.from(order, (point) => (values[point] - centre) / unit);
  return {
    x: arranged(x, xStandard),
    y: arranged(y, yStandard),
    z: arranged(z, { centre: zCentre, unit: 1 }),
    weight: arranged(weight, { centre: 0, unit: 1 }),
    reach: reach && {
      x: arranged(reach.x, { centre: 0, unit: xStandard.unit }),
      y: arranged(reach.y, { centre: 0, unit: yStandard.unit }),
    },
    xStandard,
    yStandard,
    zCentre,
    rows,
  };
}
