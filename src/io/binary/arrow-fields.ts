/** What a field of an Arrow schema says of its column. Parquet files often carry such a schema too. */
import { Type } from "@uwdata/flechette/src/index.js";
import type { DataType, Field } from "@uwdata/flechette";
import type { ColumnType } from "../options.js";
import { periodOf, type Period } from "./periods.js";
import { withPeriod, type Described } from "./typed-column.js";

const SEMICOLON = 59;
const NANOSECONDS = 3;
const UUID_BYTES = 16;

const TYPES: [ColumnType, number[]][] = [
  ["number", [Type.Null, Type.Int, Type.Float, Type.Decimal, Type.Time, Type.Duration]],
  ["time", [Type.Date, Type.Timestamp]],
  ["text", [Type.Utf8, Type.LargeUtf8, Type.Utf8View]],
  ["boolean", [Type.Bool]],
];

function valueType(type: DataType): DataType {
  if (type.typeId === Type.Dictionary) return valueType(type.dictionary);
  return type.typeId === Type.RunEndEncoded ? valueType(type.children[1].type) : type;
}

function clockOf(type: DataType): Described["clock"] {
  if (type.typeId === Type.Date) return "date";
  return type.typeId === Type.Timestamp && !type.timezone ? "timestamp" : undefined;
}

const extensionOf = ({ metadata }: Field) => metadata?.get("ARROW:extension:name");

export function periodOfField(field: Field): Period | undefined {
  if (extensionOf(field) !== "pandas.period") return undefined;
  const { freq } = JSON.parse(field.metadata?.get("ARROW:extension:metadata") ?? "{}");
  return periodOf(String(freq));
}

export function isUuid(field: Field): boolean {
  const type = valueType(field.type);
  const hasSize = type.typeId === Type.FixedSizeBinary && type.stride === UUID_BYTES;
  return hasSize && extensionOf(field) === "arrow.uuid";
}

/** polars lists an Enum's levels in the field's metadata, each after its length in bytes. */
export function polarsLevels({ metadata }: Field): string[] | undefined {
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

export function isOrdered(field: Field): boolean {
  const { type } = field;
  return type.typeId === Type.Dictionary && (type.ordered || polarsLevels(field) !== undefined);
}

export function describeField(name: string, field: Field): Described {
  const type = valueType(field.type);
  const described: Described = {
    name,
    type: isUuid(field) ? "text" : TYPES.find(([, ids]) => ids.includes(type.typeId))?.[0],
    clock: clockOf(type),
    divisor: type.typeId === Type.Decimal ? Number(`1e${type.scale}`) : 1,
    inNanoseconds: type.typeId === Type.Timestamp && type.unit === NANOSECONDS,
    // Arrow numbers its units from seconds, each a thousandth of the one before.
    secondDigits: type.typeId === Type.Time ? 3 * type.unit : undefined,
  };
  return withPeriod(described, periodOfField(field));
}
