/** The worker that parses a file off the main thread. worker-client.ts is the other end. */
import type { ErrorCode, Warning } from "../core/errors.js";
import { Job } from "../core/job.js";
import type { ParseOptions, ReadProgress } from "./options.js";
import { parse, toReadError } from "./parse.js";
import type { ByteStream, CodedValue, ParsedColumn } from "./reading.js";
import { openBlob } from "./source.js";

/** How often the worker says that it is alive. The page allows it ten seconds of silence. */
const BEAT_MS = 1000;

/**
 * Without a blob, the worker asks for the bytes: a block at a time, where no bytes mean the end,
 * and also by slices if the input is seekable, which `byteLength` tells.
 */
export type ToWorker =
  | { type: "start"; options: ParseOptions; blob?: Blob; size?: number; byteLength?: number }
  | { type: "block"; bytes?: Uint8Array }
  | { type: "slice"; id: number; buffer: ArrayBuffer }
  | { type: "next" };

/** The levels of a column follow it in batches, each of which is quick to receive. */
export type FromWorker =
  | { type: "ready" }
  | { type: "beat" }
  | { type: "pull" }
  | { type: "seek"; id: number; start: number; end?: number }
  | { type: "progress"; progress: ReadProgress }
  | { type: "column"; column: ParsedColumn }
  | { type: "levels"; levels: CodedValue[] }
  /** In the package a worker holds one format's reader, and says this in place of loading another. */
  | { type: "lacks"; reader: string }
  | { type: "done"; warnings: Warning[] }
  | { type: "failed"; code: ErrorCode; message: string };

const LEVELS_A_MESSAGE = 20_000;

function send(message: FromWorker, transfer: Transferable[] = []): void {
  self.postMessage(message, { transfer });
}

/** Slices are asked for several at a time, and all else one at a time. */
const awaitedSlices = new Map<number, (buffer: ArrayBuffer) => void>();
let slicesAsked = 0;
let onAnswer: (answer: ToWorker) => void;

self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data.type !== "slice") return onAnswer(data);
  awaitedSlices.get(data.id)?.(data.buffer);
  awaitedSlices.delete(data.id);
};

function ask(message: FromWorker): Promise<ToWorker> {
  send(message);
  return new Promise((resolve) => (onAnswer = resolve));
}

/** A slice that the page cannot get is never answered: the page fails, and ends the worker. */
function slice(start: number, end?: number): Promise<ArrayBuffer> {
  const id = slicesAsked++;
  send({ type: "seek", id, start, end });
  return new Promise((resolve) => awaitedSlices.set(id, resolve));
}

async function* pullBlocks(): ByteStream {
  for (;;) {
    const answer = await ask({ type: "pull" });
    if (answer.type !== "block" || !answer.bytes) return;
    yield answer.bytes;
  }
}

async function sendColumn(column: ParsedColumn): Promise<void> {
  if (column.kind !== "coded") return send({ type: "column", column }, [column.values.buffer]);
  send({ type: "column", column: { ...column, levels: [] } }, [column.codes.buffer]);
  for (let start = 0; start < column.levels.length; start += LEVELS_A_MESSAGE) {
    await ask({ type: "levels", levels: column.levels.slice(start, start + LEVELS_A_MESSAGE) });
  }
}

async function serve(): Promise<void> {
  const request = await ask({ type: "ready" });
  if (request.type !== "start") return;
  const { options, blob, size, byteLength } = request;
  const seekable = byteLength === undefined ? undefined : { byteLength, slice };
  const input = blob ? openBlob(blob) : { blocks: pullBlocks(), size, seekable };
  const { columns, warnings } = await parse(input, { options, job: new Job() }, (progress) =>
    send({ type: "progress", progress }),
  );
  for (const column of columns) await sendColumn(column);
  send({ type: "done", warnings });
}

setInterval(() => send({ type: "beat" }), BEAT_MS);
serve().catch((error: unknown) => {
  const { code, message } = toReadError(error);
  send({ type: "failed", code, message });
});
