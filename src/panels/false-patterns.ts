/** Warns where cells over a stepped axis would show a pattern that is not in the data. */
import { range } from "d3-array";
import { monthIndexOf, startOfMonth } from "../data/calendar-interval.js";
import { zoneOf } from "../data/zone.js";
import type { HexCells } from "../grid/cells.js";
import { AXES, type AxisName } from "../scale/axis.js";
import { FEWEST_PATTERNED_ROWS, multiplesOf, type Step } from "../scale/step.js";
import { choiceFor, type AxisBins, type EdgeOptions } from "./bin-edges.js";
import type { BuiltInContext } from "./descriptor.js";

/** How unequal the numbers of values in two bins must be to show: as stripes, or as one band. */
const VISIBLE_RATIO = { repeated: 1.1, once: 1.3 };
/** In a bin of more values than this, one more or fewer does not show. */
const MOST_ROUNDED_VALUES = 10;

type Context = BuiltInContext<EdgeOptions>;

/** How many values of the lattice each bin holds, and which of the inner edges are values. */
function valuesHeld(edges: number[], { closed }: AxisBins, { size, offset }: Step) {
  const multiple = multiplesOf(size);
  const edgeValues: number[] = [];
  const lastBelow = edges.map((edge, i) => {
    const nearest = Math.round((edge - offset) / size);
    const value = offset + multiple(nearest);
    if (value !== edge) return value < edge ? nearest : nearest - 1;
    const isInner = i > 0 && i < edges.length - 1;
    if (isInner) edgeValues.push(edge);
    return (isInner ? closed === "right" : i > 0) ? nearest : nearest - 1;
  });
  return { held: lastBelow.slice(1).map((last, i) => last - lastBelow[i]), edgeValues };
}

/** Months differ in length, so they are counted as even, in a way that keeps each at its start. */
function monthsOf(clock: number): number {
  const month = monthIndexOf(clock);
  const [start, end] = [startOfMonth(month), startOfMonth(month + 1)];
  return month + (clock - start) / (end - start);
}

/** The axis's lattice, and a map from axis units to a line on which that is even. */
function latticeOf(axis: AxisName, context: Context): [Step, (position: number) => number] {
  const { step, kind, timeZone, toData } = context[axis];
  if (kind !== "time") return [step!, toData];
  const clockOf = (position: number) => zoneOf(timeZone).toClock(toData(position));
  if (!step!.months) return [step!, clockOf];
  const offset = monthsOf(clockOf(context.extent[axis][0]));
  return [{ size: step!.months, offset }, (position) => monthsOf(clockOf(position))];
}

/** An axis's bins on the line of its lattice. */
interface Census {
  edges: number[];
  /** How many values of the lattice each bin holds. */
  held: number[];
  /** How many of the inner edges are such values, within the range of the rows. */
  onEdges: number;
  /** The bins that lie wholly within the range of the rows. */
  inner: number[];
  /** How many values of the lattice lie within both the bins and that range. */
  values: number;
}

function censusOf(bins: AxisBins, axis: AxisName, context: Context): Census {
  const [lattice, place] = latticeOf(axis, context);
  const { size } = lattice;
  const edges = Array.from(bins.edges, place);
  const [lo, hi] = context.extent[axis].map(place);
  const { held, edgeValues } = valuesHeld(edges, bins, lattice);
  const onEdges = edgeValues.filter((edge) => edge >= lo && edge <= hi).length;
  const inner = range(held.length).filter((i) => edges[i] > lo - size && edges[i + 1] < hi + size);
  const values = Math.round((Math.min(hi, edges.at(-1)!) - Math.max(lo, edges[0])) / size) + 1;
  return { edges, held, onEdges, inner, values };
}

/** The first inner bin whose measure differs from the next one's by more than a ratio. */
function firstJump(
  { inner, held }: Census,
  ratio: number,
  measureOf = (bin: number) => held[bin],
  isCompared: (bin: number) => boolean = () => true,
) {
  return inner.slice(0, -1).find((bin) => {
    const pair = [measureOf(bin), measureOf(bin + 1)];
    return (
      isCompared(bin) &&
      held[bin] !== held[bin + 1] &&
      Math.max(...pair) > ratio * Math.min(...pair)
    );
  });
}

/** The option that gives this axis a step. A panel of one coordinate has only `step`. */
function stepOptionOf(axis: AxisName, { options }: Context): string {
  return `${axis}Step` in options ? `${axis}Step` : "step";
}

function warnOfWidening(census: Census, axis: AxisName, context: Context): void {
  // Wide bins hold ever more values, as they should. Only rounding to whole steps makes a band.
  const isRounded = (bin: number) => census.held[bin] <= MOST_ROUNDED_VALUES;
  const jump = firstJump(census, VISIBLE_RATIO.once, undefined, isRounded);
  if (jump === undefined || context.largestPanelRows < census.held.length) return;
  const [before, after] = census.held.slice(jump);
  const place = Number(census.edges[jump + 1].toPrecision(6));
  const cause = `${axis} moves in steps, so at ${place} its bins go from holding ${before} of its values to ${after}.`;
  const cure = `That shows as a band which is not in the data. Use a linear scale, or give ${stepOptionOf(axis, context)}.`;
  context.warn("uneven-bins", `${cause} ${cure}`);
}

/** `addsUp` is for counts and sums. In other statistics, only a bin with no value at all shows. */
export function warnOfBins(bins: AxisBins, axis: AxisName, context: Context, addsUp: boolean) {
  const { breaks } = choiceFor(axis, context);
  const { largestPanelRows: rows, options } = context;
  const { step, kind, isLinear } = context[axis];
  if (!step || breaks === undefined) return;
  const isFew = rows < FEWEST_PATTERNED_ROWS;
  if (breaks === "auto") {
    const widens = !isLinear && kind === "number";
    if (widens && addsUp && !isFew) warnOfWidening(censusOf(bins, axis, context), axis, context);
    return;
  }

  const census = censusOf(bins, axis, context);
  const { edges, held, onEdges, values } = census;
  // A few rows tell where they lie only if they fill their lattice.
  const liesOnEdges = isFew ? onEdges > 0 && rows >= values : (rows * onEdges) / values >= 0.5;
  if (kind === "time" && !options.closed && liesOnEdges) {
    const cause = `Rows lie on the edges of the bins of ${axis}, and count in the bin that ends there.`;
    const cure = `Set closed: "left" to count them in the next, or give a step such as ${stepOptionOf(axis, context)}: "day".`;
    return context.warn("rows-on-edges", `${cause} ${cure}`);
  }

  // Among fewer rows than values, chance hides the stripes. On a log axis the rows may still crowd.
  if (isFew || rows < (isLinear ? values : held.length)) return;
  // Bins that the user made unequal are meant to hold unequal numbers.
  const widthOf = (bin: number) => bins.edges[bin + 1] - bins.edges[bin];
  const isLikeNext = (bin: number) => Math.abs(widthOf(bin + 1) / widthOf(bin) - 1) < 1e-6;
  // On a log axis even bins hold ever more values, and only a departure from that is a stripe.
  const densityOf = (bin: number) => held[bin] / (edges[bin + 1] - edges[bin]);
  const jump = firstJump(
    census,
    addsUp ? VISIBLE_RATIO.repeated : Number.MAX_VALUE,
    densityOf,
    isLikeNext,
  );
  if (jump === undefined) return;
  const cause = `${axis} moves in steps, and some of its bins hold ${held[jump]} of its values and some ${held[jump + 1]}.`;
  const cure = `That shows as stripes which are not in the data. Give ${stepOptionOf(axis, context)} in place of the breaks, or leave them to "auto".`;
  context.warn("uneven-bins", `${cause} ${cure}`);
}

/** A hexagon that is narrower than this many steps holds a share of them that shows. */
const FEWEST_STEPS_A_HEXAGON = { x: 6, y: 3 };

/** For hexagons that could not be fitted to the steps of these axes. */
export function warnOfHexagons(
  cells: HexCells,
  isFitted: (axis: AxisName) => boolean,
  context: BuiltInContext<object>,
  addsUp: boolean,
): void {
  const uneven = AXES.filter((axis) => {
    const { step, toData } = context[axis];
    if (!step || isFitted(axis) || context.largestPanelRows < FEWEST_PATTERNED_ROWS) return false;
    const [from, to] = cells[`${axis}lim`];
    const [first, last] = context.extent[axis];
    const [lo, hi] = [Math.max(from, first), Math.min(to, last)];
    // Where the axis is not linear, the hexagons nearest to 0 span the fewest steps.
    const finest = toData(lo) > 0 ? lo : Math.min(0, hi);
    const steps = (toData(finest + cells[`d${axis}`]) - toData(finest)) / step.size;
    const isDense = hi > lo && context.largestPanelRows >= (hi - lo) / cells[`d${axis}`];
    return isDense && steps < (addsUp ? FEWEST_STEPS_A_HEXAGON[axis] : 1);
  });
  if (uneven.length === 0) return;
  const cause = `The hexagons hold unequal numbers of the steps of ${uneven.join(" and ")}, which shows as a pattern that is not in the data.`;
  const cure = uneven.every((axis) => context[axis].isLinear)
    ? 'Leave bins to "auto", or use binPlot, whose bins follow the step.'
    : "Use binPlot, whose bins follow the step, or a linear scale.";
  context.warn("uneven-bins", `${cause} ${cure}`);
}
