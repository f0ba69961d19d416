/**
 * Writes a sheet's cells as tab-separated text, a line for each row. The CSV reader then finds its
 * names, types, titles and totals, so that a sheet and its CSV give one answer.
 */
import { DAY_MS, HOUR_MS } from "../../core/numbers.js";
import type { DecimalMark } from "../options.js";
import type { ByteStream } from "../reading.js";
import { checkSpread, type Cell, type SheetRow } from "./workbook.js";

const BLOCK_CHARACTERS = 2 ** 16;
/** A column whose dates all fall within this many days of day zero holds times with no date. */
const LONGEST_DURATION_DAYS = 60;

const isLoneText = ({ cells }: SheetRow) =>
  typeof cells.at(-1) === "string" && cells.findIndex((cell) => cell !== null) === cells.length - 1;

/**
 * Where the table lies. Titles above it and notes below are lone texts, in any column. A last row of
 * data may have one text only too, so a note must follow a gap, or have a colon as "Source: …" has.
 */
function findTable(rows: SheetRow[]) {
  const firstFull = rows.findIndex((row) => !isLoneText(row));
  const lastFull = rows.findLastIndex((row) => !isLoneText(row));
  const isOneColumn = rows.every(({ cells }) => cells.filter((cell) => cell !== null).length === 1);
  const firstNote = rows.findIndex(
    ({ line, cells }, i) =>
      !isOneColumn &&
      i > lastFull &&
      (line > rows[i - 1].line + 1 || String(cells.at(-1)).includes(": ")),
  );
  const end = firstNote < 0 ? rows.length : firstNote;
  let left = Infinity;
  let right = 0;
  for (const { cells } of rows.slice(Math.max(firstFull, 0), end)) {
    const first = cells.findIndex((cell) => cell !== null);
    left = Math.min(left, first);
    right = Math.max(right, cells.length);
  }
  return { left, right, end };
}

/** Hours past 24 are kept, as a spreadsheet shows a duration. */
function writeDuration(milliseconds: number): string {
  const size = Math.abs(milliseconds);
  const hours = String(Math.floor(size / HOUR_MS)).padStart(2, "0");
  const rest = new Date(size).toISOString().slice(13, -1).replace(".000", "");
  return `${milliseconds < 0 ? "-" : ""}${hours}${rest}`;
}

/** With no offset, since a sheet's times are clock times. */
function writeDate(date: Date): string {
  if (Number.isNaN(date.getTime())) return "#N/A";
  return date.toISOString().slice(0, -1).replace("T00:00:00.000", "");
}

interface Style {
  dayZero: number;
  decimal: DecimalMark;
  /** The columns that hold a true date. */
  dated: Set<number>;
  /** Whether some number that is stored as text has a comma. */
  hasCommas: boolean;
}

function styleOf(rows: SheetRow[], dayZero: number, decimal: DecimalMark): Style {
  const style = { dayZero, decimal, dated: new Set<number>(), hasCommas: false };
  const firstDate = dayZero + LONGEST_DURATION_DAYS * DAY_MS;
  for (const { cells } of rows) {
    cells.forEach((cell, column) => {
      if (cell instanceof Date && cell.getTime() >= firstDate) style.dated.add(column);
      if (typeof cell === "string") style.hasCommas ||= /^[^\p{L}]*\d,\d[^\p{L}]*$/u.test(cell);
    });
  }
  return style;
}

function writeNumber(value: number, { decimal, hasCommas }: Style): string {
  const text = String(value);
  // Beside the text "0,5", 1.234 would be read as over a thousand. 1.2340 cannot be.
  const isDoubtful = hasCommas && /^-?\d{1,3}\.\d{3}$/.test(text);
  return (isDoubtful ? `${text}0` : text).replace(".", decimal);
}

function writeCell(cell: Cell | undefined, column: number, style: Style): string {
  if (cell === null || cell === undefined) return "";
  if (typeof cell === "number") return writeNumber(cell, style);
  if (cell instanceof Date) {
    const isDuration = !style.dated.has(column) && !Number.isNaN(cell.getTime());
    return isDuration ? writeDuration(cell.getTime() - style.dayZero) : writeDate(cell);
  }
  const text = String(cell);
  return /[\t\r\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function lineBreaksIn(cells: Cell[]): number {
  let count = 0;
  for (const cell of cells) {
    if (typeof cell === "string") count += cell.match(/\r\n?|\n/g)?.length ?? 0;
  }
  return count;
}

/** The line of the text on which a row starts. It is later than its number after a wrapped cell. */
export function lineOfRow(rows: SheetRow[], number: number): number {
  const above = rows.filter(({ line }) => line < number);
  return above.reduce((line, { cells }) => line + lineBreaksIn(cells), number);
}

export async function* sheetText(
  rows: SheetRow[],
  dayZero: number,
  decimal: DecimalMark = ".",
): ByteStream {
  const { left, right, end } = findTable(rows);
  checkSpread(end * (right - left));
  const style = styleOf(rows, dayZero, decimal);
  const encoder = new TextEncoder();
  let text = "";
  let lastLine = 0;
  for (const [index, { line, cells }] of rows.entries()) {
    const isAside = index >= end || cells.length <= left || cells.length > right;
    const fields = isAside ? [writeCell(cells.at(-1), cells.length - 1, style)] : [];
    for (let column = left; column < right && !isAside; column++) {
      fields.push(writeCell(cells[column], column, style));
    }
    // Empty rows are written too. They set a title apart, and keep the sheet's numbers of the rows.
    const gap = Math.max(0, line - lastLine - 1);
    text += "\n".repeat(gap) + fields.join("\t") + "\n";
    lastLine += gap + 1;
    if (text.length < BLOCK_CHARACTERS) continue;
    yield encoder.encode(text);
    text = "";
  }
  yield encoder.encode(text);
}
