/**
 * An .xlsx file is a ZIP archive of XML parts. This lists a workbook's sheets, and reads the cells
 * of one through hucre, once the sizes that the archive states have been checked.
 */
import { unzipSync } from "fflate";
import { streamXlsxRows } from "hucre/xlsx";
import { readXml } from "hucre/xml";
import { checkLimit } from "../../core/limits.js";
import { FILE_LIMITS } from "../limits.js";
import { badFile, type BinaryReading } from "../reading.js";
import { checkPart } from "./checksum.js";
import { FormulaTally } from "./formulas.js";

export type Cell = string | number | boolean | Date | null;

/** A row that holds something. Its last cell is never empty. */
export interface SheetRow {
  /** The number that a spreadsheet shows beside the row. */
  line: number;
  cells: Cell[];
}

export interface Sheet {
  name: string;
  /** Its place among the workbook's tabs, from 0. */
  index: number;
  isHidden: boolean;
  /** Where its XML lies in the archive, and how large that is. A sheet that is a chart has none. */
  path: string;
  bytes: number;
}

export interface Workbook {
  archive: Uint8Array;
  sheets: Sheet[];
  /** The date that a bare time of day comes with, in epoch milliseconds. */
  dayZero: number;
  /** Whether its writer asks a spreadsheet to work out the formulas on opening it. */
  asksToCalculate: boolean;
}

export interface SheetContent {
  sheet: Sheet;
  rows: SheetRow[];
  formulas: FormulaTally;
}

const SAVE_AS_CSV = "Save the sheet as CSV.";
const SAVE_AS_XLSX = "which cannot be read. Save it as .xlsx, or as CSV.";

/** The size of each part once unpacked, by its path. hucre inflates no part past that. */
function partSizes(archive: Uint8Array): Map<string, number> {
  const sizes = new Map<string, number>();
  let unpacked = 0;
  unzipSync(archive, {
    filter({ name, size, originalSize }) {
      // hucre takes a size of 0 for an unknown one. An empty part deflates to a few bytes.
      if (originalSize === 0 && size > 16) throw new Error("a part does not state its size");
      sizes.set(name, originalSize);
      unpacked += originalSize;
      return false;
    },
  });
  const { workbookAllowance, workbookRatio } = FILE_LIMITS;
  const limit = Math.max(workbookAllowance, archive.length * workbookRatio);
  const cure = `The archive expands over ${workbookRatio} times. ${SAVE_AS_CSV}`;
  checkLimit(unpacked, limit, "decompressed bytes", cure);
  return sizes;
}

function notAWorkbook(paths: string[]): Error {
  if (paths.includes("content.xml") && paths.includes("mimetype")) {
    return badFile(`The file is an OpenDocument file (.ods), ${SAVE_AS_XLSX}`);
  }
  if (paths.some((path) => path.endsWith(".iwa"))) {
    return badFile(`The file is an Apple Numbers document, ${SAVE_AS_XLSX}`);
  }
  return badFile("The file is a ZIP archive, but no Excel workbook. Unpack the table from it.");
}

const LESS_THAN = 60;

/** Unpacks a part that is parsed in one piece, which takes some hundred bytes for each tag. */
function unpackWhole(archive: Uint8Array, path: string): Uint8Array {
  function filter({ name, originalSize }: { name: string; originalSize: number }): boolean {
    if (name !== path) return false;
    const what = "bytes in a workbook's texts or styles";
    checkLimit(originalSize, FILE_LIMITS.workbookPartBytes, what, SAVE_AS_CSV);
    return true;
  }
  const xml = unzipSync(archive, { filter })[path] ?? new Uint8Array();
  let tags = 0;
  for (let i = 0; i < xml.length; i++) if (xml[i] === LESS_THAN) tags++;
  const what = "tags in a workbook's texts or styles";
  checkLimit(tags, FILE_LIMITS.workbookPartTags, what, SAVE_AS_CSV);
  return xml;
}

/** The attributes of each element that has the name `tag`. */
function elements(xml: Uint8Array, tag: string) {
  const options = { rowTag: tag, stripNamespaces: true, attrPrefix: "" };
  return readXml<Record<string, string | null>>(xml, options).data;
}

/** The parts that the part at `path` refers to. The archive's root has the empty path. */
function relationsOf(archive: Uint8Array, path: string) {
  const list = unpackWhole(archive, path.replace(/[^/]*$/, "_rels/$&.rels"));
  return elements(list, "Relationship").map(({ Id, Type, Target }) => ({
    id: Id,
    kind: Type?.split("/").at(-1),
    path: decodeURI(new URL(Target ?? "", `file:///${path}`).pathname.slice(1)),
  }));
}

export function openWorkbook(archive: Uint8Array): Workbook {
  const sizes = partSizes(archive);
  const main = relationsOf(archive, "").find(({ kind }) => kind === "officeDocument");
  if (!main) throw notAWorkbook([...sizes.keys()]);
  if (main.path.endsWith(".bin")) {
    throw badFile(`The file is a binary workbook (.xlsb), ${SAVE_AS_XLSX}`);
  }
  const xml = unpackWhole(archive, main.path);
  const tabs = elements(xml, "sheet");
  if (tabs.length === 0) {
    throw badFile("The file is an Office document with no sheets. Save its table as CSV.");
  }

  const relations = relationsOf(archive, main.path);
  // hucre parses these in one piece too, so they are measured before it is asked for any row.
  const shared = relations.filter(({ kind }) => kind === "sharedStrings" || kind === "styles");
  for (const path of new Set(["[Content_Types].xml", ...shared.map(({ path }) => path)])) {
    unpackWhole(archive, path);
  }

  const sheets = tabs.map((tab, index) => {
    const id = Object.entries(tab).find(([key]) => /(^|:)id$/.test(key))?.[1];
    const part = relations.find((relation) => relation.id === id && relation.kind === "worksheet");
    if (part && !sizes.has(part.path)) throw new Error("a sheet is absent");
    const isHidden = /hidden/i.test(tab.state ?? "");
    const path = part?.path ?? "";
    return { name: tab.name ?? "", index, isHidden, path, bytes: sizes.get(path) ?? 0 };
  });
  const isOn = (tag: string, attribute: string) =>
    /^(1|true)$/.test(elements(xml, tag)[0]?.[attribute] ?? "");
  const dayZero = isOn("workbookPr", "date1904") ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 31);
  return { archive, sheets, dayZero, asksToCalculate: isOn("calcPr", "fullCalcOnLoad") };
}

/** hucre gives an error cell as its text. */
const ERROR = /^#(N\/A|GETTING_DATA|NAME\?|[A-Z]+(\/0)?!)$/;

function tidy(cell: Cell): Cell {
  if (typeof cell !== "string") return cell;
  const text = cell.trim();
  // #N/A is a missing value in a column of any type, and is not taken for an empty row.
  return ERROR.test(text) ? "#N/A" : text || null;
}

/** About how much XML a cell takes, which is all that progress has to go by. */
const USUAL_CELL_BYTES = 36;
const BLOCK_CELLS = 2 ** 13;

/** Refuses a sheet whose rows, spread out to the last cell of each, would fill the memory. */
export function checkSpread(cells: number): void {
  const cure = `Delete the cells that lie far from the table, or save the sheet as CSV.`;
  checkLimit(cells, FILE_LIMITS.sheetCells, "cells of a sheet, empty ones included,", cure);
}

export async function readSheet(
  { archive }: Workbook,
  sheet: Sheet,
  reading: BinaryReading,
): Promise<SheetContent> {
  const rows: SheetRow[] = [];
  const formulas = new FormulaTally();
  if (sheet.bytes === 0) return { sheet, rows, formulas };
  checkLimit(sheet.bytes, FILE_LIMITS.sheetBytes, "bytes of a sheet", SAVE_AS_CSV);
  await checkPart(archive, sheet, reading.job, (data) => formulas.add(data));
  let seen = 0;
  let nextPause = BLOCK_CELLS;
  for await (const { index, values } of streamXlsxRows(archive, { sheet: sheet.index })) {
    const line = index + 1;
    checkLimit(Math.max(line, rows.length), FILE_LIMITS.sheetRows, "rows of a sheet", SAVE_AS_CSV);
    seen += values.length + 1;
    checkSpread(seen);
    const cells = values.map(tidy);
    const length = cells.findLastIndex((cell) => cell !== null) + 1;
    if (length > 0) rows.push({ line, cells: cells.slice(0, length) });
    if (seen < nextPause) continue;
    nextPause = seen + BLOCK_CELLS;
    reading.onDecoded(0.9 * Math.min(1, (seen * USUAL_CELL_BYTES) / sheet.bytes));
    await reading.job.breathe();
  }
  return { sheet, rows, formulas };
}
