/** Reads Arrow files and streams through flechette, which leaves decompression to its caller. */
import {
  CompressionType,
  getCompressionCodec,
  setCompressionCodec,
  tableFromIPC,
  Type,
  type DataType,
  type Field,
  type Table,
} from "@uwdata/flechette";
import { checkLimit } from "../../core/limits.js";
import { startsWith } from "../format.js";
import { checkBlockSize, FILE_LIMITS } from "../limits.js";
import type { ColumnType } from "../options.js";
import { distinctNames, type BinaryReading, type ParsedColumn } from "../reading.js";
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
const MAGIC = "ARROW1";
const SEMICOLON = 59;
const CODECS = [
  [CompressionType.LZ4_FRAME, decompressLz4Frame],
  [CompressionType.ZSTD, decompressZstd],
] as const;

const TYPES: [ColumnType, number[]][] = [
  ["number", [Type.Null, Type.Int, Type.Float, Type.Decimal, Type.Time, Type.Duration]],
  ["time", [Type.Date, Type.Timestamp]],
  ["text", [Type.Utf8, Type.LargeUtf8, Type.Utf8View]],
  ["boolean", [Type.Bool]],
];

interface DictionaryBatch {
  dictionary?: Iterable<unknown>;
}

function valueType(type: DataType): DataType {
  if (type.typeId === Type.Dictionary) return valueType(type.dictionary);
  return type.typeId === Type.RunEndEncoded ? valueType(type.children[1].type) : type;
}

function clockOf(type: DataType): "date" | "timestamp" | undefined {
  if (type.typeId === Type.Date) return "date";
  return type.typeId === Type.Timestamp && !type.timezone ? "timestamp" : undefined;
}

/** polars lists an Enum's levels in the field's metadata, each after its length in bytes. */
function polarsLevels({ metadata }: Field): string[] | undefined {
  const listed = metadata?.get("_PL_ENUM_VALUES2") ?? metadata?.get("_PL_ENUM_VALUES");
  if (listed === undefined) return undefined;
  const [bytes, decoder] = [new TextEncoder().encode(listed), new TextDecoder()];
  const levels: string[] = [];
  for (let at = 0, start; (start = bytes.indexOf(SEMICOLON, at) + 1) > 0;) {
    at = start + (Math.abs(Number(decoder.decode(bytes.subarray(at, start - 1)))) || 0);
    levels.push(decoder.decode(bytes.subarray(start, at)));
  }
  return levels;
}

function isOrdered(field: Field): boolean {
  const { type } = field;
  return type.typeId === Type.Dictionary && (type.ordered || polarsLevels(field) !== undefined);
}

/** The ordered categories in a schema, with their levels where it lists them. */
export function orderedFields(schema: Uint8Array): Map<string, string[] | undefined> {
  const fields = tableFromIPC(schema).schema.fields.filter(isOrdered);
  return new Map(fields.map((field) => [field.name, polarsLevels(field)]));
}

/** The entries of a column's dictionaries. Its batches may share one, or each add to the last. */
function entriesOf(batches: readonly object[]): string[] {
  const dictionaries = new Set(batches.map((batch) => (batch as DictionaryBatch).dictionary));
  const entries = [...dictionaries].flatMap((dictionary) => Array.from(dictionary ?? []));
  return [...new Set(entries.filter((entry) => typeof entry === "string"))];
}

function describe(name: string, stored: DataType) {
  const type = valueType(stored);
  return {
    name,
    type: TYPES.find(([, ids]) => ids.includes(type.typeId))?.[0],
    clock: clockOf(type),
    divisor: type.typeId === Type.Decimal ? Number(`1e${type.scale}`) : 1,
  };
}

/** flechette's codecs are global, so ours are in place only while it decodes. */
function openTable(bytes: Uint8Array): Table {
  let total = 0;
  const restores = CODECS.map(([type, decompress]) => {
    const previous = getCompressionCodec(type);
    function decode(input: Uint8Array, size = 0): Uint8Array {
      checkBlockSize(size);
      total += size;
      checkLimit(total, FILE_LIMITS.binaryBytes, "decompressed bytes", "Save it as Parquet.");
      return decompress(input, size);
    }
    const codec = { decode, encode: (input: Uint8Array) => input };
    setCompressionCodec(type, codec);
    return () => setCompressionCodec(type, previous as typeof codec);
  });
  try {
    return tableFromIPC(bytes, { useBigInt: true, useDecimalInt: true });
  } finally {
    for (const restore of restores) restore();
  }
}

export async function readArrow(
  bytes: Uint8Array,
  reading: BinaryReading,
): Promise<ParsedColumn[]> {
  if (startsWith(bytes, MAGIC) && !startsWith(bytes.subarray(-MAGIC.length), MAGIC)) {
    throw new Error("its footer is missing");
  }
  const table = openTable(bytes);
  const { fields } = table.schema;
  if (fields.length === 0) throw new Error("it has no columns");
  const names = distinctNames(
    fields.map(({ name }) => name),
    reading.job,
  );
  const described = fields.map(({ type }, index) => ({ ...describe(names[index], type), index }));
  const chosen = chooseColumns(described, table.numRows, reading);

  const finished: ParsedColumn[] = [];
  for (const description of chosen) {
    const column = new TypedColumn(description, table.numRows, reading);
    const batches = table.getChildAt(description.index).data;
    for (const batch of batches) {
      for (let start = 0; start < batch.length; start += BLOCK_ROWS) {
        const end = Math.min(start + BLOCK_ROWS, batch.length);
        column.append(batch.slice(start, end), description.divisor);
        await reading.job.breathe();
      }
    }
    const order = isOrdered(fields[description.index]) ? entriesOf(batches) : [];
    finished.push(await column.finish(order.length > 0 ? order : undefined));
    reading.onDecoded(finished.length / chosen.length);
  }
  return finished;
}
