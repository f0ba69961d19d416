/**
 * Binds each of a source's segments as a batch. Those that an earlier row set has are not bound
 * again, so the cost follows the rows that have come and gone since.
 */
import type { Job } from "../core/job.js";
import { isEqual } from "../core/values.js";
import { dependsOnAllRows } from "../formula/inspect.js";
import { categoryAxis } from "../grid/levels.js";
import { MOST_NUMERIC_LEVELS, type Binding } from "../grid/source.js";
import { AXES, type Axis, type AxisName } from "../scale/axis.js";
import { bindBatch, type Batch } from "./batch.js";
import { textsOfAll } from "./batches.js";
import { ordersJoined } from "./own-table.js";
import { tablesOf, type Segment, type Segments } from "./segments.js";

/** Rows that have been bound: a batch for each segment, or else one batch of them all. */
interface BoundSegments {
  segments: Segments;
  batches: Batch[];
}

/** Whether a row's place in the figure can be known without the other rows. */
function isRowWise({ x, y, z, weights, factors, convert }: Binding): boolean {
  const terms = [x.term, y.term, z, weights, ...factors.map((factor) => factor.term)];
  // A conversion is given whole columns, and may make of them what it likes.
  return !convert && !terms.some((term) => term && dependsOnAllRows(term));
}

function isCutByQuantiles({ factors }: Batch, binding: Binding): boolean {
  return factors.some(({ edges }, i) => edges && !binding.factors[i].edges);
}

/**
 * Whether batches make together what one batch of all their rows would. They do not if a term's
 * kind differs between them, or if a 13th value cuts a numeric factor into intervals.
 */
function agree(batches: Batch[], binding: Binding): boolean {
  const kindsOf = ({ x, y, zKind, factors }: Batch): string =>
    [x.kind, y.kind, zKind, ...factors.map(({ kind }) => kind)].join();
  const hasFewLevels = binding.factors.every(({ levels, edges }, i) => {
    if (batches[0].factors[i].kind === "category" || levels || edges) return true;
    return new Set(batches.flatMap(({ factors }) => factors[i].labels)).size <= MOST_NUMERIC_LEVELS;
  });
  const kinds = new Set(batches.map(kindsOf));
  return hasFewLevels && kinds.size === 1 && !batches.some((one) => isCutByQuantiles(one, binding));
}

type Axes = Record<AxisName, Axis>;

/** The axes that one batch of all the rows would have. */
function axesOfAll(batches: Batch[], binding: Binding): Axes {
  const [x, y] = AXES.map((name) => {
    const all = batches.flatMap(({ present }) => present[name] ?? []);
    if (all.length === 0) return batches[0][name];
    return categoryAxis(textsOfAll(all), ordersJoined(all), binding[name]);
  });
  return { x, y };
}

function onAxes(binding: Binding, axes: Axes): Binding {
  const [x, y] = AXES.map((name) => {
    const { categories, numbering } = axes[name];
    return { ...binding[name], levels: categories, numbering };
  });
  return { ...binding, x, y };
}

/** Undefined if a row's place depends on all the others, so that they must be bound as one. */
export async function bindEach(
  segments: Segments,
  binding: Binding,
  job: Job,
  earlier?: BoundSegments,
): Promise<Batch[] | undefined> {
  if (!isRowWise(binding) || (earlier && isCutByQuantiles(earlier.batches[0], binding)))
    return undefined;
  const known = new Map<Segment, Batch>();
  if (earlier && earlier.batches.length === earlier.segments.list.length) {
    earlier.segments.list.forEach((segment, i) => known.set(segment, earlier.batches[i]));
  }
  // Most appends bring no new category, so they are bound to the earlier axes.
  const likely = earlier ? onAxes(binding, earlier.batches[0]) : binding;
  const batches: Batch[] = [];
  for (const [i, table] of tablesOf(segments, binding.timeZone).entries()) {
    batches.push(known.get(segments.list[i]) ?? (await bindBatch(table, likely, job)));
  }
  if (!agree(batches, binding)) return undefined;

  // A category that comes or goes moves the others along their axis.
  const axes = axesOfAll(batches, binding);
  for (const [i, { x, y, table }] of batches.entries()) {
    if (!isEqual({ x, y }, axes)) batches[i] = await bindBatch(table, onAxes(binding, axes), job);
  }
  return batches;
}
