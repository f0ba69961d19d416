/**
 * Decompresses gzip through fflate. A file may have several members, as `cat a.gz b.gz` and bgzip
 * write it, and a browser's own DecompressionStream reads only the first.
 */
import { Gunzip } from "fflate";
import { messageOf } from "../core/errors.js";
import { checkLimit } from "../core/limits.js";
import { inSmallBlocks, joinBytes } from "./byte-stream.js";
import { addToCrc } from "./crc32.js";
import { FILE_LIMITS } from "./limits.js";
import { badFile, type ByteStream } from "./reading.js";

/** Deflate expands at most 1,032 times, so one block gives at most 33 MiB. */
const GZIP_BLOCK_BYTES = 2 ** 15;
const TRAILER_BYTES = 8;
const MEMBER_START = 0x1f;

/** Each member ends with a trailer: the checksum and length of its data. fflate checks neither. */
class CheckedGunzip {
  /** The bytes that have gone in. */
  packed = 0;
  /** Set once only padding is left, which gzip itself ignores too. */
  hasEnded = false;
  private readonly gunzip = new Gunzip((data) => this.take(data));
  private output: Uint8Array[] = [];
  /** The last blocks that went in. A trailer lies in these when its member is known to have ended. */
  private recent: Uint8Array[] = [];
  private crc = 0;
  private length = 0;

  constructor() {
    this.gunzip.onmember = (start) => {
      const input = joinBytes(this.recent);
      const end = input.length - (this.packed - start);
      if (!this.isTrailer(input, end)) throw new Error("a checksum is wrong");
      this.crc = this.length = 0;
    };
  }

  push(block: Uint8Array): Uint8Array[] {
    this.packed += block.length;
    this.recent.push(block);
    let held = this.recent.reduce((sum, { length }) => sum + length, 0);
    while (held - this.recent[0].length > 4 * GZIP_BLOCK_BYTES) held -= this.recent.shift()!.length;
    try {
      this.gunzip.push(block);
    } catch (error) {
      // fflate takes whatever follows a member for another one.
      if (!this.isWhole()) throw damaged(error);
      this.hasEnded = true;
    }
    return this.output.splice(0);
  }

  /** Whether the last member's trailer has come, and no other member starts after it. */
  isWhole(): boolean {
    const input = joinBytes(this.recent);
    for (let end = input.length; end >= TRAILER_BYTES; end--) {
      if (this.isTrailer(input, end)) return input[end] !== MEMBER_START;
    }
    return false;
  }

  private take(data: Uint8Array): void {
    this.crc = addToCrc(this.crc, data);
    this.length = (this.length + data.length) | 0;
    this.output.push(data);
  }

  private isTrailer({ buffer }: Uint8Array, end: number): boolean {
    if (end < TRAILER_BYTES) return false;
    const trailer = new DataView(buffer, end - TRAILER_BYTES, TRAILER_BYTES);
    return trailer.getInt32(0, true) === this.crc && trailer.getInt32(4, true) === this.length;
  }
}

function damaged(cause: unknown): Error {
  const problem = `The gzip file is cut off or damaged (${messageOf(cause)}).`;
  return badFile(`${problem} Fetch it again, or decompress it first.`, cause);
}

function checkExpansion(packed: number, unpacked: number): void {
  const limit = Math.max(FILE_LIMITS.gzipAllowance, packed * FILE_LIMITS.gzipRatio);
  const cure = `The file expands over ${FILE_LIMITS.gzipRatio} times. If you trust it, decompress it first.`;
  checkLimit(unpacked, limit, "decompressed bytes", cure);
}

export async function* gunzip(blocks: ByteStream): ByteStream {
  const members = new CheckedGunzip();
  let unpacked = 0;
  for await (const block of inSmallBlocks(blocks, GZIP_BLOCK_BYTES)) {
    for (const data of members.push(block)) {
      unpacked += data.length;
      checkExpansion(members.packed, unpacked);
      yield data;
    }
    if (members.hasEnded) return;
  }
  if (!members.isWhole()) throw damaged("its checksum is absent or wrong");
}
