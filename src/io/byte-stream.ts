/**
 * A file's bytes travel as a stream of blocks, so that a large file is never held whole. These
 * functions cut, look into and gather such a stream.
 */
import { checkLimit } from "../core/limits.js";
import { FILE_LIMITS } from "./limits.js";
import type { ByteStream, Input, Seekable } from "./reading.js";

/** A block of this size takes a few milliseconds to parse, so the page stays responsive. */
export const BLOCK_BYTES = 2 ** 17;
/** How much is asked of a disk at a time. */
const READ_BYTES = 2 ** 20;

export function joinBytes(blocks: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(blocks.reduce((sum, block) => sum + block.length, 0));
  let offset = 0;
  for (const block of blocks) {
    joined.set(block, offset);
    offset += block.length;
  }
  return joined;
}

export async function* inSmallBlocks(
  blocks: ByteStream | Uint8Array[],
  size = BLOCK_BYTES,
): ByteStream {
  for await (const block of blocks) {
    for (let start = 0; start < block.length; start += size) {
      yield block.subarray(start, start + size);
    }
  }
}

/** Gives at least the first `length` bytes, and a stream that starts again from the first byte. */
export async function peek(
  source: ByteStream,
  length: number,
): Promise<{ head: Uint8Array; blocks: ByteStream }> {
  const iterator = source[Symbol.asyncIterator]();
  const held: Uint8Array[] = [];
  for (let heldBytes = 0; heldBytes < length;) {
    const next = await iterator.next();
    if (next.done) break;
    held.push(next.value);
    heldBytes += next.value.length;
  }
  async function* again(): ByteStream {
    yield* held;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head: joinBytes(held), blocks: again() };
}

export async function* skipBytes(blocks: ByteStream, count: number): ByteStream {
  let left = count;
  for await (const block of blocks) {
    if (left < block.length) yield block.subarray(Math.max(left, 0));
    left -= block.length;
  }
}

export async function collect(blocks: ByteStream): Promise<Uint8Array<ArrayBuffer>> {
  const cure = "Save it as uncompressed Parquet and pass a File or a path, which is read in parts.";
  const held: Uint8Array[] = [];
  let length = 0;
  for await (const block of blocks) {
    length += block.length;
    checkLimit(length, FILE_LIMITS.binaryBytes, "bytes of a binary file", cure);
    held.push(block);
  }
  return joinBytes(held);
}

export function seekableBytes(bytes: Uint8Array): Seekable {
  // Not `slice`, which on a Node Buffer makes no copy.
  const slice = async (start: number, end?: number) =>
    new Uint8Array(bytes.subarray(start, end)).buffer;
  return { byteLength: bytes.length, slice };
}

export function seekableInput(seekable: Seekable): Input {
  const size = seekable.byteLength;
  async function* read(): ByteStream {
    for (let start = 0; start < size; start += READ_BYTES) {
      yield new Uint8Array(await seekable.slice(start, Math.min(start + READ_BYTES, size)));
    }
  }
  return { blocks: read(), size, seekable };
}
