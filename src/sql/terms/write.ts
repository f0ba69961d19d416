/** Terms as SQL over the table, which goes by the name `t`. */
import { PlotError } from "../../core/errors.js";
import { checkLimit, formatCount, LIMITS } from "../../core/limits.js";
import { naturalSort } from "../../data/levels.js";
import { isUtc, zoneOf } from "../../data/zone.js";
import { notATimeOfDay, TIME_OF_DAY, type CalendarPart } from "../../formula/calendar.js";
import type { Expression, Term } from "../../formula/expression.js";
import { checkColumns } from "../../formula/inspect.js";
import { listedIn } from "../../formula/listed.js";
import { fromTable, type Session } from "../database.js";
import type { ColumnType, Value } from "../dialects.js";
import { aggregate, double, limit, quoteName, quoteText, restrict } from "../text.js";
import { CALENDAR, hoursInText, season } from "./calendar.js";
import { cutAt, cutEvenly, factor } from "./categories.js";
import { MATHS } from "./maths.js";
import {
  asNumber,
  asText,
  asTime,
  isCategory,
  writeBinary,
  writeChoice,
  writeIn,
  writeUnary,
  type SqlContext,
} from "./values.js";
import { converted, erasQuery } from "./zone.js";

/** A function's test of its domain repeats its argument, so the SQL of nested functions grows fast. */
const LONGEST_TERM = 200_000;
const ORDERINGS = ["<", "<=", ">", ">="];

/** The distinct texts in a column of `rows`. It stops at one more than the limit of categories. */
export async function distinctTexts(
  session: Session,
  rows: string,
  column = "v",
): Promise<string[]> {
  const distinct = aggregate(restrict(rows, [`${column} IS NOT NULL`]), [column], {});
  const reply = await session.ask(limit(distinct, LIMITS.categories + 1), () => true);
  return reply.texts(column) as string[];
}

/** The distinct texts in a column of `rows`, in natural order. */
export async function textsIn(
  session: Session,
  { rows, column, label }: { rows: string; column: string; label: string },
): Promise<string[]> {
  const texts = await distinctTexts(session, rows, column);
  if (texts.length <= LIMITS.categories) return naturalSort(texts);
  const trouble = `"${label}" has more than ${formatCount(LIMITS.categories)} different texts.`;
  throw new PlotError("limit-exceeded", `${trouble} Use a column with fewer, or one of numbers.`);
}

type Call = Extract<Expression, { type: "call" }>;

export class TermWriter {
  constructor(
    private readonly session: Session,
    private readonly columns: readonly ColumnType[],
    readonly timeZone?: string,
  ) {}

  get names(): string[] {
    return this.columns.map((column) => column.name);
  }

  /** Whether a column is of a type that can be plotted. */
  canRead(name: string): boolean {
    const { dialect } = this.session;
    return this.columns.some((column) => column.name === name && dialect.read("", column.type));
  }

  /**
   * Writing a term may query the database: `cut` needs a range, `factor` and `<` on text the levels,
   * and a time zone the years.
   */
  async write(term: Term): Promise<Value> {
    checkColumns([term], this.names);
    const value = await this.writeNode(term.expression, term.label);
    if (value.kind !== "number") return value;
    return { ...value, sql: this.session.dialect.repeatable(value.sql) };
  }

  private async convert(time: string, convert: (time: number) => number, label: string) {
    const { session, timeZone } = this;
    if (isUtc(timeZone)) return time;
    const eras = (await session.ask(erasQuery(fromTable(session, { v: time })))).numbers("era");
    return converted(time, convert, { eras, timeZone: timeZone!, dialect: session.dialect, label });
  }

  private async writeNode(node: Expression, label: string): Promise<Value> {
    const value = await this.translate(node, label);
    const cure = "Work it out in the table's SQL, and plot that column.";
    checkLimit(value.sql.length, LONGEST_TERM, `characters of SQL for "${label}"`, cure);
    return value;
  }

  private async writeAll(nodes: Expression[], label: string): Promise<Value[]> {
    const values: Value[] = [];
    for (const node of nodes) values.push(await this.writeNode(node, label));
    return values;
  }

  private async translate(node: Expression, label: string): Promise<Value> {
    const context = { dialect: this.session.dialect, timeZone: this.timeZone, label };
    switch (node.type) {
      case "column":
        return this.column(node.name);
      case "number":
        return { kind: "number", sql: double(node.value) };
      case "string":
        return { kind: "text", sql: quoteText(node.value), literal: node.value };
      case "unary":
        return writeUnary(node.operator, await this.writeNode(node.operand, label), context);
      case "binary": {
        const sides = await this.writeAll([node.left, node.right], label);
        const ordersText = ORDERINGS.includes(node.operator) && sides.every(isCategory);
        const operands = ordersText ? await this.ranks(sides, label) : sides;
        return writeBinary(node.operator, operands, context);
      }
      case "call":
        return this.call(node, context);
    }
  }

  private async column(name: string): Promise<Value> {
    const { type } = this.columns.find((column) => column.name === name)!;
    const value = this.session.dialect.read(`t.${quoteName(name)}`, type);
    const { toInstant } = zoneOf(this.timeZone);
    if (value?.clock) return { ...value, sql: await this.convert(value.clock, toInstant, name) };
    if (value) return value;
    const cure = "CAST it to a number, a time or text in the table's SQL.";
    throw new PlotError(
      "bad-data",
      `Column "${name}" is a ${type}, which cannot be plotted. ${cure}`,
    );
  }

  private async call({ name, args: nodes }: Call, context: SqlContext): Promise<Value> {
    const { session } = this;
    const { label, dialect } = context;
    const listed = listedIn(nodes.at(-1));
    const args = await this.writeAll(listed ? nodes.slice(0, -1) : nodes, label);
    const [x] = args;
    switch (name) {
      case "%in%":
      case "is.na":
        return writeIn(x, listed ?? [null], context);
      case "ifelse":
        return writeChoice(args, context);
      case "factor":
        return factor(x, session, context);
      case "cut":
        if (listed) return cutAt(x, listed, session, context);
        return cutEvenly(x, (nodes[1] as { value: number }).value, session, context);
      case "season":
        return season(await this.clockOf(x, context), dialect);
    }
    if (name === "clock" && x.kind === "text") return this.timesOfDay(x, label);
    if (Object.hasOwn(CALENDAR, name)) {
      const clock = await this.clockOf(x, context);
      return { kind: "number", sql: CALENDAR[name as CalendarPart](clock, dialect) };
    }
    const numbers = args.map((arg) => asNumber(arg, label));
    const keepsTime =
      (name === "pmin" || name === "pmax") && args.some(({ kind }) => kind === "time");
    return { kind: keepsTime ? "time" : "number", sql: MATHS[name](numbers, dialect) };
  }

  /** What the clocks of the writer's zone show at a value. The value's own SQL is the instant. */
  private async clockOf(value: Value, context: SqlContext): Promise<string> {
    if (value.timeOfDay) return value.timeOfDay;
    const { label } = context;
    const { toClock, toInstant } = zoneOf(this.timeZone);
    // A clock time changes only if the zone's clocks skipped it.
    if (value.clock) return this.convert(value.clock, (time) => toClock(toInstant(time)), label);
    return this.convert(asTime(value, context), toClock, label);
  }

  /** `clock` of text. As in memory, a text that is no time of day is refused, and not left out. */
  private async timesOfDay({ sql }: Value, label: string): Promise<Value> {
    const { session } = this;
    const isOdd = `NOT ${session.dialect.matches("lower(v)", TIME_OF_DAY.source)}`;
    const odd = limit(restrict(fromTable(session, { v: sql }), [isOdd]), 1);
    const [text] = (await session.ask(odd, () => true)).texts("v");
    if (text === undefined) return { kind: "number", sql: hoursInText(sql) };
    const cure = `Give text such as "14:30", or CAST it to TIMESTAMP in the table's SQL.`;
    throw notATimeOfDay(text!, label, cure);
  }

  /** Turns texts into their places in natural order, since the engine orders text differently. */
  private async ranks(sides: Value[], label: string): Promise<Value[]> {
    const { session } = this;
    const levels = new Set<string>();
    for (const side of sides) {
      const rows = fromTable(session, { v: asText(side) });
      const known = side.literal === undefined ? side.order : [side.literal];
      const texts = known ?? (await textsIn(session, { rows, column: "v", label }));
      for (const text of texts) levels.add(text);
    }
    const order = naturalSort([...levels]);
    return sides.map((side) => ({
      kind: "number",
      sql: session.dialect.placeIn(order, asText(side)),
    }));
  }
}
