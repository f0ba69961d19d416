/** Binds one run of the data's rows: evaluates the terms, drops the unusable, and makes chunks. */
import type { Job } from "../core/job.js";
import { sum } from "../core/numbers.js";
import { Scope } from "../core/scope.js";
import { run, type Steps } from "../core/steps.js";
import type { Column, ColumnKind, Floats, NumberColumn, Table } from "../data/column.js";
import { numbersOf } from "../data/convert.js";
import type { Term } from "../formula/expression.js";
import type { Chunk } from "../grid/backend.js";
import type { Binding, FactorBinding } from "../grid/source.js";
import type { Axis } from "../scale/axis.js";
import { surveyAxis, type Positions } from "./axes.js";
import { evaluate } from "./columns.js";
import type { Levels } from "./factors.js";
import type { Partition } from "./partition.js";
import { rangeOf, Usable } from "./usable.js";

/** The rows that a batch has of one part. */
export interface Piece {
  batch: Batch;
  /** A level of each factor. */
  labels: string[];
  chunk: Chunk;
  /** Each row's place in the batch; absent if the chunk is the whole batch. */
  places?: Uint32Array;
}

/** Row sets share batches, so that an append redoes none of the earlier work. */
export interface Batch {
  /** Its first row's place in the data. */
  start: number;
  table: Table;
  x: Axis;
  y: Axis;
  zKind?: ColumnKind;
  labels?: { x: string; y: string };
  factors: Levels[];
  pieces: Piece[];
  dropped: number;
  /** How many row sets use it. The last to go closes its chunks' scopes. */
  holders: number;
}

function* numbers(term: Term | undefined, table: Table): Steps<NumberColumn | undefined> {
  return term && numbersOf(yield* evaluate(term, table), term.label);
}

function* finished(axis: Positions | Steps<Positions>): Steps<Positions> {
  return "axis" in axis ? axis : yield* axis;
}

function* surveyFactor(column: Column, { edges }: FactorBinding, usable: Usable): Steps {
  if (column.kind === "category") yield* usable.requireCodes(column.codes);
  else yield* usable.requireNumbers(column.values, edges && [edges[0], edges[edges.length - 1]]);
}

interface Survey {
  x: Positions;
  y: Positions;
  z?: NumberColumn;
  weights?: NumberColumn;
  factors: Column[];
  labels: Batch["labels"];
  usable: Usable;
}

function* survey(table: Table, binding: Binding): Steps<Survey> {
  const usable = new Usable(table.length);
  const converted = binding.convert?.(table);
  const xColumn = converted?.x ?? (yield* evaluate(binding.x.term, table));
  const yColumn = converted?.y ?? (yield* evaluate(binding.y.term, table));
  const xSurvey = yield* surveyAxis(xColumn, binding.x, usable);
  const ySurvey = yield* surveyAxis(yColumn, binding.y, usable);
  const z = yield* numbers(binding.z, table);
  if (z) yield* usable.requireNumbers(z.values);
  const weights = yield* numbers(binding.weights, table);
  if (weights) yield* usable.requireNumbers(weights.values, [0, Number.MAX_VALUE]);
  const factors: Column[] = [];
  for (const factor of binding.factors) {
    const column = yield* evaluate(factor.term, table);
    yield* surveyFactor(column, factor, usable);
    factors.push(column);
  }
  const x = yield* finished(xSurvey);
  const y = yield* finished(ySurvey);
  const labels = converted && { x: converted.xlab, y: converted.ylab };
  return { x, y, z, weights, factors, labels, usable };
}

async function sortIntoParts({ usable, factors }: Survey, binding: Binding, job: Job) {
  if (factors.length === 0 && !usable.mask) {
    return { factors: [], parts: [{ labels: [], start: 0, end: usable.length }] };
  }
  const { partition } = await import("./partition.js");
  return run(partition(usable, factors, binding.factors), job);
}

function* piecesOf(batch: Batch, { x, y, z, weights }: Survey, sorted: Partition): Steps<Piece[]> {
  const { arrange, places } = sorted;
  const columns: (Floats | undefined)[] = [];
  for (const column of [x, y, z, weights]) {
    columns.push(column && arrange ? yield* arrange(column.values) : column?.values);
  }
  const pieces: Piece[] = [];
  for (const { labels, start, end } of sorted.parts.filter((part) => part.start < part.end)) {
    const own = columns.map((values) => values?.subarray(start, end));
    const [xOwn, yOwn] = own as Floats[];
    const chunk: Chunk = {
      length: end - start,
      x: xOwn,
      y: yOwn,
      z: own[2],
      weights: own[3],
      xRange: (!places && x.range) || (yield* rangeOf(xOwn)),
      yRange: (!places && y.range) || (yield* rangeOf(yOwn)),
      scope: new Scope(),
    };
    pieces.push({ batch, labels, chunk, places: places?.subarray(start, end) });
    yield;
  }
  return pieces;
}

export async function bindBatch(
  table: Table,
  start: number,
  binding: Binding,
  job: Job,
): Promise<Batch> {
  const surveyed = await run(survey(table, binding), job);
  job.onProgress(0.4);
  const sorted: Partition = await sortIntoParts(surveyed, binding, job);
  job.onProgress(0.7);
  const { x, y, z, labels } = surveyed;
  const batch: Batch = {
    start,
    table,
    x: x.axis,
    y: y.axis,
    zKind: z?.kind,
    labels,
    factors: sorted.factors,
    pieces: [],
    dropped: table.length - sum(sorted.parts.map((part) => part.end - part.start)),
    holders: 0,
  };
  batch.pieces = await run(piecesOf(batch, surveyed, sorted), job);
  return batch;
}

/** Keeps the chunks of a batch open until the returned function is called. */
export function retainBatch(batch: Batch): () => void {
  batch.holders++;
  return () => {
    if (--batch.holders > 0) return;
    for (const { chunk } of batch.pieces) chunk.scope.close();
  };
}
