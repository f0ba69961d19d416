/** Exact bins on the CPU, of every statistic. */
import type { Job } from "../core/job.js";
import { run } from "../core/steps.js";
import { binValues } from "../cpu/bin-values.js";
import { binUnsorted, finishedBins } from "../cpu/bin.js";
import { inView } from "../cpu/summary.js";
import { areSameCells, boundsOf } from "../grid/cells.js";
import type { Subset } from "../grid/chunk.js";
import { isMerging, type Answer, type Bins, type RequestOf } from "../grid/requests.js";
import type { Query } from "../grid/source.js";
import type { ChunkHeader } from "./batch.js";

export async function exactBins(
  rows: Subset[],
  request: RequestOf<"bins">,
  job: Job,
): Promise<Bins> {
  const { statistic } = request;
  const occupied = rows.filter((subset) => subset.rows > 0);
  if (isMerging(statistic)) return run(finishedBins(occupied, { ...request, statistic }), job);
  const visible = await run(inView(rows, boundsOf(request.cells)), job);
  return run(binValues(visible, { ...request, statistic }), job);
}

function areAlike(a: RequestOf<"bins">, b: RequestOf<"bins">): boolean {
  return a.statistic === b.statistic && a.minCount === b.minCount && areSameCells(a.cells, b.cells);
}

/**
 * A first picture of bins needs no copy of the rows in their parts, since one scan serves them all.
 * Undefined unless the queries ask every part for the same bins, and otherwise only for counts.
 * `headers` has one for each part, all in the same batch.
 */
export async function answerUnsorted(
  headers: ChunkHeader[],
  queries: Query[],
  job: Job,
): Promise<Answer[] | undefined> {
  const { unsorted } = headers[0].batch;
  const asked = queries.map(({ request }) => request).filter(({ kind }) => kind !== "count");
  const [first] = asked;
  if (!unsorted || asked.length !== headers.length || first.kind !== "bins") return undefined;
  const { statistic } = first;
  if (!isMerging(statistic) || (statistic !== "count" && !unsorted.z)) return undefined;
  if (!asked.every((other) => other.kind === "bins" && areAlike(first, other))) return undefined;

  const bins = await run(binUnsorted(unsorted, headers.length, { ...first, statistic }), job);
  return queries.map(({ part, request }) => {
    const { index, length } = headers[part];
    return request.kind === "count" ? length : bins[index];
  });
}
