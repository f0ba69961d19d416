/** What a menu of sheets needs. It is no part of the public API. */
import type { Warning } from "../../core/errors.js";
import { isZip } from "../format.js";

/** The sheets in view that have cells. A file that is no readable workbook has none. */
export async function sheetNames(file: Blob): Promise<string[]> {
  if (!isZip(new Uint8Array(await file.slice(0, 4).arrayBuffer()))) return [];
  const { openWorkbook } = await import("./workbook.js");
  try {
    const { sheets } = openWorkbook(new Uint8Array(await file.arrayBuffer()));
    return sheets.filter(({ isHidden, bytes }) => !isHidden && bytes > 0).map(({ name }) => name);
  } catch {
    // Reading the file meets the same fault, and names it.
    return [];
  }
}

/** The sheet that `readTable` chose among several, which its warning names first. */
export function sheetChosen(warnings: readonly Warning[]): string | undefined {
  const message = warnings.find(({ code }) => code === "other-sheets")?.message;
  const name = message?.match(/"(?:[^"\\]|\\.)*"/)?.[0];
  return name && JSON.parse(name);
}
