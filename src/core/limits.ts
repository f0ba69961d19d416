import { PlotError } from "./errors.js";

/** The most that a figure may ask for. Each is checked before the memory is taken. */
export const LIMITS = {
  /** Cells or nodes in all the grids of a figure together. */
  gridCells: 2 ** 25,
  /** What `toRows` may list. An object a cell takes twenty times a grid's memory. */
  listedCells: 2 ** 22,
  gridSide: 2 ** 20,
  panels: 1024,
  groups: 256,
  /** Pairs of a panel and a group that have rows. */
  series: 2 ** 15,
  /** Levels on a categorical axis. */
  categories: 10_000,
  /** Different texts in one column. A JavaScript `Map` holds little more. */
  texts: 16_000_000,
  layers: 256,
  breaks: 1024,
  /** On one axis or key. */
  ticks: 10_000,
  /** Characters in a format of ticks, and the width that it pads to. */
  formatLength: 1024,
  /** `cex` and `lwd`. */
  markSize: 100,
  formulaLength: 10_000,
  formulaDepth: 64,
  /** CSS pixels on a side of the figure. */
  figureSide: 16_384,
} as const;

export function formatCount(count: number): string {
  // This avoids `toLocaleString`, whose first call takes longer than a small plot does.
  if (Number.isSafeInteger(count)) return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
  return count.toLocaleString("en-US");
}

/** Refuses `count` of `what` (a plural noun phrase) when it is past `limit`. */
export function checkLimit(count: number, limit: number, what: string, cure: string): void {
  if (count <= limit) return;
  throw new PlotError(
    "limit-exceeded",
    `${formatCount(count)} ${what} are more than the limit of ${formatCount(limit)}. ${cure}`,
  );
}
