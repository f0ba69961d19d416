/**
 * The rows of a spec. Whichever way it gives them, they become one source and a term for each role.
 * Readers of files can also ask which columns it needs.
 */
import { PlotError, type Warning } from "../../core/errors.js";
import { areSame, describeValue, isEqual, isList, isPlainObject } from "../../core/values.js";
import { isArrowTable } from "../../data/arrow.js";
import { cellsOfRows, toTable } from "../../data/table.js";
import type { Term } from "../../formula/expression.js";
import { columnsOf } from "../../formula/inspect.js";
import { parseSides, parseTerm } from "../../formula/parse.js";
import type { Keep } from "../../grid/keep.js";
import { OPEN_SOURCE, type Source } from "../../grid/source.js";
import { matrixHandler } from "../../handlers/matrix.js";
import { findLoaded } from "../../panels/descriptor.js";
import { keptBy, openSource } from "../../source/index.js";
import { nestNames, type Settings } from "./settings.js";

/** The terms that a spec gives outside a formula, as text. */
interface RoleTerms {
  x?: string;
  y?: string;
  z?: string;
  by: string[];
  groups?: string;
}

export interface Input {
  /** What the rows were made from. While these are the very same, so is the source. */
  key: unknown[];
  source?: Source;
  /** The spec's own `keep`, which the source follows. */
  keep?: Keep;
  roles: RoleTerms;
  /** What a matrix implies. The spec's own options win. */
  implied: Pick<Settings, "formula" | "xlim" | "ylim" | "levels">;
  warnings: Warning[];
}

/** More strings than this in `by` are a column's values, and not a list of names. */
const MOST_CONDITIONS = 16;

function isOwnSource(data: unknown): boolean {
  return typeof data === "object" && data !== null && OPEN_SOURCE in data;
}

/** What identifies some data. An object of columns is the same data while its columns are. */
export function keyOfData(data: unknown): unknown[] {
  return isPlainObject(data) ? Object.entries(data).flat() : [data];
}

/** Settings hold a copy of a matrix's row or column values, so those compare as text. */
function keyOfSide(values: unknown): unknown {
  if (!isList(values)) return values;
  const textOf = (value: unknown) =>
    typeof value === "object" ? describeValue(value) : String(value);
  return JSON.stringify(Array.from(values, textOf));
}

/** The data as a table, of which only the first rows are read: enough to learn its column names. */
function peek(data: unknown) {
  return toTable(Array.isArray(data) ? data.slice(0, MOST_CONDITIONS + 1) : data);
}

/** The conditions in `by`, which may be one name, one column of values, or a list of either. */
function conditionsOf({ by, data }: Settings): unknown[] {
  if (!Array.isArray(by) || by.length > MOST_CONDITIONS) return by === undefined ? [] : [by];
  const isColumn = (item: unknown): boolean => item instanceof Object && "length" in item;
  if (by.some(isColumn)) return by;
  if (data === undefined || by.some((item) => typeof item !== "string")) return [by];
  if (isOwnSource(data)) return by;
  const { length, names } = peek(data);
  return length === by.length && !by.every((item) => names.includes(item)) ? [by] : by;
}

/** Gives each array among the roles a name that the data does not use. */
function nameArrays(settings: Settings): { roles: RoleTerms; arrays: [string, unknown][] } {
  const arrays: [string, unknown][] = [];
  const termOf = (given: unknown, role: string): string | undefined => {
    if (given === undefined || typeof given === "string") return given;
    if (isOwnSource(settings.data)) {
      const message = `${role} is an array, which cannot be joined to a table in a database or to a crossfilter. Name a column.`;
      throw new PlotError("bad-option", message);
    }
    const taken = [...peek(settings.data ?? {}).names, ...arrays.map(([name]) => name)];
    let name = role;
    for (let copy = 2; taken.includes(name); copy++) name = `${role} ${copy}`;
    arrays.push([name, given]);
    return name;
  };
  const [x, y, z] = (["x", "y", "z"] as const).map((role) => termOf(settings[role], role));
  const by = conditionsOf(settings).map((condition) => termOf(condition, "by")!);
  return { roles: { x, y, z, by, groups: termOf(settings.groups, "groups") }, arrays };
}

function withArrays(data: unknown, arrays: [string, unknown][]): unknown {
  if (arrays.length === 0) return data;
  const columnOf = (name: string, place: number): unknown => {
    if (Array.isArray(data)) return cellsOfRows(data, name);
    const table = data as Record<string, unknown>;
    return isArrowTable(table) ? table.getChildAt(place) : table[name];
  };
  const columns = toTable(data ?? {}).names.map((name, place) => [name, columnOf(name, place)]);
  return Object.fromEntries([...columns, ...arrays]);
}

function checkOneForm(settings: Settings): void {
  const { formula, matrix, x, y, z, by } = settings;
  const forms = [formula && "formula", matrix && "matrix", (x ?? y ?? z ?? by) && "x, y, z and by"];
  const given = forms.filter((form) => form);
  if (given.length > 1) {
    throw new PlotError("bad-option", `Give ${given[0]} or ${given[1]}, but not both.`);
  }
}

function readMatrix({ matrix, rowValues, columnValues, data }: Settings) {
  const read = matrixHandler(matrix!, { rowValues, columnValues, data });
  // Named rows and columns keep the matrix's order.
  const order = (values: ArrayLike<unknown>) =>
    typeof values[0] === "string" ? [...new Set(values as string[])] : [];
  const levels = { row: order(read.data.row), column: order(read.data.column) };
  const { formula, xlim, ylim, warnings = [] } = read;
  return { data: read.data, implied: { formula, xlim, ylim, levels }, warnings };
}

function withKeep(input: Input, { keep, data }: Settings): Input {
  if (isEqual(keep, input.keep)) return input;
  // A crossfilter's rows are not one chart's to drop.
  return { ...input, keep, source: keptBy(isOwnSource(data) ? undefined : input.source, keep) };
}

/** `earlier` is kept, with any rows appended to it, if the spec's rows are still the same. */
export function inputOf(settings: Settings, earlier?: Input): Input {
  checkOneForm(settings);
  const { matrix, rowValues, columnValues } = settings;
  const { roles, arrays } = nameArrays(settings);
  const sides = matrix ? [matrix, keyOfSide(rowValues), keyOfSide(columnValues)] : [];
  const key = [...keyOfData(settings.data), ...arrays.flat(), ...sides];
  if (earlier && areSame(earlier.key, key)) return withKeep({ ...earlier, roles }, settings);

  const read = matrix ? readMatrix(settings) : { data: settings.data, implied: {}, warnings: [] };
  const data = withArrays(read.data, arrays);
  const source = data === undefined ? undefined : openSource(data);
  const { implied, warnings } = read;
  return withKeep({ key, source, roles, implied, warnings }, settings);
}

/** The options of a spec, a test or a panel that hold terms. */
function termOptionsOf({ type }: Record<string, unknown>): string[] {
  if (typeof type !== "string") return ["x", "y", "z", "by", "groups", "column"];
  const options = Object.entries(findLoaded(type)?.options ?? {});
  return options.filter(([, { form }]) => form === "term").map(([name]) => name);
}

/**
 * The columns that an option's term reads. It is undefined where only the file's column names can
 * tell: `a-b` is one column if there is one of that name, and otherwise two.
 */
function columnsOfOption(text: string): string[] | undefined {
  try {
    const term = parseTerm(text);
    return ["column", "call"].includes(term.expression.type) ? columnsOf(term) : undefined;
  } catch {
    return [text];
  }
}

function termsInFormula(formula: unknown): Term[] {
  if (typeof formula !== "string") return [];
  const { left, right, conditions } = parseSides(formula);
  return [...left, ...right, ...conditions];
}

/** The columns that a spec reads, or undefined if it may read any. It refuses a bad formula. */
export function neededColumns(spec: Record<string, unknown>): string[] | undefined {
  // A layer may have a filter of its own, as an outline does.
  const layerTests = [spec.panel].flat().flatMap((layer) => isPlainObject(layer) && layer.filter);
  const holders = [spec, spec.panel, layerTests, spec.filter, spec.selection, spec.keep]
    .flat()
    .filter(isPlainObject)
    .filter(({ data, type }) => !data && findLoaded(type)?.needs?.rows !== false);
  const terms = holders.flatMap(({ formula }) => termsInFormula(formula));
  const texts = holders
    .flatMap((holder) => termOptionsOf(holder).flatMap((name) => holder[name]))
    .concat(Array.isArray(spec.tooltip) ? spec.tooltip : [])
    .filter((text) => typeof text === "string");
  const lists = [...terms.map(columnsOf), ...texts.map(columnsOfOption)];
  if (!lists.every((list) => list !== undefined)) return undefined;

  // `levels` may order a column that is not plotted, and its name is checked against the data's.
  const known = new Set([...lists.flat(), ...texts, ...terms.map(({ label }) => label)]);
  const { levels } = nestNames(spec);
  const ordersOthers = Object.keys(levels ?? {}).some((name) => !known.has(name));
  return ordersOthers ? undefined : [...new Set(lists.flat())];
}
