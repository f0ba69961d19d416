/** Binds appended rows at a cost that follows their number, where the earlier rows allow it. */
import type { Job } from "../core/job.js";
import { dependsOnAllRows } from "../formula/inspect.js";
import { MOST_NUMERIC_LEVELS } from "../grid/levels.js";
import type { Binding } from "../grid/source.js";
import type { Axis } from "../scale/axis.js";
import { bindBatch, type Batch } from "./batch.js";
import { endOf, tableFrom, type Segment } from "./segments.js";

/** Batches merge as the digits of a binary counter carry, up to this size. */
const MOST_MERGED = 2 ** 20;
/** Below this size they always merge, since each costs every frame something. */
const SMALL_BATCH = 1024;

/** Whether a row's place in the figure can be known without the other rows. */
function isRowWise(binding: Binding, [first]: Batch[]): boolean {
  const { x, y, z, weights, factors } = binding;
  const terms = [x.term, y.term, z, weights, ...factors.map((factor) => factor.term)];
  const isCutByQuantiles = factors.some((factor, i) => first.factors[i].edges && !factor.edges);
  return !isCutByQuantiles && !terms.some((term) => term && dependsOnAllRows(term));
}

/** The batches to keep. The rest are bound again, together with the new rows. */
function keptOf(batches: Batch[], end: number): Batch[] {
  const kept = [...batches];
  while (kept.length > 1) {
    const { start, table } = kept[kept.length - 1];
    const after = end - start - table.length;
    if (end - start > MOST_MERGED || table.length > Math.max(after, SMALL_BATCH)) break;
    kept.pop();
  }
  return kept;
}

function isSameAxis(a: Axis, b: Axis): boolean {
  return a.kind === b.kind && a.categories.length === b.categories.length;
}

/** A new category moves the old ones along their axis, and a 13th value cuts a numeric factor. */
function agree(batches: Batch[], binding: Binding): boolean {
  const [first, last] = [batches[0], batches[batches.length - 1]];
  const keepsItsLevels = binding.factors.every(({ levels, edges }, i) => {
    const { kind } = first.factors[i];
    if (last.factors[i].kind !== kind) return false;
    if (kind === "category" || levels || edges) return true;
    const labels = new Set(batches.flatMap((batch) => batch.factors[i].labels));
    return !last.factors[i].edges && labels.size <= MOST_NUMERIC_LEVELS;
  });
  const keepsItsAxes = isSameAxis(first.x, last.x) && isSameAxis(first.y, last.y);
  return keepsItsLevels && keepsItsAxes && first.zKind === last.zKind;
}

/** The batches of all rows up to `last`; undefined if they must be bound afresh. */
export async function grow(
  earlier: Batch[],
  last: Segment,
  binding: Binding,
  job: Job,
): Promise<Batch[] | undefined> {
  if (endOf(earlier[earlier.length - 1]) === endOf(last)) return earlier;
  if (!isRowWise(binding, earlier)) return undefined;
  const kept = keptOf(earlier, endOf(last));
  const start = endOf(kept[kept.length - 1]);
  const onSameAxes = {
    ...binding,
    x: { ...binding.x, levels: kept[0].x.categories },
    y: { ...binding.y, levels: kept[0].y.categories },
  };
  const batches = [...kept, await bindBatch(tableFrom(last, start), start, onSameAxes, job)];
  return agree(batches, binding) ? batches : undefined;
}
