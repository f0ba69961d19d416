/** Reads Arrow files and streams through flechette, which leaves decompression to its caller. */
import type { Table } from "@uwdata/flechette";
// The package's entry does not give the two halves of `tableFromIPC`. In Node it is another build,
// with codecs of its own, so all that runs comes from the sources.
import { createTable } from "@uwdata/flechette/src/decode/table-from-ipc.js";
import {
  CompressionType,
  Endianness,
  getCompressionCodec,
  setCompressionCodec,
} from "@uwdata/flechette/src/index.js";
import { checkLimit } from "../../core/limits.js";
import { checkBlockSize, checkCellsForSize, FILE_LIMITS } from "../limits.js";
import { badFile, distinctNames, type BinaryReading, type ParsedColumn } from "../reading.js";
import { describeField, isOrdered, isUuid } from "./arrow-fields.js";
import { decodeMessages, type Messages } from "./arrow-messages.js";
import { chooseColumns, TypedColumn } from "./typed-column.js";
import { decompressZstd } from "./zstd.js";

const LZ4_MAGIC = 0x184d2204;
const [HAS_DICTIONARY, HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [1, 8, 16];
const SHORTEST_MATCH = 4;

/** Expands a block into `output` from `start`, and gives where it ends. */
function expandBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let from = 0;
  let to = start;
  function lengthFrom(nibble: number): number {
    let length = nibble;
    // A nibble of 15 is followed by further bytes to add, up to one that is not 255.
    for (let hasMore = nibble === 15; hasMore; from++) {
      length += block[from];
      hasMore = block[from] === 255;
    }
    return length;
  }

  while (from < block.length) {
    const token = block[from++];
    const literals = lengthFrom(token >> 4);
    output.set(block.subarray(from, from + literals), to);
    from += literals;
    to += literals;
    if (from >= block.length) break;

    const distance = block[from++] | (block[from++] << 8);
    const end = to + lengthFrom(token & 15) + SHORTEST_MATCH;
    if (!(distance > 0 && distance <= to && end <= output.length)) throw new Error("bad LZ4 match");
    for (; to < end; to++) output[to] = output[to - distance];
  }
  return to;
}

/**
 * The LZ4 frame format, which is Feather's default. A block may copy from those before it, so the
 * decoder of single blocks that Parquet uses will not do.
 */
function decompressLz4Frame(input: Uint8Array, size: number): Uint8Array {
  const view = new DataView(input.buffer, input.byteOffset, input.byteLength);
  const flags = input[4];
  if (view.getUint32(0, true) !== LZ4_MAGIC || flags & HAS_DICTIONARY)
    throw new Error("bad LZ4 frame");
  const output = new Uint8Array(size);
  let from = flags & HAS_CONTENT_SIZE ? 15 : 7;
  let to = 0;
  for (let header; (header = view.getUint32(from, true)) !== 0;) {
    const block = input.subarray(from + 4, from + 4 + (header & 0x7fffffff));
    const isStored = header >>> 31 === 1;
    if (isStored) output.set(block, to);
    to = isStored ? to + block.length : expandBlock(block, output, to);
    from += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (to !== size) throw new Error("a block is not the size that it states");
  return output;
}

const BLOCK_ROWS = 2 ** 14;
const CODECS = [
  [CompressionType.LZ4_FRAME, decompressLz4Frame],
  [CompressionType.ZSTD, decompressZstd],
] as const;

interface DictionaryBatch {
  dictionary?: Iterable<unknown>;
}

/** The entries of a column's dictionaries. Its batches may share one, or each add to the last. */
function entriesOf(batches: readonly object[]): string[] {
  const dictionaries = new Set(batches.map((batch) => (batch as DictionaryBatch).dictionary));
  const entries = [...dictionaries].flatMap((dictionary) => Array.from(dictionary ?? []));
  return [...new Set(entries.filter((entry) => typeof entry === "string"))];
}

function uuidText(bytes: unknown): string | null {
  if (!(bytes instanceof Uint8Array)) return null;
  const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function readMessages(bytes: Uint8Array): Messages {
  const messages = decodeMessages(bytes);
  if (messages.schema?.endianness === Endianness.Big) {
    const problem = "The Arrow file is big-endian, which cannot be read.";
    throw badFile(`${problem} Save it as Parquet, or write it again on a little-endian machine.`);
  }
  // A dictionary may lie after the batches that use it, as polars puts it. Its place matters only
  // where a later one replaces it.
  const dictionaries = messages.dictionaries ?? [];
  const ids = dictionaries.filter(({ isDelta }) => !isDelta).map(({ id }) => id);
  const hasReplacements = new Set(ids).size < ids.length;
  return hasReplacements ? messages : { ...messages, dictsBeforeRecord: undefined };
}

/** flechette's codecs are global, so ours are in place only while it decodes. */
function openTable(bytes: Uint8Array): { table: Table; unpacked: number } {
  let unpacked = 0;
  const restores = CODECS.map(([type, decompress]) => {
    const previous = getCompressionCodec(type);
    function decode(input: Uint8Array, size = 0): Uint8Array {
      checkBlockSize(size);
      unpacked += size;
      checkLimit(unpacked, FILE_LIMITS.binaryBytes, "decompressed bytes", "Save it as Parquet.");
      return decompress(input, size);
    }
    const codec = { decode, encode: (input: Uint8Array) => input };
    setCompressionCodec(type, codec);
    return () => setCompressionCodec(type, previous as typeof codec);
  });
  try {
    const table = createTable(readMessages(bytes), { useBigInt: true, useDecimalInt: true });
    return { table, unpacked };
  } finally {
    for (const restore of restores) restore();
  }
}

export async function readArrow(
  bytes: Uint8Array,
  reading: BinaryReading,
): Promise<ParsedColumn[]> {
  const { table, unpacked } = openTable(bytes);
  const { fields } = table.schema;
  if (fields.length === 0) throw new Error("it has no columns");
  const names = distinctNames(
    fields.map(({ name }) => name),
    reading.job,
  );
  const described = fields.map((field, index) => ({
    ...describeField(names[index], field),
    index,
  }));
  const chosen = chooseColumns(described, table.numRows, reading);
  // Nulls and runs take no buffers, so nothing else in the file bears out their number.
  checkCellsForSize(table.numRows * chosen.length, bytes.length + unpacked);

  const finished: ParsedColumn[] = [];
  for (const description of chosen) {
    const column = new TypedColumn(description, table.numRows, reading);
    const { data: batches, length } = table.getChildAt(description.index);
    if (length !== table.numRows) throw new Error("its columns differ in length");
    const field = fields[description.index];
    for (const batch of batches) {
      for (let start = 0; start < batch.length; start += BLOCK_ROWS) {
        const end = Math.min(start + BLOCK_ROWS, batch.length);
        const values = batch.slice(start, end);
        column.append(isUuid(field) ? Array.from(values, uuidText) : values);
        await reading.job.breathe();
      }
    }
    const order = isOrdered(field) ? entriesOf(batches) : [];
    finished.push(await column.finish(order.length > 0 ? order : undefined));
    reading.onDecoded(finished.length / chosen.length);
  }
  return finished;
}
