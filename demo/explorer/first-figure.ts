/** A sensible figure of a file that nobody has said anything about. */
import { sum } from "../../src/core/numbers.js";
import { isPresent, scatteredRow, type Column } from "./columns.js";
import type { Dataset } from "./dataset.js";
import { CROWDING, usualPanel, withFormula } from "./edits.js";
import { isGridded } from "./grids.js";
import { panelAs } from "./panels.js";
import { formulaOf } from "./roles.js";
import type { Figure, PanelType, SavedSpec } from "./saved.js";
import { geographicColumns, isDirection } from "./systems.js";
import { BEST_MERIT, isAmount, meritOf, rankedColumns } from "./terms.js";

/** Two columns that agree more than this are worth a figure. */
const RELATED = 0.3;
/** Two columns that agree more than this would draw a bare diagonal. */
const REDUNDANT = 0.9;
/** How many pairs of rows are compared to measure agreement. */
const PAIRS = 8000;
/** A place is seldom this many times as long as it is wide. */
const LONGEST_PLACE = 4;

/** Two rows share their group this often when one group has about nine rows in ten. */
const MOST_HEAPED = 0.8;

const PROJECTED_PLACES = [
  [/^(east|easting)$/i, /^(north|northing)$/i],
  [/^x$/i, /^y$/i],
];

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
function projectedColumns({ columns }: Dataset): Column[] | undefined {
  const numbers = columns.filter(({ kind }) => kind === "number");
  const pairs = PROJECTED_PLACES.map((pair) =>
    pair.flatMap((pattern) => numbers.find(({ name }) => pattern.test(name)) ?? []),
  );
  return pairs.find(([x, y]) => y && (x.name.length > 1 || agreementOf(x, y) < REDUNDANT));
}

function haveLikeSpans(columns: Column[]): boolean {
  const spans = columns.map(({ range }) => range[1] - range[0]);
  return Math.max(...spans) < LONGEST_PLACE * Math.min(...spans);
}

/** The chance that two rows have the same value. Heaps of rounded values would draw stripes. */
function heapingOf({ sample }: Column): number {
  const counts = new Map<unknown, number>();
  for (const value of sample) counts.set(value, (counts.get(value) ?? 0) + 1);
  return sum([...counts.values()].map((count) => (count / sample.length) ** 2));
}

const isYear = ({ name, kind }: Column): boolean => kind === "number" && /^(year|yr)$/i.test(name);

/** Of columns that are worth showing, from the most telling: x, and y if there is one. */
function axisColumns(ranked: Column[]): Column[] {
  const time =
    ranked.find(({ kind }) => kind === "time") ??
    ranked.find((column) => column.display === "clock" || isYear(column));
  const [first, ...rest] = ranked.filter((column) => isAmount(column) && column !== time);
  const texts = ranked.filter(({ kind }) => kind === "text");
  if (!first) {
    const clock = ranked.find((column) => column.display === "clock" && column !== time);
    return time ? [time, ...(clock ? [clock] : [])] : texts.slice(0, 2);
  }
  // A few dates draw a few columns of points, and two fine measurements then say more.
  const hasFinePair = rest.some((column) => meritOf(column) === BEST_MERIT);
  if (time && (meritOf(time) === BEST_MERIT || !hasFinePair)) {
    const peers = [first, ...rest].filter((column) => meritOf(column) === meritOf(first));
    return [time, peers.sort((a, b) => heapingOf(a) - heapingOf(b))[0]];
  }
  const related = rest
    .filter((column) => meritOf(column) === BEST_MERIT)
    .map((column) => ({ column, agreement: agreementOf(first, column) }))
    .filter(({ agreement }) => agreement > RELATED && agreement < REDUNDANT)
    .sort((a, b) => b.agreement - a.agreement);
  return rest.length > 0 ? [first, related[0]?.column ?? rest[0]] : [first];
}

function specOf(x: Column, y?: Column, z?: Column, type: PanelType = "scatter"): SavedSpec {
  const roles = { x: x.term, y: y?.term ?? "", third: "", z: z?.term ?? "", conditions: [] };
  return { formula: formulaOf(roles), panel: panelAs(type, { type }, z !== undefined) };
}

/** A row for each name, with one amount, is a table to read as bars. */
function listedBy(dataset: Dataset): Column | undefined {
  const { columns, length } = dataset;
  const isShort = length > 1 && length <= CROWDING.axis.most;
  return columns.find(({ kind, distinct }) => isShort && kind === "text" && distinct === length);
}

/** A row with no group would be left out, and a group that has nearly all the rows tells little. */
function makesGroups(column: Column, { length }: Dataset): boolean {
  const { kind, distinct, sample } = column;
  const areFew = kind === "text" && distinct <= Math.min(CROWDING.split.most, length / 2);
  return areFew && heapingOf(column) < MOST_HEAPED && sample.every(isPresent);
}

function fillsGrid(x: Column, y: Column, dataset: Dataset): boolean {
  const isMostlyFull = x.distinct * y.distinct <= 2 * dataset.length;
  return Math.min(x.distinct, y.distinct) > 2 && isMostlyFull && isGridded(specOf(x, y), dataset);
}

function firstSpec(dataset: Dataset): SavedSpec {
  const all = rankedColumns(dataset);
  const ranked = all.filter((column) => meritOf(column) > 0);
  const geographic = geographicColumns(dataset);
  const projected = dataset.isMatrix ? dataset.columns.slice(0, 2) : projectedColumns(dataset);
  const place = geographic ?? projected;
  const [x = all[0], y] = place ?? axisColumns(ranked);
  const names = !y && isAmount(x) && listedBy(dataset);
  if (names) return specOf(names, undefined, x, "histogram");

  const rest = ranked.filter((column) => column !== x && column !== y);
  const amount = dataset.isMatrix
    ? dataset.columns[2]
    : rest.find((column) => isAmount(column) && !isDirection(column));
  const isGrid = y && amount && fillsGrid(x, y, dataset);
  const z = place || isGrid ? amount : undefined;
  const type = isGrid ? "levelPlot" : usualPanel(specOf(x, y), dataset);
  const takesGroups = !z && (type === "scatter" || type === "histogram");
  const groups = takesGroups && rest.find((column) => makesGroups(column, dataset));
  return {
    ...specOf(x, y, z, type),
    ...(groups && { groups: groups.name }),
    ...(!geographic && projected && haveLikeSpans(projected) && { aspect: "iso" }),
  };
}

export function firstFigure(dataset: Dataset): Figure {
  const { formula, aspect, ...others } = firstSpec(dataset);
  // As an edit of a blank figure, it gets the system, the trimming and the tops that any other would.
  const figure = withFormula({ spec: { ...others, formula: "" } }, formula, dataset);
  return aspect ? { ...figure, spec: { ...figure.spec, aspect } } : figure;
}
