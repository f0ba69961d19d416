/** Puts a batch on the GPU: its rows sorted into slabs, and a filter as the shaders take it. */
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { sizesToStarts, sum } from "../core/numbers.js";
import type { Scope } from "../core/scope.js";
import { inRuns, Resumable, run, type Steps } from "../core/steps.js";
import type { Device } from "../gl/device.js";
import { sortIntoSlabs, type RowsByPart, type SortedRows } from "../gpu/slabs.js";
import { MOST_INTERVALS, MOST_TESTS, Upload, type IntervalTest } from "../gpu/upload.js";
import type { RowTest } from "../grid/source.js";
import { listByPart, type Batch } from "./batch.js";
import type { Filter } from "./filter.js";

/** The order outlasts a lost context, which the textures do not. */
const orders = new WeakMap<Batch, Resumable<SortedRows>>();
const uploads = new WeakMap<Batch, Upload>();

function listInOrder(places: Uint32Array, start: number, end: number): void {
  for (let row = start; row < end; row++) places[row] = row;
}

/** Takes the parts from whichever form the CPU has them in, so that it need not sort for the GPU. */
function* rowsByPart({ headers, unsorted, chunks }: Batch): Steps<RowsByPart> {
  const sizes = headers.map(({ length }) => length);
  const starts = new Uint32Array(sizes);
  const places = new Uint32Array(sizesToStarts(starts));
  if (unsorted) {
    yield* listByPart(unsorted, starts, places);
  } else if (chunks.result?.[0]?.places) {
    for (const [part, chunk] of chunks.result.entries()) {
      places.set(chunk.places!, starts[part]);
      yield;
    }
  } else {
    yield* inRuns(places.length, (start, end) => listInOrder(places, start, end));
  }
  return { places, sizes };
}

/** Every `stride`-th row of each part. */
function sampleOf({ places, sizes }: RowsByPart, stride: number): RowsByPart {
  const sampled = sizes.map((size) => Math.ceil(size / stride));
  const sample = new Uint32Array(sum(sampled));
  let [start, filled] = [0, 0];
  for (const size of sizes) {
    for (let row = 0; row < size; row += stride) sample[filled++] = places[start + row];
    start += size;
  }
  return { places: sample, sizes: sampled };
}

function* sorted(batch: Batch, stride: number): Steps<SortedRows> {
  const rows = yield* rowsByPart(batch);
  return yield* sortIntoSlabs(batch.columns, stride > 1 ? sampleOf(rows, stride) : rows);
}

export function knownUpload(batch: Batch, device: Device): Upload | undefined {
  const upload = uploads.get(batch);
  return upload?.device === device ? upload : undefined;
}

/** The batch's textures on this device. The first call sorts its rows. */
export async function uploadOf(batch: Batch, device: Device, job: Job): Promise<Upload> {
  const sorting = getOrInsert(orders, batch, () => new Resumable(() => sorted(batch, 1)));
  const order = await sorting.finish(job);
  if (!knownUpload(batch, device)) {
    uploads.set(batch, new Upload(device, order, batch.scope, () => batch.holders));
  }
  return uploads.get(batch)!;
}

/** Textures for every `stride`-th row of the batch, which last as long as `scope`. */
export async function uploadOfSample(
  batch: Batch,
  device: Device,
  stride: number,
  job: Job,
  scope: Scope,
): Promise<Upload> {
  return new Upload(device, await run(sorted(batch, stride), job), scope);
}

/** The tests that the shaders can apply themselves, and a filter of the rest, which needs a mask. */
export function* splitFilter(
  filter: Filter | undefined,
  batch: Batch,
): Steps<{ tests: IntervalTest[]; rest?: Filter }> {
  if (!filter) return { tests: [] };
  const tests: IntervalTest[] = [];
  const others: RowTest[] = [];
  for (const test of filter.tests) {
    const found = tests.length < MOST_TESTS ? yield* filter.intervalsOf(test, batch) : undefined;
    const isList = found !== undefined && ("in" in test || found.intervals.length > 1);
    if (found && found.intervals.length <= MOST_INTERVALS) tests.push({ ...found, isList });
    else others.push(test);
  }
  return { tests, rest: others.length > 0 ? filter.withOnly(others) : undefined };
}
