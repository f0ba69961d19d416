/** A row set's list of batches: how it follows the segments of its source, and the parts that it makes. */
import type { Job } from "../core/job.js";
import { sum } from "../core/numbers.js";
import { isEqual } from "../core/values.js";
import { naturalSort } from "../data/levels.js";
import { dependsOnAllRows } from "../formula/inspect.js";
import { categoryAxis, factorLevels } from "../grid/levels.js";
import {
  checkLevelCount,
  compareParts,
  MOST_NUMERIC_LEVELS,
  type Binding,
  type Factor,
  type FactorBinding,
  type Part,
} from "../grid/source.js";
import { AXES, unionOf, type Axis, type AxisName } from "../scale/axis.js";
import { bindBatch, type Batch, type ChunkHeader } from "./batch.js";
import { ordersJoined } from "./own-table.js";
import type { Levels } from "./parts.js";
import { tablesOf, wholeTable, type Segment, type Segments } from "./segments.js";
import type { PresentLevels } from "./survey.js";

interface Assembly {
  factors: Factor[];
  parts: Part[];
  /** The chunks of each part, in the data's order. */
  headers: ChunkHeader[][];
}

function textsOfAll(all: PresentLevels[]): string[] {
  const labels = new Set(all.flatMap((one) => one.labels));
  return all.find((one) => one.labels.length === labels.size)?.labels ?? naturalSort([...labels]);
}

function labelsOfAll(all: Levels[]): string[] {
  if (all[0].kind === "category") return textsOfAll(all);
  const ranks = new Map(all.flatMap((one) => one.labels.map((label, i) => [label, one.ranks[i]])));
  return [...ranks.keys()].sort((a, b) => ranks.get(a)! - ranks.get(b)!);
}

function factorOf(all: Levels[], binding: FactorBinding): Factor {
  const present = labelsOfAll(all);
  checkLevelCount(binding, present.length);
  const { kind, edges } = all[0];
  const levels = factorLevels(present, { kind, order: ordersJoined(all) }, binding);
  const factor = { levels, numeric: kind !== "category" };
  return edges ? { ...factor, edges } : factor;
}

/** Puts the batches together: one list of levels for each factor, and one list of parts. */
export function assemble(batches: Batch[], bindings: FactorBinding[]): Assembly {
  const factors = bindings.map((binding, i) =>
    factorOf(
      batches.map((batch) => batch.factors[i]),
      binding,
    ),
  );
  const places = factors.map(({ levels }) => new Map(levels.map((label, i) => [label, i])));
  const byLevels = new Map<string, { levels: number[]; headers: ChunkHeader[] }>();
  for (const batch of batches) {
    for (const header of batch.headers) {
      const levels = header.labels.map((label, i) => places[i].get(label)!);
      const key = levels.join();
      if (!byLevels.has(key)) byLevels.set(key, { levels, headers: [] });
      byLevels.get(key)!.headers.push(header);
    }
  }
  const sorted = [...byLevels.values()].sort(compareParts);
  const parts = sorted.map(({ levels, headers }) => ({
    levels,
    rows: sum(headers.map(({ length }) => length)),
    xRange: unionOf(headers.map(({ xRange }) => xRange)),
    yRange: unionOf(headers.map(({ yRange }) => yRange)),
  }));
  return { factors, parts, headers: sorted.map(({ headers }) => headers) };
}

/** Rows that have been bound: a batch for each segment, or else one batch of them all. */
export interface BoundSegments {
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

/** A batch for each segment, or undefined if the rows of one can move those of another. */
async function bindEach(
  segments: Segments,
  binding: Binding,
  job: Job,
  earlier?: BoundSegments,
): Promise<Batch[] | undefined> {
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
  if (batches.length > 1 && !agree(batches, binding)) return undefined;

  // A category that comes or goes moves the others along their axis.
  const axes = axesOfAll(batches, binding);
  for (const [i, { x, y, table }] of batches.entries()) {
    if (!isEqual({ x, y }, axes)) batches[i] = await bindBatch(table, onAxes(binding, axes), job);
  }
  return batches;
}

/**
 * Binds only the segments that `earlier` lacks, so the cost follows the rows that have come and
 * gone since. Where a row's place depends on all the others, they are all bound afresh.
 */
export async function bindSegments(
  segments: Segments,
  binding: Binding,
  job: Job,
  earlier?: BoundSegments,
): Promise<Batch[]> {
  const needsAll =
    !isRowWise(binding) || (earlier && isCutByQuantiles(earlier.batches[0], binding));
  const each = needsAll ? undefined : await bindEach(segments, binding, job, earlier);
  return each ?? [await bindBatch(wholeTable(segments, binding.timeZone), binding, job)];
}
