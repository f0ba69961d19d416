/** Ticks for the scales that are not linear. */
import { exponentOf } from "./format.js";
import { linearTicks, tickStep } from "./linear-ticks.js";
import type { Ruler } from "./ruler.js";
import { unevenTicks } from "./uneven-ticks.js";

const DIGITS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/** Each mantissa in every `stride`-th decade. */
function decadeTicks({ range: [lo, hi] }: Ruler, mantissas: number[], stride = 1): number[] {
  const values: number[] = [];
  const first = Math.floor(exponentOf(lo) / stride) * stride;
  for (let exponent = first, last = exponentOf(hi); exponent <= last; exponent += stride) {
    for (const mantissa of mantissas) values.push(Number(`${mantissa}e${exponent}`));
  }
  return values.filter((value) => value >= lo && value <= hi);
}

function decadesOf({ range: [lo, hi] }: Ruler): number {
  return Math.log10(hi) - Math.log10(lo);
}

function logTicks(ruler: Ruler, count: number): number[] {
  const perDecade = count / decadesOf(ruler);
  if (perDecade > 6) return unevenTicks(ruler, count);
  if (perDecade > 2.2) return decadeTicks(ruler, [1, 2, 5]);
  if (perDecade > 1.6) return decadeTicks(ruler, [1, 3]);
  return decadeTicks(ruler, [1], Math.max(1, tickStep(0, decadesOf(ruler), count * 1.3)));
}

/** Any scale is as good as linear over a short enough stretch. */
function isStraight({ range: [lo, hi], place }: Ruler): boolean {
  return [0.25, 0.5, 0.75].every((share) => {
    const placed = (place(lo * (1 - share) + hi * share) - place(lo)) / (place(hi) - place(lo));
    return Math.abs(placed - share) < 0.1;
  });
}

export function ticksAlongCurve(ruler: Ruler, count: number): number[] {
  if (ruler.type !== "uneven" && isStraight(ruler)) return linearTicks(ruler, count);
  return ruler.type === "log" ? logTicks(ruler, count) : unevenTicks(ruler, count);
}

export function minorLogTicks(ruler: Ruler): number[] {
  const decades = decadesOf(ruler);
  if (!(decades >= 1) || ruler.length / decades < 6) return [];
  const values = decadeTicks(ruler, ruler.length / decades >= 48 ? DIGITS : [1]);
  return ruler.whole ? values.filter(Number.isInteger) : values;
}
