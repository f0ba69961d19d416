/** Tallies the values of an axis in memory, to find its step. `grid/tally.ts` has the rule. */
import { bisectRight, cumsum } from "d3-array";
import { sum } from "../core/numbers.js";
import { inRuns, type Steps } from "../core/steps.js";
import { isEqual } from "../core/values.js";
import type { Floats } from "../data/column.js";
import type { ByAxis, Part } from "../grid/source.js";
import { MOST_ENTRIES, rankOf, shareToTally, unitOf } from "../grid/tally.js";
import { stepOf, sureStepOf, type Tally } from "../grid/tally.js";
import { AXES, type Axis, type AxisName, type Range } from "../scale/axis.js";
import type { Step } from "../scale/step.js";
import type { Batch } from "./batch.js";
import type { Segments } from "./segments.js";

const FIRST_SAMPLE_ROWS = 2048;
const ROWS_PER_STEP = 8192;
/**
 * Appends must not each pay for a tally. Rows that change by no more than this, the commonest value
 * aside, cannot overturn a sure step, and move any share by no more than a large sample may be off.
 */
const IDLE_GROWTH = { whenSure: 0.01, otherwise: 0.001 };

interface Positions {
  values: Floats;
  /** Below 0 for an unusable row. Absent if all are usable. */
  partOfRow?: Int32Array;
}

function positionsOf(batch: Batch, axis: AxisName): Positions[] {
  const { unsorted, chunks, columns, headers } = batch;
  if (headers.length === 0) return [];
  if (unsorted) return [{ values: unsorted[axis], partOfRow: unsorted.partOfRow }];
  return (chunks.result ?? [columns]).map((chunk) => ({ values: chunk[axis] }));
}

/** Counts the values of about `share` of the usable rows, picked at random but alike each time. */
function* countValues(all: Positions[], share: number): Steps<Map<number, number>> {
  const ends = cumsum(all, ({ values }) => values.length);
  const length = ends[ends.length - 1];
  const counts = new Map<number, number>();
  let random = 1;
  function countRun(start: number, end: number): void {
    for (let i = start; i < end; i++) {
      random = (Math.imul(random, 1664525) + 1013904223) >>> 0;
      const place = share < 1 ? Math.floor((random / 2 ** 32) * length) : i;
      const at = bisectRight(ends, place);
      const { values, partOfRow } = all[at];
      const row = place - ends[at] + values.length;
      if (partOfRow && partOfRow[row] < 0) continue;
      counts.set(values[row], (counts.get(values[row]) ?? 0) + 1);
    }
  }
  yield* inRuns(Math.ceil(length * share), countRun, ROWS_PER_STEP);
  return counts;
}

function* tallyOf(all: Positions[], share: number, unit: number): Steps<Tally> {
  const counts = yield* countValues(all, share);
  let entries = Array.from(counts, ([value, rows]) => ({ value, rows }));
  if (entries.length > MOST_ENTRIES) {
    const ranks = new Float64Array(entries.map((entry) => rankOf(entry, unit)));
    yield;
    const last = ranks.toSorted()[MOST_ENTRIES - 1];
    entries = entries
      .filter((_, i) => ranks[i] <= last)
      .sort((a, b) => rankOf(a, unit) - rankOf(b, unit) || a.value - b.value)
      .slice(0, MOST_ENTRIES);
  }
  return { entries, rows: sum(counts.values()), unit };
}

interface BoundRows {
  batches: Batch[];
  parts: Part[];
  segments: Segments;
  lineage: object;
}

interface Finding {
  axis: Axis;
  step?: Step;
  /** The step stands for this range of the source's turnover, as rows come and go. */
  turnover: Range;
}

/** A row set's lineage outlasts appends, so what was found is kept with it. */
const findings = new WeakMap<object, ByAxis<Finding>>();

function* find(bound: BoundRows, name: AxisName, axis: Axis): Steps<Finding> {
  const { batches, parts, lineage } = bound;
  const { turnover } = bound.segments;
  const rows = sum(parts.map((part) => part.rows));
  const known = findings.get(lineage)?.[name];
  const isRecent = known && turnover >= known.turnover[0] && turnover <= known.turnover[1];
  if (isRecent && isEqual(known.axis, axis)) return known;

  const all = batches.flatMap((batch) => positionsOf(batch, name));
  const unit = unitOf(parts, name);
  const isSmall = rows <= FIRST_SAMPLE_ROWS;
  let tally = yield* tallyOf(all, isSmall ? 1 : FIRST_SAMPLE_ROWS / rows, unit);
  const sure = isSmall ? undefined : sureStepOf(tally, axis);
  if (!sure && !isSmall) tally = yield* tallyOf(all, shareToTally(rows), unit);

  const othersShare = 1 - Math.max(...tally.entries.map((entry) => entry.rows)) / tally.rows;
  const growth = othersShare * (sure ? IDLE_GROWTH.whenSure : IDLE_GROWTH.otherwise);
  const step = sure ? sure.step : stepOf(tally, axis);
  return { axis, step, turnover: [turnover, turnover + rows * growth] };
}

export function* stepsOf(bound: BoundRows, axes: ByAxis<Axis>): Steps<ByAxis<Step>> {
  const found: ByAxis<Finding> = {};
  for (const name of AXES) if (axes[name]) found[name] = yield* find(bound, name, axes[name]);
  findings.set(bound.lineage, found);
  return { x: found.x?.step, y: found.y?.step };
}
