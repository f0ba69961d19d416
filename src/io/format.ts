/** Tells the format of a file from its first bytes, and names what people pass by mistake. */
import { badFile } from "./reading.js";

/** This many bytes are enough to tell the format and the encoding of a file. */
export const SNIFF_BYTES = 4096;

const UNPACK = "Unpack it first: gzip is the only compression that is read.";
const EXPORT = "Save the table as CSV, JSON, .xlsx, Arrow or Parquet.";

/** Files that people pass by mistake. Each character of a signature stands for one byte. */
const FOREIGN: [signature: string, what: string, cure: string][] = [
  // Excel wraps an encrypted workbook in the container of its old format.
  [
    "\xd0\xcf\x11\xe0",
    "an old Excel file (.xls) or a workbook encrypted with a password",
    "Save it as .xlsx with no password, or as CSV.",
  ],
  ["%PDF-", "a PDF document", EXPORT],
  ["{\\rtf", "a rich text document", EXPORT],
  ["\x89PNG", "a PNG image", EXPORT],
  ["\xff\xd8\xff", "a JPEG image", EXPORT],
  ["SQLite format 3", "an SQLite database", EXPORT],
  ["\x89HDF", "an HDF5 file", EXPORT],
  ["Obj\x01", "an Avro file", EXPORT],
  ["FEA1", "a Feather file of version 1", EXPORT],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK],
  ["\xfd7zXZ", "compressed with xz", UNPACK],
  ["7z\xbc\xaf", "a 7-Zip archive", UNPACK],
  ["BZh91AY", "compressed with bzip2", UNPACK],
  ["\x1f\x8b", "gzipped more than twice", "Decompress it first."],
  ["\xff\xfe\0\0", "UTF-32 text", "Save it as UTF-8."],
  ["\0\0\xfe\xff", "UTF-32 text", "Save it as UTF-8."],
  ["version https://git-lfs", "a Git LFS pointer", "Fetch the data with git lfs pull."],
];

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, i) => bytes[i] === character.charCodeAt(0));
}

export const isGzip = (head: Uint8Array) => startsWith(head, "\x1f\x8b");
export const isZip = (head: Uint8Array) => startsWith(head, "PK\x03\x04");

export function binaryFormatOf(head: Uint8Array): "parquet" | "arrow" | "xlsx" | undefined {
  // Only its list of parts, which comes last, tells a workbook from another archive.
  if (isZip(head)) return "xlsx";
  // A text file may well start with a column named PAR1. Parquet goes on with a control byte.
  const goesOnAsText = head.subarray(4, 12).every((byte) => byte >= 32 || isSpace(byte));
  if (startsWith(head, "PAR1") && !goesOnAsText) return "parquet";
  if (startsWith(head, "ARROW1\0") || startsWith(head, "\xff\xff\xff\xff")) return "arrow";
  if (startsWith(head.subarray(257), "ustar")) {
    throw badFile(`The file is a tar archive. ${UNPACK}`);
  }
  const foreign = FOREIGN.find(([signature]) => startsWith(head, signature));
  if (foreign) throw badFile(`The file is ${foreign[1]}, which cannot be read. ${foreign[2]}`);
  return undefined;
}

function isSpace(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= 13);
}

/** Text may hold the odd NUL, escape or separator, but few other control characters. */
function isBinary(head: Uint8Array): boolean {
  const controls = head.filter((byte) => byte < 26 && !isSpace(byte));
  const kinds = new Set(controls).size;
  return kinds > 4 || controls.length > Math.max(2, head.length / 3);
}

const JSON_START =
  /^(\{\s*["}]|\[\s*([[{"\]]|$)|\[\s*(-?[\d.]+|null|true|false)\s*(,|\]\s*$)|\{\s*$)/;

/** `head` is UTF-8 or Windows-1252, without a byte-order mark. */
export function textFormatOf(head: Uint8Array): "json" | "csv" {
  const start = head.subarray(0, SNIFF_BYTES);
  if (isBinary(start)) {
    throw badFile(`The file is binary, in a format that is not known. ${EXPORT}`);
  }
  const text = new TextDecoder().decode(start).trimStart();
  if (/^<(!doctype|html|head|body|table|\?xml|svg|!--)[\s>]/i.test(text)) {
    throw badFile("The file is a web page or XML, not a table. Check that the address is right.");
  }
  // A comment or a code fence does not make JSON into CSV.
  return JSON_START.test(text.replace(/^((\/\/|```).*\s+)+/, "")) ? "json" : "csv";
}
