/**
 * Reads a Parquet file at an address by HTTP ranges, so that only the wanted columns travel. Whatever
 * goes wrong here, the cure is the same: to download the file whole, which also names a true fault.
 */
import { PlotError } from "../core/errors.js";
import type { Scope } from "../core/scope.js";
import { SNIFF_BYTES, startsWith } from "./format.js";
import type { ByteStream, Input, Seekable } from "./reading.js";

/** An address that ends so is not worth a request to find out whether it is Parquet. */
const OTHER_FORMATS = /\.(csv|tsv|txt|json|jsonl|ndjson|gz|xlsx|xlsm|arrows?|feather)$/i;
const MAGIC = "PAR1";
/** The end of a footer lists where the last columns lie, so it changes with almost any edit. */
const TAIL_BYTES = 2 ** 12;
const STREAMED_BYTES = 2 ** 22;

/** The server stopped giving ranges, or the file changed between two of them. */
export class RangeFailure extends PlotError {
  constructor(cause?: unknown) {
    super("download-failed", "A part of the file could not be fetched. Try again.", { cause });
  }
}

/**
 * The request has no `If-Range`, for which another origin would have to be asked leave first. It
 * bypasses the cache, in which browsers make the ranges of one file wait for each other.
 */
function fetchRange(address: string, start: number, end: number, signal: AbortSignal) {
  const headers = { range: `bytes=${start}-${end - 1}` };
  return fetch(address, { headers, cache: "no-store", signal });
}

/** The ranges of an encoded answer are those of other bytes than the file's. */
function isRange({ status, headers }: Response, start: number): boolean {
  const stated = headers.get("content-range");
  const isEncoded = (headers.get("content-encoding") ?? "identity") !== "identity";
  return status === 206 && !isEncoded && (stated?.startsWith(`bytes ${start}-`) ?? true);
}

const sizeOf = ({ headers }: Response) => Number(headers.get("content-range")?.split("/")[1]);

/** What tells one version of the file from another. Another origin may hide all but the date. */
function versionOf(response: Response): string {
  const { headers } = response;
  return [headers.get("etag"), headers.get("last-modified"), sizeOf(response)].join();
}

export class RangedFile implements Seekable {
  /** The end of the file as it was first seen. */
  private tail?: Uint8Array;

  constructor(
    private readonly first: { address: string; response: Response; head: Uint8Array },
    readonly byteLength: number,
    private readonly signal: AbortSignal,
  ) {}

  open(): Input {
    return { blocks: this.stream(), size: this.byteLength, seekable: this };
  }

  async slice(start: number, end = this.byteLength): Promise<ArrayBuffer> {
    if (end <= start) return new ArrayBuffer(0);
    try {
      const response = await fetchRange(this.first.address, start, end, this.signal);
      const isSame = versionOf(response) === versionOf(this.first.response);
      if (!isRange(response, start) || !isSame) throw new Error("the answer is not that range");
      const buffer = await response.arrayBuffer();
      if (buffer.byteLength !== end - start) throw new Error("the range has another length");
      if (end === this.byteLength) this.noteTail(new Uint8Array(buffer).slice(-TAIL_BYTES));
      return buffer;
    } catch (error) {
      throw new RangeFailure(error);
    }
  }

  /** With no ETag to go by, looks at the end of the file again, and throws if it has changed. */
  async checkUnchanged(): Promise<void> {
    if (!this.tail || this.first.response.headers.has("etag")) return;
    await this.slice(this.byteLength - this.tail.length);
  }

  private noteTail(tail: Uint8Array): void {
    const known = (this.tail ??= tail);
    const isEnd = startsWith(tail.subarray(-MAGIC.length), MAGIC);
    if (!isEnd || known.some((byte, i) => byte !== tail[i])) throw new Error("it ends otherwise");
  }

  /** The Parquet reader takes only the head from here. */
  private async *stream(): ByteStream {
    const { head } = this.first;
    yield head;
    for (let start = head.length; start < this.byteLength; start += STREAMED_BYTES) {
      const end = Math.min(start + STREAMED_BYTES, this.byteLength);
      yield new Uint8Array(await this.slice(start, end));
    }
  }
}

/** Another origin hides `Content-Range` unless it is told to show it, but never the length. */
async function askSize(address: string, signal: AbortSignal): Promise<number> {
  const { ok, headers } = await fetch(address, { method: "HEAD", cache: "no-store", signal });
  return ok ? Number(headers.get("content-length")) : NaN;
}

/**
 * Asks for the head of a file. Gives a file to be read by ranges if it can be, and the whole answer
 * if the server sent that instead. Gives nothing if the file is still to be downloaded.
 */
export async function openRanges(
  address: string,
  scope: Scope,
): Promise<RangedFile | Response | Uint8Array | undefined> {
  if (OTHER_FORMATS.test(address.replace(/[?#].*/s, ""))) return undefined;
  const controller = new AbortController();
  const { signal } = controller;
  scope.defer(() => controller.abort());
  try {
    const response = await fetchRange(address, 0, SNIFF_BYTES, signal);
    if (response.status === 200) return response;
    if (!isRange(response, 0)) return undefined;
    const head = new Uint8Array(await response.arrayBuffer());
    if (head.length === sizeOf(response)) return head;
    if (!startsWith(head, MAGIC)) return undefined;
    const size = sizeOf(response) || (await askSize(address, signal));
    if (!(size > head.length)) return undefined;
    return new RangedFile({ address, response, head }, size, signal);
  } catch {
    return undefined;
  }
}
