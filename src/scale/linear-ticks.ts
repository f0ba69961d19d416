import type { Ruler } from "./ruler.js";

/** 1, 2 or 5 times a power of ten, for about `count` ticks. The tests hold it to d3-array's. */
export function tickStep(lo: number, hi: number, count: number): number {
  const rough = (hi - lo) / count;
  const power = Math.floor(Math.log10(rough));
  const scaled = rough / 10 ** power;
  // Each gives way to the next at their geometric mean.
  const factor = [1, 2, 5, 10][[2, 10, 50].filter((square) => scaled >= Math.sqrt(square)).length];
  const step = power < 0 ? 1 / (10 ** -power / factor) : 10 ** power * factor;

  const multiple = (i: number) => Number(`${i * factor}e${power}`);
  const nearest = Math.round(lo / step);
  const firstTick = multiple(multiple(nearest) < lo ? nearest + 1 : nearest);
  return firstTick > hi && count >= 0.5 && count < 2 ? tickStep(lo, hi, 2 * count) : step;
}

export function linearTicks({ range: [lo, hi], whole }: Ruler, count: number): number[] {
  // The width of a huge range overflows, unless it is scaled down first.
  const unit = hi - lo === Infinity ? 10 : 1;
  const step = Math.max(tickStep(lo / unit, hi / unit, count) * unit, whole ? 1 : 0);
  if (!(step > 0 && step < Infinity)) return [];
  const [mantissa, exponent] = step.toExponential(0).split("e");
  const first = Math.floor(lo / step);
  const length = Math.min(Math.ceil(hi / step) - first + 1, 3 * count + 3);
  return Array.from({ length }, (_, i) => Number(`${(first + i) * Number(mantissa)}e${exponent}`));
}
