/**
 * The survey is the one scan that binding makes. It finds the parts, their sizes and their ranges.
 * If the first bins are known beforehand, the same scan fills them.
 */
import { sum } from "../core/numbers.js";
import { cellCount, type RectCells } from "../grid/cells.js";
import { isMerging, type Bins, type Request } from "../grid/requests.js";
import type { Part } from "../grid/source.js";
import {
  accumulatorOf,
  finishPartials,
  startPartials,
  type MergingStatistic,
} from "../grid/statistic.js";
import { finiteRangeOf } from "../scale/axis.js";
import { partialColumns, rectIndex } from "./cells.js";
import { fromTable, type Session } from "./database.js";
import type { Value } from "./dialects.js";
import { eachRow, prefixed } from "./reply.js";
import { asText, isCategory } from "./terms/values.js";
import {
  aggregate,
  allOf,
  double,
  extend,
  limit,
  onlyIf,
  restrict,
  select,
  type Columns,
} from "./text.js";

/** A binding's terms by the names of their columns in a query: `x`, `y`, `z`, `w` and `f0`, `f1`… */
export type Variables = Record<string, Value>;

export const factorColumn = (factor: number): string => `f${factor}`;

export function columnsOf(variables: Variables): Columns {
  const sqlOf = (value: Value): string => (isCategory(value) ? asText(value) : value.sql);
  return Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, sqlOf(value)]));
}

/** The tests that a row must pass to be usable. */
export function usableTests({ dialect }: Session, variables: Variables): string[] {
  const tests = Object.entries(variables).map(([name, value]) =>
    isCategory(value) ? `${name} IS NOT NULL` : dialect.isFinite(name),
  );
  return variables.w ? [...tests, "w >= 0e0"] : tests;
}

export function usableRows(session: Session, variables: Variables): string {
  return restrict(fromTable(session, columnsOf(variables)), usableTests(session, variables));
}

/** A level as the database has it: text, a number, or the index of an interval. */
export type Key = string | number;

interface KeyedPart extends Omit<Part, "levels"> {
  keys: Key[];
}

export interface Survey {
  parts: KeyedPart[];
  dropped: number;
  /** False if there are more than `mostParts`, in which case `parts` and `dropped` are incomplete. */
  isWhole: boolean;
}

export async function survey(
  session: Session,
  variables: Variables,
  { factors, mostParts }: { factors: string[]; mostParts: number },
): Promise<Survey> {
  // Unusable rows are blanked rather than filtered out, so that the same scan counts them.
  const judged = extend(fromTable(session, columnsOf(variables)), {
    ok: allOf(usableTests(session, variables)),
  });
  const blanked = ["x", "y", ...factors].map((name) => [name, onlyIf("ok", name)]);
  const groups = aggregate(select(judged, Object.fromEntries(blanked)), factors, {
    total: "count(*)",
    n: "count(x)",
    x_lo: "min(x)",
    x_hi: "max(x)",
    y_lo: "min(y)",
    y_hi: "max(y)",
  });
  const isText = (name: string): boolean => factors.includes(name) && isCategory(variables[name]);
  const reply = await session.ask(limit(groups, mostParts + 2), isText);

  const parts: KeyedPart[] = [];
  let dropped = 0;
  for (let row = 0; row < reply.length; row++) {
    const number = (name: string): number => reply.numbers(name)[row];
    dropped += number("total") - number("n");
    if (number("n") === 0) continue;
    parts.push({
      keys: factors.map((name) => (isText(name) ? reply.texts(name)[row]! : number(name))),
      rows: number("n"),
      xRange: [number("x_lo"), number("x_hi")],
      yRange: [number("y_lo"), number("y_hi")],
    });
  }
  return { parts, dropped, isWhole: parts.length <= mostParts };
}

interface RectRequest {
  kind: "bins";
  cells: RectCells;
  statistic: MergingStatistic;
  minCount: number;
}

const OUT_OF_VIEW = -1;
const UNUSABLE = -2;

export function isRectRequest(request?: Request): request is RectRequest {
  return request?.kind === "bins" && request.cells.shape === "rect" && isMerging(request.statistic);
}

export function keyOfRequest({ cells, statistic, minCount }: RectRequest): string {
  return [cells.xEdges, cells.yEdges, statistic, minCount].join(";");
}

/** The survey of a table with no factors, together with its first bins. */
export async function binnedSurvey(
  session: Session,
  variables: Variables,
  { cells, statistic, minCount }: RectRequest,
): Promise<Survey & { bins: Bins }> {
  const { steps, index } = rectIndex([cells], ([value]) => double(value), session.dialect);
  const ok = allOf(usableTests(session, variables));
  const judged = extend(fromTable(session, columnsOf(variables)), { ok }, ...steps);
  const slot = `CASE WHEN ok THEN coalesce(${index}, ${double(OUT_OF_VIEW)}) ELSE ${double(UNUSABLE)} END`;
  // An engine may refuse the variance of an infinity.
  const rows = select(judged, {
    slot,
    x: "x",
    y: "y",
    ...(variables.z && { z: onlyIf("ok", "z") }),
  });
  const columns = partialColumns(statistic);
  const ranges = { x_lo: "min(x)", x_hi: "max(x)", y_lo: "min(y)", y_hi: "max(y)" };
  const reply = await session.ask(aggregate(rows, ["slot"], { ...prefixed(columns), ...ranges }));

  const slots = reply.numbers("slot");
  const partials = startPartials(accumulatorOf(statistic), cellCount(cells));
  for (const [name, values] of Object.entries(reply.fields(columns))) {
    await eachRow(reply, session.job, (row) => {
      if (slots[row] >= 0) partials[name][slots[row]] = values[row] || 0;
    });
  }
  const ofUsable = (name: string) =>
    reply.numbers(name).filter((_, row) => slots[row] !== UNUSABLE);
  const [xRange, yRange] = ["x", "y"].map((axis) =>
    finiteRangeOf([...ofUsable(`${axis}_lo`), ...ofUsable(`${axis}_hi`)]),
  );
  const usable = sum(ofUsable("cell_count"));
  return {
    parts: usable > 0 ? [{ keys: [], rows: usable, xRange, yRange }] : [],
    dropped: reply.numbers("cell_count")[slots.indexOf(UNUSABLE)] ?? 0,
    isWhole: true,
    bins: { values: finishPartials(statistic, partials, minCount), count: partials.count },
  };
}
