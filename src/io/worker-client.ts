/** Has a worker parse a file, and hands the work back to the page if the worker cannot or dies. */
import { messageOf, PlotError } from "../core/errors.js";
import type { Scope } from "../core/scope.js";
import { inSmallBlocks } from "./byte-stream.js";
import type { ParseOptions, ReadProgress } from "./options.js";
import type { ByteStream, Input, Parsed, ParsedColumn } from "./reading.js";
import { canReopen, isBlob, openSource, type Source } from "./source.js";
import { startWorker } from "./worker-start.js";
import type { FromWorker, ToWorker } from "./worker.js";

/** A worker can die without an event. One that is silent for this long is taken for dead. */
const LONGEST_SILENCE_SECONDS = 10;
/** How much of a source that cannot be opened twice is kept, in case the worker dies. */
const REPLAY_BYTES = 2 ** 26;
const MESSAGE_BYTES = 2 ** 21;

export interface Task {
  options: ParseOptions;
  onProgress(progress: ReadProgress): void;
  scope: Scope;
}

/** A worker ends with the table, or by naming the reader that it lacks, or is lost for a cause. */
type Outcome = { parsed: Parsed } | { lacks: string } | { lost: string };

/** Hands out the blocks of an input, and keeps the first ones so that the page can start again. */
class Feed {
  private readonly iterator: AsyncIterator<Uint8Array>;
  private kept: Promise<IteratorResult<Uint8Array>>[] = [];
  private handedOut = 0;

  constructor(readonly input: Input) {
    this.iterator = inSmallBlocks(input.blocks, MESSAGE_BYTES)[Symbol.asyncIterator]();
  }

  async next(): Promise<Uint8Array | undefined> {
    const pending = this.iterator.next();
    if (this.handedOut <= REPLAY_BYTES) this.kept.push(pending);
    else this.kept = [];
    const { done, value } = await pending;
    if (done) return undefined;
    this.handedOut += value.length;
    return value;
  }

  get canReplay(): boolean {
    return this.handedOut <= REPLAY_BYTES;
  }

  /** The input from its first byte again. */
  rewound(): Input {
    return { ...this.input, blocks: this.replay() };
  }

  private async *replay(): ByteStream {
    for await (const { done, value } of this.kept.splice(0)) if (!done) yield value;
    yield* { [Symbol.asyncIterator]: () => this.iterator };
  }
}

/** `from` is a blob that the worker reads itself, or a feed. */
function converse(worker: Worker, from: Blob | Feed, task: Task): Promise<Outcome> {
  const columns: ParsedColumn[] = [];
  const send = (message: ToWorker, transfer: Transferable[] = []) =>
    worker.postMessage(message, transfer);

  return new Promise((resolve, reject) => {
    const giveUp = (cause: string) => resolve({ lost: cause });
    // Seconds are counted by a timer, not by the clock, so a page that slept does not blame the worker.
    let silentSeconds = 0;
    const timer = setInterval(() => {
      if (++silentSeconds >= LONGEST_SILENCE_SECONDS) giveUp("it fell silent");
    }, 1000);
    task.scope.defer(() => {
      clearInterval(timer);
      giveUp("reading was cancelled");
    });

    async function handle(message: FromWorker): Promise<void> {
      silentSeconds = 0;
      switch (message.type) {
        case "ready": {
          // The options are copied through JSON, since a framework's proxies cannot be cloned.
          const options: ParseOptions = JSON.parse(JSON.stringify(task.options));
          if (!(from instanceof Feed)) return send({ type: "start", options, blob: from });
          const { size, seekable } = from.input;
          return send({ type: "start", options, size, byteLength: seekable?.byteLength });
        }
        case "pull": {
          const block = from instanceof Feed ? await from.next() : undefined;
          // A copy is moved, so that the caller's bytes stay whole.
          const bytes = block && new Uint8Array(block);
          return send({ type: "block", bytes }, bytes && [bytes.buffer]);
        }
        case "seek": {
          // Only a feed whose input is seekable is asked this.
          const buffer = await (from as Feed).input.seekable!.slice(message.start, message.end);
          return send({ type: "slice", id: message.id, buffer });
        }
        case "progress":
          return task.onProgress(message.progress);
        case "column":
          return void columns.push(message.column);
        case "levels": {
          const column = columns[columns.length - 1];
          if (column.kind === "coded") column.levels.push(...message.levels);
          return send({ type: "next" });
        }
        case "done":
          return resolve({ parsed: { columns, warnings: message.warnings } });
        case "lacks":
          return resolve({ lacks: message.reader });
        case "failed":
          // The file is not at fault. The page may be allowed to load a reader that the worker is not.
          if (message.code === "internal" || message.code === "download-failed") {
            return giveUp(message.message);
          }
          throw new PlotError(message.code, message.message);
      }
    }

    worker.onmessage = ({ data }) => handle(data).catch(reject);
    worker.onmessageerror = () => giveUp("its message could not be read");
    worker.onerror = (event) => {
      event.preventDefault();
      giveUp(event.message || "it did not start");
    };
  });
}

async function runWorker(from: Blob | Feed, task: Task, reader?: string): Promise<Outcome> {
  let worker: Worker;
  try {
    worker = await startWorker(reader);
  } catch (error) {
    return { lost: messageOf(error) };
  }
  return converse(worker, from, task).finally(() => worker.terminate());
}

let hasReportedLoss = false;

/** The table is whole all the same, so this is for the page's developer, who is told once. */
function reportLoss(cause: string): void {
  if (hasReportedLoss) return;
  hasReportedLoss = true;
  const problem = `The worker that reads files failed (${cause}), so the main thread reads instead.`;
  const cure = "If the page has a Content Security Policy, add blob: to its worker-src.";
  console.warn(`trellis-gl: ${problem} ${cure}`);
}

/**
 * Parses off the main thread if it can. If not, `parsed` is absent, and the caller parses `input`,
 * or where that is absent too, opens the source anew.
 */
export async function parseInWorker(
  source: Source,
  task: Task,
): Promise<{ parsed?: Parsed; input?: Input }> {
  if (typeof Worker !== "function" || typeof document === "undefined") return {};

  let from = isBlob(source) ? source : new Feed(await openSource(source, task.scope));
  let outcome = await runWorker(from, task);
  if ("lacks" in outcome) {
    // The worker has seen only the head of the file, which a feed still has.
    if (from instanceof Feed) from = new Feed(from.rewound());
    outcome = await runWorker(from, task, outcome.lacks);
  }
  if ("parsed" in outcome) return outcome;
  if ("lost" in outcome && !task.scope.closed) reportLoss(outcome.lost);

  if (!(from instanceof Feed)) return {};
  if (from.canReplay) return { input: from.rewound() };
  if (canReopen(source)) return {};
  const cure = "Pass a URL or a File, which can be read again, or read fewer columns.";
  throw new PlotError("download-failed", `The worker died far into the stream. ${cure}`);
}
