/**
 * Panels ask, and a source answers.
 *
 * - A *source* is a spec's `data`: columns in memory, or a table in a database.
 * - A *binding* names the terms that one layer needs of it. Binding surveys the rows once, and
 *   gives a *row set*, which lasts until the data, the terms or the scale types change.
 * - A *factor* is a condition or the groups. A *part* is the rows that share a level of each.
 * - A row is *unusable* if x, y, z, its weight or a factor is missing or not finite, after the
 *   transform; or if its weight is negative. It is in no part.
 */
import type { Job } from "../core/job.js";
import { checkLimit, LIMITS } from "../core/limits.js";
import type { Scope } from "../core/scope.js";
import type { CellValue, Column, ColumnKind, Table } from "../data/column.js";
import type { Term } from "../formula/expression.js";
import type { Device } from "../gl/device.js";
import type { Axis, AxisName, Range } from "../scale/axis.js";
import type { Step } from "../scale/step.js";
import type { Transform } from "../scale/transform.js";
import type { Keep } from "./keep.js";
import type { Answer, Request } from "./requests.js";

export interface AxisBinding {
  term: Term;
  transform: Transform;
  /** Whether the scale was asked to be one of time, so that text is read as times. */
  isTime?: boolean;
  /** For categories: these come first, present or not; the rest follow in natural order. */
  levels?: string[];
  /** The `numbering` of the axis that `levels` came from, if it has one. */
  numbering?: string[];
}

export interface FactorBinding {
  term: Term;
  role: "condition" | "group";
  /** Those of these that occur come first; the rest follow in natural order. */
  levels?: string[];
  /** Intervals to use for a numeric term, so that a layer falls in with an earlier one. */
  edges?: number[];
}

export interface Binding {
  x: AxisBinding;
  y: AxisBinding;
  /** Numbers or times; booleans count as 0 and 1. Text is a "bad-data" error. */
  z?: Term;
  weights?: Term;
  factors: FactorBinding[];
  /** The IANA zone of calendar terms, filters and clock times. Absent for UTC. */
  timeZone?: string;
  /** Gives x and y instead of their terms: a user's `coordConversion`. Only in memory. */
  convert?: (table: Table) => { x: Column; y: Column; xlab: string; ylab: string };
}

export interface Factor {
  /** Labels, in order, of the levels that have usable rows. */
  levels: string[];
  numeric: boolean;
  /** Set where a numeric term was cut into intervals; see `MOST_NUMERIC_LEVELS`. */
  edges?: number[];
}

/** Sizes and ranges are before any filter. */
export interface Part {
  /** An index into the levels of each factor. */
  levels: number[];
  rows: number;
  xRange: Range;
  yRange: Range;
}

/** A test that rows must pass, in data units. A missing value fails it, unless `in` holds null. */
export type RowTest =
  | { term: Term; range: Range }
  | { term: Term; in: (number | string | null)[] }
  /** Even-odd rule; see `isInside` in `cells.ts`. `levels` names the positions of a text axis. */
  | { x: Term; y: Term; polygon: [number, number][]; levels?: { x?: string[]; y?: string[] } };

export function termsOfTest(test: RowTest): Term[] {
  return "polygon" in test ? [test.x, test.y] : [test.term];
}

export type BackendChoice = "auto" | "gpu" | "cpu";
export type BackendName = "gpu" | "cpu" | "sql";

export interface Query {
  /** An index into the row set's parts. */
  part: number;
  request: Request;
}

/** A range test that a hand is moving along one axis of another chart. */
export interface MovingRange {
  /** Its place in the filter. */
  test: number;
  /** The values at which its ends may stand, ascending: one for each pixel of that axis. */
  stops: Float64Array;
}

/** What the answering of one frame shares. */
export interface AnswerContext {
  job: Job;
  filter: RowTest[];
  /** A hint that the next frames will differ from this one only in that test. */
  moving?: MovingRange;
  backend: BackendChoice;
  /** A gesture's frame: a quick answer that is near is better than a slow one that is exact. */
  draft: boolean;
  /** Set where the GPU will paint the answers, so that their textures are worth keeping. */
  painter?: {
    device: Device;
    /** Owns the textures in the answers. */
    scope: Scope;
    /** Whether the frame can be painted from the textures alone, with nothing read back. */
    takesUnread: boolean;
  };
  /** The source sets this if the GPU answered. The answers stand only while it is not `lost`. */
  device?: Device;
  /** The source sets this if it left fields unread. */
  isUnread?: boolean;
  /** The source adds where it aggregated. */
  ranOn: Set<BackendName>;
  /** The source sets this if it took up `draft`, so that an exact frame must follow. */
  approximate: boolean;
}

export type ByAxis<T> = Partial<Record<AxisName, T>>;

export interface RowSet {
  x: Axis;
  y: Axis;
  zKind?: ColumnKind;
  /** Set where `convert` named the axes. */
  labels?: { x: string; y: string };
  factors: Factor[];
  /** Only those that have rows. */
  parts: Part[];
  dropped: number;
  /** All the source's rows as they were given, in order, to look one up. Only in memory. */
  readonly tables?: Table[];
  /** One call holds the requests of all panels. Answers come in the same order. */
  answer(queries: Query[], context: AnswerContext): Promise<Answer[]>;
  /** The steps of some axes of numbers or times, by the rule of `tally.ts`. There must be rows. */
  steps?(axes: ByAxis<Axis>, job: Job): Promise<ByAxis<Step>>;
  /**
   * A hint that more views will follow: build whatever makes them quick. Without `expectsZoom`,
   * only the filter is likely to change.
   */
  prepare?(job: Job, backend: BackendChoice, expectsZoom?: boolean): Promise<void>;
  /**
   * Gives a function that lists the places in the data, ascending, of the rows that pass. Only in
   * memory.
   */
  lister?(filter: RowTest[], job: Job): Promise<() => Uint32Array>;
  /** Frees what the collector cannot: textures, and queries in flight. */
  destroy(): void;
}

/** The rows of a whole source that pass a filter. No axis is bound, so none is unusable. */
export interface Passing extends Pick<AnswerContext, "job" | "filter" | "moving"> {
  timeZone?: string;
}

/** A stretch of a list of rows. Missing values of `orderBy` come last in either direction. */
export interface Listing {
  columns: readonly string[];
  limit: number;
  offset: number;
  orderBy?: { term: Term; descending: boolean };
}

/** What a crossfilter asks of a source's rows, apart from any chart. */
export interface RowReader {
  /** Throws if the term cannot be evaluated. */
  kindOf(term: Term, job: Job): Promise<"number" | "time" | "text" | "boolean">;
  count(rows: Passing): Promise<number>;
  /** Times are epoch milliseconds, and a missing value is null. */
  list(listing: Listing, rows: Passing): Promise<Record<string, CellValue>[]>;
}

export interface Source {
  /** Whether the rows are in a database, where each scan is a round trip and there are no drafts. */
  readonly isRemote: boolean;
  columnNames(job: Job): Promise<readonly string[]>;
  /** Whether a column holds booleans. */
  isBoolean?(column: string, job: Job): Promise<boolean>;
  /** Whether a term gives text. Booleans are not text, since they count as 0 and 1. */
  isText?(term: Term, job: Job): Promise<boolean>;
  /**
   * `earlier` is a row set of the same binding, from a source that this one was appended to. Its
   * work is shared where it can be, and both stay valid until each is destroyed. `foreseen` is a
   * request that is about to come, which a database may answer in the same scan.
   */
  bind(binding: Binding, job: Job, earlier?: RowSet, foreseen?: Request): Promise<RowSet>;
  /**
   * A source of these rows and then `rows`, whose `needed` columns are checked at once. This one
   * stays as it is. Only in memory.
   */
  appended?(rows: unknown, needed?: string[]): Source;
  /** A source of these rows that drops by another rule, now and after each append. Only in memory. */
  keeping?(keep: Keep | undefined): Source;
  /**
   * The rows in order, as a few tables, which `whole` joins. Like `bind`, it merges small appends and
   * frees the rows that `keep` drops. Only in memory.
   */
  tables?(timeZone?: string): Promise<{ tables: Table[]; whole(): Table }>;
  /** Has the names and kinds of the columns, if not all their rows. Only in memory. */
  readonly schema?: Table;
  /** Only for a database. The reader of rows in memory is in `linked/`, so that it loads with that. */
  readonly reader?: RowReader;
  /**
   * Only for a database. Calls `startFrame` once the charts that asked before have each had a
   * statement, so that the frame is of the newest state, and not of one that aged in the queue.
   */
  inTurn?(startFrame: () => Promise<void>): void;
}

/**
 * `data` that brings its own source has, under this key, a function that makes one. It is
 * registered, so that it holds between separately bundled entry points.
 */
export const OPEN_SOURCE = Symbol.for("trellis-gl.source");

// Every source turns the values of a factor into levels by the rules below.

/** A numeric term with more distinct usable values than this is cut, unless `levels` lists it. */
export const MOST_NUMERIC_LEVELS = 12;

/** Such a term is cut at these type 7 quantiles of the usable rows, into six equal counts. */
export const INTERVAL_PROBS = [0, 1, 2, 3, 4, 5, 6].map((sixths) => sixths / 6);

/** Ties can make quantiles coincide. The intervals are bins, as `binOf` decides them. */
export function intervalEdges(quantiles: number[]): number[] {
  return quantiles.filter((edge, i) => i === 0 || edge > quantiles[i - 1]);
}

/** Puts the `wanted` levels first. The rest keep the natural order that `present` has. */
export function orderLevels(
  present: readonly string[],
  wanted: readonly string[] = [],
  keepAbsent = false,
): string[] {
  const occurs = new Set(present);
  const first = keepAbsent ? wanted : wanted.filter((level) => occurs.has(level));
  return [...new Set([...first, ...present])];
}

export function mostLevels({ role }: FactorBinding): number {
  return role === "group" ? LIMITS.groups : LIMITS.panels;
}

export function checkLevelCount(factor: FactorBinding, count: number): void {
  const what = `${factor.role === "group" ? "groups" : "panels"} from "${factor.term.label}"`;
  const cure = "Use a column with fewer levels, or keep only the rows of the levels that matter.";
  checkLimit(count, mostLevels(factor), what, cure);
}

/** The order of parts: the first factor changes fastest. */
export function compareParts(a: Pick<Part, "levels">, b: Pick<Part, "levels">): number {
  const last = a.levels.findLastIndex((level, i) => level !== b.levels[i]);
  return last < 0 ? 0 : a.levels[last] - b.levels[last];
}
