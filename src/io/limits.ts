/** Limits on what a file may hold, so that a small or damaged file cannot fill the memory. */
import type { FileMetaData } from "hyparquet";
import { checkLimit, formatCount } from "../core/limits.js";

const MIB = 2 ** 20;

/** The most that a file may hold. Each is checked before the memory is taken. */
export const FILE_LIMITS = {
  columns: 100_000,
  /** Rows times columns: 8 GiB as numbers. */
  cells: 2 ** 30,
  /** Arrow and Parquet may always hold `cellAllowance` cells, and past that `cellRatio` a byte. */
  cellAllowance: 2 ** 26,
  cellRatio: 1000,
  /** The cells of a Parquet row group count towards that only if it has more rows than this. */
  shortGroupRows: 2 ** 22,
  /** Rows may leave out `absentAllowance` cells, and past that `absentRatio` for each one given. */
  absentAllowance: 2 ** 24,
  absentRatio: 100,
  /** JavaScript engines refuse much longer arrays. */
  textRows: 120_000_000,
  fieldBytes: 16 * MIB,
  rowBytes: 64 * MIB,
  /** A JSON value that must be parsed in one piece. */
  jsonValueBytes: 256 * MIB,
  jsonDepth: 64,
  /** Gzip may always expand to `gzipAllowance` bytes, and past that by `gzipRatio` times. */
  gzipAllowance: 64 * MIB,
  gzipRatio: 250,
  /** A workbook may always unpack to `workbookAllowance` bytes, and past that by `workbookRatio`. */
  workbookAllowance: 32 * MIB,
  workbookRatio: 100,
  /** A workbook's texts or styles, each of which is parsed in one piece. */
  workbookPartBytes: 128 * MIB,
  workbookPartTags: 2 ** 23,
  /** One sheet's XML, its rows (as many as Excel allows), and its cells, which are all held. */
  sheetBytes: 1024 * MIB,
  sheetRows: 2 ** 20,
  sheetCells: 2 ** 25,
  /** A Parquet page or an Arrow buffer, decompressed. */
  blockBytes: 1024 * MIB,
  /** A binary file that is held whole, and all that an Arrow file decompresses to. */
  binaryBytes: 4096 * MIB - 1,
} as const;

export function checkColumnCount(count: number): void {
  const cure = "Check the delimiter and the line ends, or save the table with a row a record.";
  checkLimit(count, FILE_LIMITS.columns, "columns", cure);
}

export function checkCellCount(rows: number, columns: number): void {
  const cure = "Read fewer with the option columns, or query the file through trellis-gl/sql.";
  checkLimit(rows * columns, FILE_LIMITS.cells, "cells", cure);
}

/** The cells that may be read from an Arrow or Parquet file of a size. */
export function mostCells(bytes: number): number {
  const { cells, cellAllowance, cellRatio } = FILE_LIMITS;
  return Math.min(cells, Math.max(cellAllowance, bytes * cellRatio));
}

/**
 * A page of equal values may be as long as its row group, and is decoded in one piece. Short groups
 * therefore take little more memory than their columns, however well they are compressed.
 */
export function rowsInLongGroups({ row_groups: groups }: FileMetaData): number {
  const lengths = groups.map((group) => Number(group.num_rows));
  const long = lengths.filter((rows) => rows > FILE_LIMITS.shortGroupRows);
  return long.reduce((sum, rows) => sum + rows, 0);
}

/** A run of equal values costs a binary file next to nothing, so a small one could fill the memory. */
export function checkCellsForSize(cells: number, bytes: number): void {
  const cure =
    "Save it as Parquet with row groups of a million rows, or query it through trellis-gl/sql.";
  checkLimit(cells, mostCells(bytes), `cells in a file of ${formatCount(bytes)} bytes`, cure);
}

/** Cells that a file leaves out cost it nothing, so that a small file could fill the memory. */
export function checkAbsentCells(absent: number, present: number): void {
  const limit = Math.max(FILE_LIMITS.absentAllowance, present * FILE_LIMITS.absentRatio);
  const cure = "The rows share few of their columns. Name those you need in the option columns.";
  checkLimit(absent, limit, "absent cells", cure);
}

export function checkTextRows(rows: number): void {
  const cure = "Leave out the text columns, or query the file through trellis-gl/sql.";
  checkLimit(rows, FILE_LIMITS.textRows, "rows of text", cure);
}

/** Call with the size that a compressed page or buffer claims, before decompressing it. */
export function checkBlockSize(size: number): void {
  const cure = "The file may be damaged. If not, write it with smaller pages or batches.";
  checkLimit(size, FILE_LIMITS.blockBytes, "decompressed bytes in one block", cure);
}
