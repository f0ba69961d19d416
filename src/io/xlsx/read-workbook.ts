/** Reads a table from an Excel workbook: chooses the sheet, and has the CSV reader read it. */
import { PlotError } from "../../core/errors.js";
import { readCsv } from "../csv/read-csv.js";
import { badFile, quoted, type BinaryReading, type ParsedColumn } from "../reading.js";
import { lineOfRow, sheetText } from "./sheet-text.js";
import {
  openWorkbook,
  readSheet,
  type Sheet,
  type SheetContent,
  type SheetRow,
  type Workbook,
} from "./workbook.js";

const MOST_LISTED_SHEETS = 20;
const JUDGED_ROWS = 200;
/** Text alone is a table from this many cells, in rows of two or more. */
const FEWEST_TEXT_CELLS = 16;

function listed(sheets: Sheet[]): string {
  const names = sheets.slice(0, MOST_LISTED_SHEETS).map(({ name }) => JSON.stringify(name));
  const more = sheets.length - names.length;
  return names.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/**
 * Flags and attributes are text, and a sheet may be named 2024. So text is first tried as a name,
 * and a number first as a place.
 */
function sheetGiven(sheets: Sheet[], given: string | number): Sheet {
  const wanted = String(given).trim().toLowerCase();
  // Excel does not allow two names that differ only in case.
  const named = sheets.find(({ name }) => name.trim().toLowerCase() === wanted);
  const placed = /^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined;
  const sheet = typeof given === "number" ? (placed ?? named) : (named ?? placed);
  if (sheet) return sheet;
  const problem = `The workbook has no sheet ${JSON.stringify(given)}, only ${listed(sheets)}.`;
  throw new PlotError("bad-option", `${problem} Set the option sheet to one of them.`);
}

/** Tells a table from a cover, whose few rows are titles, or labels each with its own kind of value. */
function isTable(rows: SheetRow[]): boolean {
  const judged = rows.slice(0, JUDGED_ROWS);
  const filled = judged.map(({ cells }) => cells.filter((cell) => cell !== null));
  if (filled.filter((cells) => cells.length > 1).flat().length >= FEWEST_TEXT_CELLS) return true;
  const isAlikeBelow = ({ cells }: SheetRow, i: number) =>
    cells.some((cell, column) => {
      const below = judged[i + 1]?.cells[column] ?? null;
      return (
        cell !== null && below !== null && typeof cell !== "string" && typeof cell === typeof below
      );
    });
  const hasTwoValues = filled.some(
    (cells) => cells.filter((c) => typeof c !== "string").length > 1,
  );
  return judged.some(isAlikeBelow) || (hasTwoValues && rows.length > 1);
}

/** The first sheet in view that holds a table, or else the one with the most rows. */
async function firstTable(workbook: Workbook, reading: BinaryReading): Promise<SheetContent> {
  const inView = workbook.sheets.filter(({ isHidden }) => !isHidden);
  let fallback: SheetContent | undefined;
  for (const sheet of inView) {
    const content = await readSheet(workbook, sheet, reading);
    if (isTable(content.rows)) return content;
    if (content.rows.length > (fallback?.rows.length ?? 0)) fallback = content;
  }
  if (fallback) return fallback;
  const hidden = workbook.sheets.filter(({ isHidden }) => isHidden);
  if (hidden.length === 0) throw badFile("The workbook is empty. Check the export that made it.");
  const problem = `The workbook is empty but for its hidden sheets, ${listed(hidden)}.`;
  throw badFile(`${problem} Set the option sheet to one of them.`);
}

async function choose(workbook: Workbook, reading: BinaryReading): Promise<SheetContent> {
  const given = reading.options.sheet;
  if (given === undefined) return firstTable(workbook, reading);
  const sheet = sheetGiven(workbook.sheets, given);
  const content = await readSheet(workbook, sheet, reading);
  if (content.rows.length > 0) return content;
  const problem = `Sheet ${quoted(sheet.name)} is empty.`;
  throw badFile(`${problem} Set the option sheet to another of ${listed(workbook.sheets)}.`);
}

export async function readWorkbook(
  archive: Uint8Array,
  reading: BinaryReading,
): Promise<ParsedColumn[]> {
  const workbook = openWorkbook(archive);
  const { sheet, rows, formulas } = await choose(workbook, reading);
  formulas.warnIfUnsaved(workbook.asksToCalculate, reading.job);
  const { header, decimal, sheet: given } = reading.options;
  const others = workbook.sheets.filter(
    (other) => other !== sheet && !other.isHidden && other.bytes > 0,
  );
  const isChoice = given === undefined && others.length > 0;
  const choice = `Sheet ${JSON.stringify(sheet.name)} is read, and not ${listed(others)}.`;
  const notice = `${choice} Set the option sheet to choose.`;
  if (isChoice) reading.job.warn("other-sheets", notice);

  const options = {
    ...reading.options,
    delimiter: "\t",
    header: typeof header === "number" ? lineOfRow(rows, header) : header,
  };
  const text = sheetText(rows, workbook.dayZero, decimal);
  return readCsv(text, { ...reading, options }).catch((error: unknown) => {
    // A failure carries no warnings, and its cause may well be that the wrong sheet was read.
    if (!isChoice || !(error instanceof PlotError) || error.code === "aborted") throw error;
    throw new PlotError(error.code, `${error.message} ${notice}`, { cause: error });
  });
}
