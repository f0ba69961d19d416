/** Reads the columns of apache-arrow and flechette from their buffers, and imports neither. */
import { getOrInsert } from "../core/maps.js";
import { DAY_MS } from "../core/numbers.js";
import { runNow } from "../core/steps.js";
import type { TypedArray } from "../core/values.js";
import { readCells } from "./cells.js";
import { cellsOf, type ArrowColumn, type ArrowTable, type Column, type Floats } from "./column.js";
import { LevelCoder } from "./levels.js";

const WORD = 2 ** 32;

/**
 * Views the same memory as 32-bit words, least significant first, to avoid a BigInt for each row.
 */
export function wordsOf(view: ArrayBufferView): Uint32Array {
  return new Uint32Array(view.buffer, view.byteOffset, view.byteLength >>> 2);
}

/** Fills `out` with integers of `width` words each, as the nearest float64. */
export function readIntegers(
  words: Uint32Array,
  { width, signed }: { width: number; signed: boolean },
  out: Float64Array,
): void {
  for (let i = 0; i < out.length; i++) {
    const lowest = i * width;
    const highest = lowest + width - 1;
    let value = signed ? words[highest] | 0 : words[highest];
    for (let word = highest - 1; word >= lowest; word--) value = value * WORD + words[word];
    out[i] = value;
  }
}

/**
 * Fills `out` with int64s over `divisor`, by long division. Nanosecond times do not fit float64,
 * and rounding them first would move whole milliseconds off the edges of bins.
 */
function readQuotients(words: Uint32Array, divisor: number, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) {
    const high = words[2 * i + 1] | 0;
    const quotient = Math.trunc(high / divisor);
    out[i] = quotient * WORD + ((high - quotient * divisor) * WORD + words[2 * i]) / divisor;
  }
}

/** Type ids of the Arrow format, which both libraries keep. */
const TYPE = { dictionary: -1, int: 2, float: 3, decimal: 7, date: 8, time: 9, timestamp: 10 };
const HALF_PRECISION = 0;

interface ArrowType {
  typeId: number;
  bitWidth?: number;
  precision?: number;
  scale?: number;
  unit?: number;
  timezone?: string | null;
  /** Whether a dictionary's entries are in order, in apache-arrow's word and in flechette's. */
  isOrdered?: boolean;
  ordered?: boolean;
}

/** A contiguous piece of a column: apache-arrow's `Data` or flechette's `Batch`. */
interface Block {
  length: number;
  nullCount: number;
  values: TypedArray;
  dictionary?: ArrowColumn;
  /** apache-arrow: where a slice starts in the bitmap. Its values are sliced already. */
  offset?: number;
  nullBitmap?: Uint8Array;
  validity?: Uint8Array;
}

export function isArrowTable(value: object): value is ArrowTable {
  const { schema, getChildAt } = value as Partial<ArrowTable>;
  return typeof getChildAt === "function" && Array.isArray(schema?.fields);
}

export function isArrowColumn(value: unknown): value is ArrowColumn {
  if (typeof value !== "object" || value === null || !(Symbol.iterator in value)) return false;
  const { type, data } = value as Partial<ArrowColumn>;
  return Array.isArray(data) && typeof (type as ArrowType | undefined)?.typeId === "number";
}

function blocksOf(column: ArrowColumn): Block[] {
  return (column.data as Block[]).filter((block) => block.length > 0);
}

function scaleBy(out: Float64Array, factor: number): void {
  for (let i = 0; i < out.length; i++) out[i] *= factor;
}

function readPlain(values: TypedArray, out: Float64Array): void {
  if (typeof values[0] === "bigint") {
    readIntegers(wordsOf(values), { width: 2, signed: values instanceof BigInt64Array }, out);
  } else {
    out.set((values as Floats).subarray(0, out.length));
  }
}

function readDecimals(values: TypedArray, type: ArrowType, out: Float64Array): void {
  const { bitWidth = 128, scale = 0 } = type;
  readIntegers(wordsOf(values), { width: bitWidth / 32, signed: true }, out);
  if (scale < 0) return scaleBy(out, 10 ** -scale);
  // Dividing by an exact power of ten gives 0.3 for 3 tenths; multiplying by 0.1 does not.
  const divisor = Number(`1e${scale}`);
  for (let i = 0; i < out.length; i++) out[i] /= divisor;
}

/** Unit 0 is days for a date and seconds for a timestamp; then come ms, µs and ns. */
function readTimes(values: TypedArray, { typeId, unit = 1 }: ArrowType, out: Float64Array): void {
  if (unit > 0) return readQuotients(wordsOf(values), 1000 ** (unit - 1), out);
  const isDays = typeId === TYPE.date;
  readIntegers(wordsOf(values), { width: isDays ? 1 : 2, signed: true }, out);
  scaleBy(out, isDays ? DAY_MS : 1000);
}

function blankNulls(block: Block, out: Float64Array): void {
  const bitmap = block.nullBitmap ?? block.validity;
  if (block.nullCount === 0 || !bitmap?.length) return;
  const offset = block.offset ?? 0;
  for (let i = 0; i < out.length; i++) {
    const bit = offset + i;
    if ((bitmap[bit >>> 3] & (1 << (bit & 7))) === 0) out[i] = NaN;
  }
}

function isTime({ typeId }: ArrowType): boolean {
  return typeId === TYPE.date || typeId === TYPE.timestamp;
}

/** Fills `out` with a block's numbers, or with its indices if it has a dictionary. */
function readBlock(block: Block, type: ArrowType, out: Float64Array): Float64Array {
  if (type.typeId === TYPE.decimal) readDecimals(block.values, type, out);
  else if (isTime(type)) readTimes(block.values, type, out);
  else readPlain(block.values, out);
  blankNulls(block, out);
  return out;
}

function readNumbers(column: ArrowColumn, type: ArrowType): Floats {
  const blocks = blocksOf(column);
  if (type.typeId === TYPE.float && blocks.length === 1 && blocks[0].nullCount === 0) {
    return (blocks[0].values as Floats).subarray(0, column.length);
  }
  const values = new Float64Array(column.length);
  let start = 0;
  for (const block of blocks) {
    readBlock(block, type, values.subarray(start, start + block.length));
    start += block.length;
  }
  return values;
}

/** Blocks may share one dictionary or bring their own. Entries that no row uses are no levels. */
function readDictionary(column: ArrowColumn, name: string): Column {
  const coder = new LevelCoder();
  const decoded = new Map<ArrowColumn, Column>();
  const type = column.type as ArrowType;
  const values = readNumbers(column, type);
  let example: Column | undefined;
  let start = 0;
  for (const block of blocksOf(column)) {
    const dictionary = block.dictionary as ArrowColumn;
    const entries = getOrInsert(decoded, dictionary, () => columnOfArrow(dictionary, name));
    if (dictionary.length > 0) example = entries;
    lookUp(values.subarray(start, start + block.length), entries, coder);
    start += block.length;
  }
  if (example && example.kind !== "category") return { ...example, values };
  const codes = new Int32Array(values.length);
  for (let i = 0; i < codes.length; i++) codes[i] = values[i] >= 0 ? values[i] : -1;
  if (!(type.isOrdered ?? type.ordered)) return coder.finish(codes);
  const entries = [...decoded.values()].flatMap(cellsOf);
  const order = new Set(entries.filter((entry) => typeof entry === "string"));
  return { ...coder.finish(codes), order: [...order] };
}

/** Replaces each index with its entry's number, or with the coder's code for its entry's text. */
function lookUp(indices: Floats, entries: Column, coder: LevelCoder): void {
  const known: number[] = [];
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i];
    if (Number.isNaN(index)) continue;
    if (entries.kind !== "category") {
      indices[i] = entries.values[index];
      continue;
    }
    const code = entries.codes[index];
    indices[i] = code >= 0 ? (known[code] ??= coder.codeOf(entries.levels[code])) : NaN;
  }
}

/** Reads the buffers where it knows the type, since a library's own iterator is far slower. */
export function columnOfArrow(column: ArrowColumn, name: string): Column {
  const type = column.type as ArrowType;
  if (type.typeId === TYPE.dictionary) return readDictionary(column, name);
  if (isTime(type)) {
    const values = readNumbers(column, type);
    // In Arrow, as in SQL, a timestamp that names no zone is a clock time.
    return type.timezone ? { kind: "time", values } : { kind: "time", values, isClock: true };
  }
  if (type.typeId === TYPE.time) {
    return { kind: "number", values: readNumbers(column, type), secondDigits: 3 * type.unit! };
  }
  const isNumber =
    type.typeId === TYPE.int ||
    type.typeId === TYPE.decimal ||
    (type.typeId === TYPE.float && type.precision !== HALF_PRECISION);
  if (isNumber) return { kind: "number", values: readNumbers(column, type) };
  return runNow(readCells(Array.from(column), name));
}
