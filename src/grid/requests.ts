/**
 * What a panel may ask of its rows, wherever they live. x and y are in axis units, and z is as the
 * data has it. Every answer is about the usable rows that pass the filter.
 */
import type { Bounds, Cells, Nodes } from "./cells.js";
import type { Field } from "./field.js";
import type { MergingStatistic, Statistic } from "./statistic.js";

/** `sd` is the sample sd: 0 for one row. With no rows, all are NaN. */
export interface Spread {
  min: number;
  max: number;
  mean: number;
  sd: number;
}

export interface Bins extends Field {
  count: Float64Array;
}

/** For each cell: the rows' means, and the means of the products of their distances from them. */
export type Moments = Record<
  "count" | "x" | "y" | "z" | "xx" | "xy" | "yy" | "xz" | "yz",
  Float64Array
>;

/** Rows in the data's order. The arrays may be the user's own: read them, but write nothing. */
export interface Rows {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  z?: ArrayLike<number>;
  /** Each row's place in the data, from 0. Absent for a table in a database. */
  index?: ArrayLike<number>;
  /** The values of the terms asked for, in their order: numbers (NaN if missing) or text. */
  terms: ArrayLike<number | string | null>[];
  /** @internal From a database: whether each of those terms gives times. */
  areTimes?: boolean[];
}

/** By kind: what a request holds, and what answers it. */
export interface Exchanges {
  count: { ask: object; answer: number };
  /** The sum of the rows' weights, or their number if the layer has none. */
  weight: { ask: object; answer: number };
  spread: { ask: { of: "x" | "y" | "z" }; answer: Spread };
  /** Type 7. `rough` allows each to be off by about 1% in rank. NaN with no rows. */
  quantiles: { ask: { of: "x" | "y" | "z"; probs: number[]; rough?: boolean }; answer: number[] };
  bins: { ask: { cells: Cells; statistic: Statistic; minCount: number }; answer: Bins };
  /**
   * The Gaussian kernel density at the nodes, within 0.1% of the whole density's peak. It
   * integrates to 1, is weighted if the layer has weights, and counts rows outside the nodes too.
   */
  density: { ask: { x: Nodes; y: Nodes; sd: [number, number] }; answer: Field };
  moments: { ask: { xEdges: Float64Array; yEdges: Float64Array }; answer: Moments };
  /** 1 for each node with a row within `distance`, the nodes' extent being the unit square. */
  near: { ask: { x: Nodes; y: Nodes; distance: number }; answer: Uint8Array };
  /**
   * The rows themselves, in view or not, with further terms (`"log(zinc)"`) if asked. A database
   * gives all of a small table; of a large one a sample with a warning if `sample` allows it, and
   * otherwise an error.
   */
  rows: {
    ask: {
      terms?: string[];
      sample?: boolean;
      /**
       * @internal Asks only for the rows within the bounds, or on them. The source may stop once it
       * has found `enough` for all the requests that it answers together.
       */
      within?: { bounds: Bounds; enough: number };
    };
    answer: Rows;
  };
}

export type RequestKind = keyof Exchanges;
export type RequestOf<K extends RequestKind> = { kind: K } & Exchanges[K]["ask"];
export type AnswerOf<K extends RequestKind> = Exchanges[K]["answer"];
export type Request = { [K in RequestKind]: RequestOf<K> }[RequestKind];
export type Answer = AnswerOf<RequestKind>;

export type MergingBinsRequest = Omit<RequestOf<"bins">, "statistic"> & {
  statistic: MergingStatistic;
};

export function emptyMoments(cells: number): Moments {
  const names = ["count", "x", "y", "z", "xx", "xy", "yy", "xz", "yz"];
  return Object.fromEntries(names.map((name) => [name, new Float64Array(cells)])) as Moments;
}

export function isMerging(statistic: Statistic): statistic is MergingStatistic {
  return typeof statistic === "string";
}
