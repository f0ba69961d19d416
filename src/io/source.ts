/** Opens whatever `readTable` is given as a stream of bytes. */
import type { FileHandle } from "node:fs/promises";
import { messageOf, PlotError } from "../core/errors.js";
import type { Scope } from "../core/scope.js";
import { inSmallBlocks, BLOCK_BYTES, seekableBytes, seekableInput } from "./byte-stream.js";
import { RangedFile } from "./ranges.js";
import { badFile, type ByteStream, type Input } from "./reading.js";

/** A string is an address, or in Node a path. */
export type TableSource =
  string | URL | Blob | Response | ArrayBuffer | ArrayBufferView | ReadableStream<Uint8Array>;

export type Source = TableSource | RangedFile;

/**
 * Sources are told apart by their tags, since `instanceof` fails on an object from another frame.
 */
const tagOf = (value: unknown) => Object.prototype.toString.call(value).slice(8, -1);

export const isBlob = (value: unknown): value is Blob => /^(Blob|File)$/.test(tagOf(value));
const isBuffer = (value: unknown): value is ArrayBuffer => /ArrayBuffer$/.test(tagOf(value));
const isResponse = (value: unknown): value is Response => tagOf(value) === "Response";
const isStream = (value: unknown): value is ReadableStream => tagOf(value) === "ReadableStream";
const isUrl = (value: unknown): value is URL => tagOf(value) === "URL";

export const canReopen = (source: Source) => !isResponse(source) && !isStream(source);

function badSource(problem: string): PlotError {
  const cure = "Pass a URL, a File, a Blob, a Response, bytes or a ReadableStream of bytes.";
  return new PlotError("bad-data", `${problem} ${cure}`);
}

function downloadFailed(problem: string, cause?: unknown): PlotError {
  return new PlotError("download-failed", problem, { cause });
}

/** An address as messages show it: without its password and query, which may hold secrets. */
function shown(address: string): string {
  return address
    .replace(/\/\/[^/]*@/, "//")
    .replace(/[?#].*/s, "")
    .slice(0, 200);
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

function streamBlocks(stream: ReadableStream<unknown>, scope: Scope): ByteStream {
  if (stream.locked) throw badSource("The stream has been read already.");
  const reader = stream.getReader();
  // A stream that has failed refuses to be cancelled, and that failure is reported by `read`.
  scope.defer(() => void reader.cancel().catch(() => undefined));

  async function* read(): ByteStream {
    for (let loaded = 0; ;) {
      const { done, value } = await reader.read().catch((error: unknown) => {
        const problem = `The data was cut off after ${loaded} bytes (${messageOf(error)}).`;
        throw downloadFailed(`${problem} Check the connection and try again.`, error);
      });
      if (done) return;
      if (!ArrayBuffer.isView(value)) throw badSource("The stream does not hold bytes.");
      loaded += value.byteLength;
      yield bytesOf(value);
    }
  }
  return read();
}

async function* expectLength(blocks: ByteStream, size: number): ByteStream {
  let loaded = 0;
  for await (const block of blocks) {
    loaded += block.length;
    yield block;
  }
  if (loaded >= size) return;
  throw downloadFailed(`The download was cut off after ${loaded} of ${size} bytes. Try again.`);
}

function openResponse(response: Response, scope: Scope): Input {
  if (response.bodyUsed) throw badSource("The Response has been read already.");
  const blocks = response.body ? streamBlocks(response.body, scope) : inSmallBlocks([]);
  if (!response.ok) {
    const status = `${response.status} ${response.statusText}`.trim();
    const file = shown(response.url) || "the file";
    throw downloadFailed(`The server answered ${status} for ${file}. Check the address.`);
  }
  const size = Number(response.headers.get("content-length"));
  // With a content encoding, the length is that of other bytes than those that arrive here.
  if (!(size > 0) || response.headers.has("content-encoding")) return { blocks };
  // Another origin's content encoding is hidden, so that there the length is only a guide.
  return { blocks: response.type === "cors" ? blocks : expectLength(blocks, size), size };
}

async function download(address: string, scope: Scope): Promise<Input> {
  const controller = new AbortController();
  scope.defer(() => controller.abort());
  const response = await fetch(address, { signal: controller.signal }).catch((error: unknown) => {
    const reason = messageOf(error).replaceAll(address, shown(address));
    const cure = "Check the address, the connection and, for another site, its CORS headers.";
    throw downloadFailed(`Could not fetch ${shown(address)} (${reason}). ${cure}`, error);
  });
  return openResponse(response, scope);
}

/** Whether an address is fetched, and not opened as a file. */
function isRemote(address: string): boolean {
  const hasFiles = globalThis.process?.versions?.node !== undefined;
  const hasScheme = /^([a-z][a-z\d+.-]+:\/\/|data:|blob:)/i.test(address);
  return !hasFiles || (hasScheme && !/^file:/i.test(address));
}

/** The address of a source that lies on a server. */
export function serverAddressOf(source: TableSource): string | undefined {
  if (typeof source !== "string" && !isUrl(source)) return undefined;
  const address = String(source);
  return isRemote(address) && !/^(data|blob):|[\r\n]/i.test(address) ? address : undefined;
}

async function openAddress(address: string, scope: Scope): Promise<Input> {
  if (/[\r\n]/.test(address.trim())) {
    throw badSource(
      "A string is taken as an address: wrap the text of a file in new Blob([text]).",
    );
  }
  return isRemote(address) ? download(address, scope) : openLocalFile(address, scope);
}

export function openBlob(blob: Blob): Input {
  const slice = (start: number, end?: number) =>
    blob
      .slice(start, end)
      .arrayBuffer()
      .catch((error: unknown) => {
        const cure = "If it has changed or moved, choose it again.";
        throw badFile(`The file could not be read (${messageOf(error)}). ${cure}`, error);
      });
  return seekableInput({ byteLength: blob.size, slice });
}

/** Closing `scope` ends the download, or closes the file. */
export async function openSource(source: Source, scope: Scope): Promise<Input> {
  if (source instanceof RangedFile) return source.open();
  if (typeof source === "string" || isUrl(source)) return openAddress(String(source), scope);
  if (isBlob(source)) return openBlob(source);
  if (isResponse(source)) return openResponse(source, scope);
  if (isStream(source)) return { blocks: streamBlocks(source, scope) };
  if (!isBuffer(source) && !ArrayBuffer.isView(source)) {
    throw badSource(`readTable cannot read this ${tagOf(source).toLowerCase()}.`);
  }
  const bytes = isBuffer(source) ? new Uint8Array(source) : bytesOf(source);
  return { blocks: inSmallBlocks([bytes]), size: bytes.length, seekable: seekableBytes(bytes) };
}

const REASONS = new Map([
  ["ENOENT", "there is no such file"],
  ["EACCES", "permission is denied"],
  ["EISDIR", "it is a folder"],
]);

/** The name is built at run time, so that bundlers for the browser leave it alone. */
function loadFileSystem(): Promise<typeof import("node:fs/promises")> {
  const name = ["node:fs", "promises"].join("/");
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

async function readRange(file: FileHandle, start: number, end: number): Promise<ArrayBuffer> {
  const bytes = new Uint8Array(end - start);
  for (let held = 0; held < bytes.length;) {
    const length = Math.min(bytes.length - held, 2 ** 30);
    const { bytesRead } = await file.read(bytes, held, length, start + held);
    if (bytesRead === 0) throw new Error("it shrank while it was read");
    held += bytesRead;
  }
  return bytes.buffer;
}

/** Opens a path or a file: URL in Node. */
async function openLocalFile(address: string, scope: Scope): Promise<Input> {
  function fail(error: NodeJS.ErrnoException): never {
    const reason = REASONS.get(error.code ?? "") ?? messageOf(error);
    throw badFile(`Cannot read "${address}": ${reason}. Check the path.`, error);
  }

  const { open } = await loadFileSystem();
  const file = await open(/^file:/i.test(address) ? new URL(address) : address).catch(fail);
  scope.defer(() => void file.close().catch(() => undefined));

  async function* readPipe(): ByteStream {
    for (;;) {
      const { buffer, bytesRead } = await file.read(new Uint8Array(BLOCK_BYTES)).catch(fail);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  }

  const stats = await file.stat();
  if (!stats.isFile()) return { blocks: readPipe() };
  return seekableInput({
    byteLength: stats.size,
    slice: (start, end = stats.size) =>
      readRange(file, start, Math.min(end, stats.size)).catch(fail),
  });
}
