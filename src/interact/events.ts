/** What a plot tells its listeners. Positions are in data units, and times in epoch milliseconds. */
import type { PlotError, Warning } from "../core/errors.js";
import type { Filter, FilterTest } from "../grid/filter.js";

export type { Filter, FilterTest };

export interface HoverInfo {
  /** The centre of the cell, the node, or the row itself. */
  x: number;
  y: number;
  /** NaN for a row without one. */
  z: number;
  /** The rows in a bin; 1 for a row; NaN for a node of a surface. */
  count: number;
  conditions: Record<string, string>;
  /** For a row: its place in the data. */
  index?: number;
  /** The group that the values are of, where they are of one. */
  group?: string;
}

export interface SelectInfo {
  filter: Filter;
  count: number;
  /** The selected rows of each panel, in the order of a result's `panels`. */
  panels: { conditions: Record<string, string>; count: number }[];
  /** The selected rows' places in the data, ascending. */
  indices(): Uint32Array;
}

export interface ViewInfo {
  xlim: [number, number];
  ylim: [number, number];
  source: "user" | "api";
}

export interface PlotEvents {
  hover: HoverInfo | null;
  click: HoverInfo | null;
  /** At each step of a drag that makes, moves or resizes a selection. */
  selecting: { filter: Filter };
  select: SelectInfo | null;
  view: ViewInfo;
  /** The share of the work that is done, from 0 to 1. */
  progress: { fraction: number };
  warning: Warning;
  error: PlotError;
}
