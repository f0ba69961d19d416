/** From a binding to the parts of a table. */
import { PlotError } from "../core/errors.js";
import { formatCount, LIMITS } from "../core/limits.js";
import type { Term } from "../formula/expression.js";
import { categoryAxis } from "../grid/levels.js";
import type { Bins, Request } from "../grid/requests.js";
import { compareParts, type Binding, type Part, type RowSet } from "../grid/source.js";
import { AXES, type Axis } from "../scale/axis.js";
import type { Session } from "./database.js";
import type { Value } from "./dialects.js";
import { inOwnOrder, SqlFactor } from "./factors.js";
import {
  binnedSurvey,
  factorColumn,
  isRectRequest,
  keyOfRequest,
  survey,
  usableRows,
  type Key,
  type Survey,
  type Variables,
} from "./survey.js";
import { positionAmong } from "./terms/filter.js";
import { transformed } from "./terms/maths.js";
import { asNumber, asTime, isCategory } from "./terms/values.js";
import { textsIn, type TermWriter } from "./terms/write.js";
import { limit } from "./text.js";

/** This many rows show at once whether a factor is a column of ids or measurements. */
const PROBED_ROWS = 50_000;

export interface BoundTable extends Pick<RowSet, "x" | "y" | "zKind" | "factors" | "dropped"> {
  variables: Variables;
  parts: (Part & { keys: Key[] })[];
  /** Unfiltered bins that came with the survey. */
  firstBins?: { key: string; bins: Bins };
}

async function measuresOf(binding: Binding, terms: TermWriter): Promise<Variables> {
  const variables: Variables = {};
  for (const name of AXES) {
    const { term, transform, isTime } = binding[name];
    let value = await terms.write(term);
    if (isTime && isCategory(value)) {
      value = { kind: "time", sql: asTime(value, { ...term, timeZone: binding.timeZone }) };
    }
    const isAsGiven = isCategory(value) || transform.type === "linear";
    variables[name] = isAsGiven
      ? value
      : { kind: value.kind, sql: transformed(value.sql, transform) };
  }
  const numbersOf = async (term: Term): Promise<Value> => {
    const value = await terms.write(term);
    return { kind: value.kind === "time" ? "time" : "number", sql: asNumber(value, term.label) };
  };
  if (binding.z) variables.z = await numbersOf(binding.z);
  if (binding.weights) variables.w = await numbersOf(binding.weights);
  return variables;
}

function withFactors({ dialect }: Session, measures: Variables, factors: SqlFactor[]): Variables {
  const columns = factors.map((factor) => [factor.column, factor.valueIn(dialect)]);
  return { ...measures, ...Object.fromEntries(columns) };
}

/** Describes an axis. If it is of categories, it also gives their positions. */
async function placeAxis(
  session: Session,
  { binding, variables }: { binding: Binding; variables: Variables },
  column: "x" | "y",
): Promise<{ axis: Axis; position: Value }> {
  const { term, transform } = binding[column];
  const value = variables[column];
  if (value.kind === "number" || value.kind === "time") {
    const { timeZone } = binding;
    return { axis: { kind: value.kind, transform, categories: [], timeZone }, position: value };
  }
  const rows = usableRows(session, variables);
  // A histogram has one term on both axes, and the same statement then lists its texts for both.
  const listed = value.sql === variables.x.sql ? "x" : column;
  const texts = await textsIn(session, { rows, column: listed, label: term.label });
  const axis = categoryAxis(inOwnOrder(value, texts), value.shownOrder, binding[column]);
  return { axis, position: positionAmong(axis.categories, value, session.dialect) };
}

/**
 * The first rows nearly always tell which factors have too many values. Where the survey proves
 * them wrong, as a sorted table can, all the rows are asked.
 */
async function findParts(
  session: Session,
  measures: Variables,
  factors: SqlFactor[],
): Promise<Survey> {
  const mostParts = LIMITS.panels * LIMITS.groups;
  const all = usableRows(session, withFactors(session, measures, factors));
  for (const probed of [limit(all, PROBED_ROWS), all]) {
    for (const factor of factors) await factor.review(session, { probed, all });
    const mostExpected = factors.reduce((product, factor) => product * factor.mostValues, 1);
    const found = await survey(session, withFactors(session, measures, factors), {
      factors: factors.map((factor) => factor.column),
      mostParts: Math.min(mostParts, mostExpected),
    });
    const fits = (factor: SqlFactor, i: number): boolean =>
      new Set(found.parts.map((part) => part.keys[i])).size <= factor.mostValues;
    if (found.isWhole && factors.every(fits)) return found;
  }
  const trouble = `The conditions and groups make more than ${formatCount(mostParts)} combinations.`;
  throw new PlotError("limit-exceeded", `${trouble} Use fewer of them, or ones with fewer levels.`);
}

export async function bindTable(
  session: Session,
  binding: Binding,
  terms: TermWriter,
  foreseen?: Request,
): Promise<BoundTable> {
  if (binding.convert) {
    const cure = "Work x and y out in the formula, or in the table's SQL.";
    throw new PlotError("unsupported", `coordConversion cannot run in a database. ${cure}`);
  }
  const unplaced = await measuresOf(binding, terms);
  const factors: SqlFactor[] = [];
  for (const [i, factor] of binding.factors.entries()) {
    factors.push(new SqlFactor(factor, await terms.write(factor.term), factorColumn(i)));
  }

  const written = { binding, variables: withFactors(session, unplaced, factors) };
  const x = await placeAxis(session, written, "x");
  const y = await placeAxis(session, written, "y");
  const measures: Variables = { ...unplaced, x: x.position, y: y.position };
  const isPlain = factors.length === 0 && ![x, y].some(({ axis }) => axis.kind === "category");
  const early = isPlain && isRectRequest(foreseen) ? foreseen : undefined;
  const binned = early && (await binnedSurvey(session, measures, early));
  const { parts, dropped } = binned ?? (await findParts(session, measures, factors));

  const described = factors.map((factor, i) =>
    factor.describe(
      parts.map((part) => part.keys[i]),
      binding.timeZone,
    ),
  );
  const levelsOf = (keys: Key[]): number[] => keys.map((key, i) => described[i].levelOf(key));
  return {
    variables: withFactors(session, measures, factors),
    x: x.axis,
    y: y.axis,
    zKind: measures.z?.kind as "number" | "time" | undefined,
    factors: described.map(({ factor }) => factor),
    parts: parts.map((part) => ({ ...part, levels: levelsOf(part.keys) })).sort(compareParts),
    dropped,
    firstBins: binned && { key: keyOfRequest(early), bins: binned.bins },
  };
}
