/**
 * Checks a selection before any chart is given it. It must fit the data, or every chart would fail
 * on it. It must also mean the same rows in each chart, which not every filter does: a plot counts
 * the categories of its own axes, and reads times in its own zone.
 */
import { PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import type { Column, Table } from "../data/column.js";
import { isBoolean } from "../data/levels.js";
import { CALENDAR, parseTime } from "../formula/calendar.js";
import { evaluateTerm } from "../formula/evaluate.js";
import { columnTerm, type Term } from "../formula/expression.js";
import { checkColumns, columnsOf, isLogical } from "../formula/inspect.js";
import { parseTerm } from "../formula/parse.js";
import { textOfTerm } from "../formula/write.js";
import type { Source } from "../grid/source.js";
import type { Filter, FilterTest } from "../interact/events.js";
import { sliceOf } from "../source/columns.js";

/** A clock time has no zone of its own, and a spelled time is ISO 8601 text. */
type Kind = "number" | "instant" | "clock time" | "spelled time" | "category";

interface Meaning {
  term: Term;
  kind: Kind;
  dependsOnZone: boolean;
}

/** A selection that has passed the checks. */
export interface Selection {
  /** As it was given. */
  filter: Filter;
  /** The same tests, in the form that the charts are given. */
  shared: Filter;
  /** The first term whose test would keep other rows in another time zone. */
  zoned?: string;
}

/** A term's kind shows in this many rows as well as in all of them. */
const ROWS_TRIED = 64;

function kindOfColumn(column: Column): Kind {
  if (column.kind === "number") return "number";
  if (column.kind !== "category") return column.isClock ? "clock time" : "instant";
  if (column.levels.length === 0) return "number";
  const spellsTimes = column.levels.every((level) => !Number.isNaN(parseTime(level)));
  return spellsTimes && !isBoolean(column) ? "spelled time" : "category";
}

function kindInMemory(term: Term, schema: Table): Kind {
  const length = Math.min(schema.length, ROWS_TRIED);
  const column = (name: string): Column => sliceOf(schema.column(name), 0, length);
  const kind = kindOfColumn(evaluateTerm(term, { length, names: schema.names, column }));
  return isLogical(term) ? "category" : kind;
}

/** A database does not say which of its times have a zone. */
const KINDS_IN_DATABASE = {
  number: "number",
  time: "clock time",
  text: "category",
  boolean: "category",
} as const;

const CALENDAR_CALL = new RegExp(`\\b(${Object.keys(CALENDAR).join("|")}|season)\\s*\\(`);

/** `kinds` are those of the term, and then of each column that it reads. */
function meaningOf(term: Term, kinds: Kind[]): Meaning {
  const [kind] = kinds;
  const isPlainInstant = kind === "instant" && term.expression.type === "column";
  const readsTimes = kinds.some((one) => one !== "number" && one !== "category");
  // A calendar function takes plain numbers as times too.
  const dependsOnZone = (readsTimes && !isPlainInstant) || CALENDAR_CALL.test(term.label);
  return { term, kind, dependsOnZone };
}

function withColumns(term: Term): Term[] {
  return [term, ...columnsOf(term).map(columnTerm)];
}

/** The terms of a filter, as they are written. */
export function textsOf(filter: Filter): string[] {
  return filter.flatMap((test) => ("polygon" in test ? [test.x, test.y] : [test.column]));
}

function hasWrittenTimes(test: FilterTest, { kind }: Meaning): boolean {
  if ("in" in test && kind !== "instant") return false;
  const values = "polygon" in test ? test.polygon.flat() : "in" in test ? test.in : test.range;
  return Array.from(values).some((value) => typeof value === "string");
}

/** The term of a test that compares it with numbers. `levels` number its categories. */
function comparedText(text: string, { term, kind }: Meaning, levels?: unknown): string {
  if (levels) return text;
  if (kind === "category") {
    const problem = `The selection compares "${text}" with numbers, but it holds categories.`;
    const cure = 'List those to keep with "in", or give a polygon its levels.';
    throw new PlotError("bad-option", `${problem} ${cure}`);
  }
  // A chart that has this text on an axis of categories would compare their positions instead.
  return kind === "spelled time" ? `factor(${textOfTerm(term, [])})` : text;
}

export class Checker {
  private readonly meanings = new Map<string, Meaning>();

  /** It does not hold a source itself, since an old one would keep its dropped rows alive. */
  constructor(private readonly rows: { readonly source: Source }) {}

  /** Whether `check` can answer now. A database must first be asked about new terms. */
  knows(filter: Filter): boolean {
    return !this.rows.source.isRemote || textsOf(filter).every((text) => this.meanings.has(text));
  }

  async learn(filter: Filter, job: Job): Promise<void> {
    const names = await this.rows.source.columnNames(job);
    for (const text of textsOf(filter)) {
      const term = checkedTerm(text, names);
      const kinds: Kind[] = [];
      for (const part of withColumns(term)) {
        kinds.push(KINDS_IN_DATABASE[await this.rows.source.reader!.kindOf(part, job)]);
      }
      this.meanings.set(text, meaningOf(term, kinds));
    }
  }

  check(filter: Filter): Selection {
    const shared = filter.map((test): FilterTest => {
      const compared = (text: string, levels?: unknown) =>
        comparedText(text, this.meaningOf(text), levels);
      if ("polygon" in test) {
        return {
          ...test,
          x: compared(test.x, test.levels?.x),
          y: compared(test.y, test.levels?.y),
        };
      }
      return "range" in test ? { ...test, column: compared(test.column) } : test;
    });
    const zoned = filter.flatMap((test) =>
      textsOf([test]).filter((text) => {
        const meaning = this.meaningOf(text);
        return meaning.dependsOnZone || hasWrittenTimes(test, meaning);
      }),
    );
    return { filter, shared, zoned: zoned[0] };
  }

  /** Forgets what it has found out about the terms. */
  reset(): void {
    this.meanings.clear();
  }

  private meaningOf(text: string): Meaning {
    if (!this.meanings.has(text)) {
      const schema = this.rows.source.schema!;
      const term = checkedTerm(text, schema.names);
      const kinds = withColumns(term).map((part) => kindInMemory(part, schema));
      this.meanings.set(text, meaningOf(term, kinds));
    }
    return this.meanings.get(text)!;
  }
}

export function checkedTerm(text: string, names: readonly string[]): Term {
  const term = parseTerm(text, names);
  checkColumns([term], names);
  return term;
}

/** Checks the column by which `keep` tells a row's age. */
export function checkAges(name: string, schema: Table): void {
  checkColumns([columnTerm(name)], schema.names);
  if (kindInMemory(columnTerm(name), schema) !== "category") return;
  const cure = "Name another column, or keep a number of rows.";
  throw new PlotError("bad-data", `keep needs numbers or times, but "${name}" holds text. ${cure}`);
}

export function checkOneZone(selections: Selection[], zones: string[]): void {
  const zoned = selections.find((selection) => selection.zoned)?.zoned;
  const other = zones.find((zone) => zone !== zones[0]);
  if (zoned === undefined || other === undefined) return;
  const problem = `The selection on "${zoned}" would mean other rows in ${zones[0]} than in ${other}.`;
  const cure = "Give every figure of a crossfilter the same timeZone.";
  throw new PlotError("bad-option", `${problem} ${cure}`);
}
