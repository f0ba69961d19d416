/** A sensible figure of a file that nobody has said anything about. */
import { sum } from "../../src/core/numbers.js";
const MOST_LEVELS = 10;
import { scatteredRow, type Column } from "./columns.js";
import type { Dataset } from "./dataset.js";
import { hasStatistic, withFormula } from "./edits.js";
import { formulaOf } from "./roles.js";
import type { Figure, PanelType } from "./saved.js";

const MOST_POINTS = 5000;
const MOST_GRID_ROWS = 1_000_000;
/** A number with no more values than this is more likely a code than a measurement. */
const FEW_VALUES = 12;
const BEST_MERIT = 5;
/** Two columns that agree more than these are worth a figure, and would draw a bare diagonal. */
const [RELATED, REDUNDANT] = [0.3, 0.9];
const PAIRS = 8000;

const PLACES = [
  [/^(lon|lng|long|longitude)$/i, /^(lat|latitude)$/i],
  [/^(east|easting)$/i, /^(north|northing)$/i],
  [/^x$/i, /^y$/i],
];
const IDENTIFIER = /^(.*[_\s.-])?(id|index|key|code|zip)$/i;

function merit({ name, kind, distinct, isIdentifier }: Column): number {
  if (distinct < 2) return 0;
  if (kind === "text") return distinct <= FEW_VALUES ? 2 : 1;
  if (isIdentifier || IDENTIFIER.test(name)) return 3;
  return distinct > FEW_VALUES ? BEST_MERIT : 4;
}

/** From 0 to 1: how closely one column rises or falls with another. Outliers do not sway it. */
function agreementOf(a: Column, b: Column): number {
  const [xs, ys] = [a.sample, b.sample] as number[][];
  // Kendall's tau, from some of the pairs of rows.
  const signs = Array.from({ length: PAIRS }, (_, pair) => {
    const [i, j] = [pair % xs.length, scatteredRow(pair, xs.length)];
    return i === j ? NaN : Math.sign(xs[i] - xs[j]) * Math.sign(ys[i] - ys[j]);
  }).filter(Number.isFinite);
  return Math.abs(sum(signs)) / Math.max(1, signs.length);
}

/** An x and a y that say the same thing, such as a length and a width, are not a place. */
function placeColumns(columns: Column[]): Column[] | undefined {
  const numbers = columns.filter(({ kind }) => kind === "number");
  const pairs = PLACES.map((pair) =>
    pair.flatMap((pattern) => numbers.find(({ name }) => pattern.test(name)) ?? []),
  );
  return pairs.find(([x, y]) => y && (x.name.length > 1 || agreementOf(x, y) < REDUNDANT));
}

/** The chance that two rows have the same value. Heaps of rounded values would draw stripes. */
function heapingOf({ sample }: Column): number {
  const counts = new Map<unknown, number>();
  for (const value of sample) counts.set(value, (counts.get(value) ?? 0) + 1);
  return sum([...counts.values()].map((count) => (count / sample.length) ** 2));
}

/** A time and the most finely measured number; or the first number, and the one that follows it most closely. */
function axisColumns(ranked: Column[]): Column[] {
  const time = ranked.find(({ kind, distinct }) => kind === "time" && distinct > 1);
  const [first, ...rest] = ranked.filter(({ kind }) => kind !== "time");
  if (!first) return ranked;
  if (time) {
    const peers = [first, ...rest].filter((column) => merit(column) === merit(first));
    return [time, peers.sort((a, b) => heapingOf(a) - heapingOf(b))[0]];
  }
  const related = rest
    .filter((column) => merit(column) === BEST_MERIT)
    .map((column) => ({ column, agreement: agreementOf(first, column) }))
    .filter(({ agreement }) => agreement > RELATED && agreement < REDUNDANT)
    .sort((a, b) => b.agreement - a.agreement);
  return [first, related[0]?.column ?? rest[0] ?? first];
}

/** Whether each pair of x and y comes once, and the pairs fill most of a grid. */
function isGridded({ table, length }: Dataset, x: Column, y: Column): boolean {
  if (length > MOST_GRID_ROWS || x.distinct * y.distinct > 2 * length) return false;
  const [xs, ys]: ArrayLike<unknown>[] = [table[x.name], table[y.name]];
  const pairs = new Set(Array.from(xs, (value, row) => `${value} ${ys[row]}`));
  return Math.min(x.distinct, y.distinct) > 2 && pairs.size === length;
}

export function firstFigure(dataset: Dataset): Figure {
  const ranked = dataset.columns.toSorted((a, b) => merit(b) - merit(a));
  const place = dataset.isMatrix ? dataset.columns : placeColumns(ranked);
  const [x, y = x] = place ?? axisColumns(ranked);
  const rest = ranked.filter((column) => column !== x && column !== y);
  const measure = rest.find((column) => column.kind === "number" && merit(column) >= 4);

  let type: PanelType = dataset.length <= MOST_POINTS ? "scatter" : "binPlot";
  if (measure && isGridded(dataset, x, y)) type = "levelPlot";
  const z = place || type === "levelPlot" ? measure : undefined;
  const groups = rest.find(
    ({ kind, distinct }) =>
      kind === "text" && distinct > 1 && distinct <= Math.min(MOST_LEVELS, dataset.length / 2),
  );

  const panel = hasStatistic(type) ? { type, statistic: "count" } : { type };
  const blank: Figure = { spec: { formula: "", panel } };
  if (type === "scatter" && !z && groups) blank.spec.groups = groups.name;
  const formula = formulaOf({ x: x.term, y: y.term, z: z?.term ?? "", conditions: [] });
  return withFormula(blank, formula, dataset);
}
