/** `formulaHandler`, which evaluates a formula and returns its terms as plain arrays. */
import { isPlainObject } from "../core/values.js";
import { isArrowTable } from "../data/arrow.js";
import {
  cellsOf,
  lengthOf,
  recycleColumn,
  type CellValue,
  type Column,
  type ColumnValues,
  type Data,
  type Table,
} from "../data/column.js";
import { toColumn } from "../data/convert.js";
import { toTable } from "../data/table.js";
import { evaluateTerm } from "../formula/evaluate.js";
import type { Term, Terms } from "../formula/expression.js";
import { allTerms, checkColumns, columnsOf } from "../formula/inspect.js";
import { parseTerm } from "../formula/parse.js";
import { argsOf, choiceOf, flagOf, isAbsent, type Open } from "./arguments.js";
import { toAxes, type CoordConversion, type Coordinates } from "./coordinates.js";
import { pairCoordinates, parseWithType, termsOfRoles, type FormulaType } from "./roles.js";
import { dimensionsOf, looseColumn, numericZ, recycle, type ZcaseDimensions } from "./z.js";

/** Columns that may differ in length, as the variables of an R formula may. */
type Variables = Pick<Table, "names" | "column">;

function variablesOf(data: unknown): Variables {
  if (!isPlainObject(data) || isArrowTable(data)) return toTable(data);
  return {
    names: Object.keys(data),
    // An empty table throws the usual error for an unknown column.
    column: (name) =>
      Object.hasOwn(data, name) ? looseColumn(data[name], name) : toTable({}).column(name),
  };
}

/** A term as long as the longest of its own columns; the others recycle. */
function evaluateLoosely(term: Term, variables: Variables): Column {
  const names = columnsOf(term);
  const columns = names.map((name) => variables.column(name));
  const length = names.length > 0 ? Math.max(...columns.map(lengthOf)) : 1;
  const column = (name: string) => recycleColumn(columns[names.indexOf(name)], length);
  return evaluateTerm(term, { length, names, column });
}

export interface FormulaOptions {
  /** A term, or the values themselves. */
  groups?: string | ColumnValues;
  /** Default `"z~x*y|cond"`. */
  formulaType?: FormulaType;
  /** Adds the zcases as a last condition, named "zcases". */
  panelZcases?: boolean;
  coordConversion?: CoordConversion;
  /** Terms already parsed, used instead of the formula. */
  latticeLike?: Terms;
  /** Recycles every term to the longest, and repeats them for each zcase. Default true. */
  expandPlotArgs?: boolean;
  /** Refuses a wrong number of coordinates. Default true. */
  checkCoordDimensions?: boolean;
  /** The old name of `checkCoordDimensions`. */
  checkXyDimensions?: boolean;
  /** Adds `zcaseZlim` and `zRowsumLim` where there is a z. Default true. */
  getZcaseDimensions?: boolean;
  output?: "plotArgs" | "latticeLike";
}

/** Plain arrays of numbers, Dates or text. What the formula does not have is left out. */
export interface FormulaResult extends Partial<ZcaseDimensions> {
  x: CellValue[];
  y: CellValue[];
  z?: CellValue[];
  xlab: string;
  ylab: string;
  zlab?: string;
  /** The zcase of each z, where there are several. */
  zcases?: string[];
  groups?: CellValue[];
  conditions: Record<string, CellValue[]>;
}

type Labelled = [label: string, column: Column];

interface Evaluated extends Coordinates {
  z: Labelled[];
  conditions: Labelled[];
  groups?: Column;
}

function termsOf(formula: unknown, given: FormulaOptions): Terms {
  const isCounted =
    flagOf(given.checkCoordDimensions, "checkCoordDimensions", true) &&
    flagOf(given.checkXyDimensions, "checkXyDimensions", true);
  if (isAbsent(given.latticeLike)) {
    // A plot can do with one coordinate, but loa's handler gives an x and a y.
    return parseWithType(formula as string, given.formulaType, isCounted, 2);
  }
  return pairCoordinates(termsOfRoles(given.latticeLike, "latticeLike"), "z ~ x * y", isCounted);
}

function evaluateAll(
  terms: Terms,
  data: unknown,
  { groups, coordConversion }: FormulaOptions,
): Evaluated {
  const variables = variablesOf(data);
  const groupTerms = typeof groups === "string" ? [parseTerm(groups, variables.names)] : [];
  checkColumns([...allTerms(terms), ...groupTerms], variables.names);
  const evaluate = (term: Term) => evaluateLoosely(term, variables);
  const labelled = (term: Term): Labelled => [term.label, evaluate(term)];
  return {
    ...toAxes(terms, coordConversion, terms.coordinates.map(evaluate)),
    z: terms.z.map(labelled),
    conditions: terms.conditions.map(labelled),
    groups:
      groupTerms.map(evaluate)[0] ?? (isAbsent(groups) ? undefined : toColumn(groups, "groups")),
  };
}

function stack(evaluated: Evaluated, given: FormulaOptions): FormulaResult {
  const { x, y, xlab, ylab, z, conditions, groups } = evaluated;
  const expands = flagOf(given.expandPlotArgs, "expandPlotArgs", true);
  const others = [...z, ...conditions].map(([, column]) => column);
  // A constant term must not make a row where the data has none.
  const rows = lengthOf(x) === 0 ? 0 : Math.max(...[x, y, groups ?? x, ...others].map(lengthOf));
  const cells = (column: Column) => cellsOf(expands ? recycleColumn(column, rows) : column);
  const repeated = (column: Column) =>
    expands && z.length > 1 ? recycle(cells(column), rows * z.length) : cells(column);

  const result: FormulaResult = {
    x: repeated(x),
    y: repeated(y),
    xlab,
    ylab,
    conditions: Object.fromEntries(conditions.map(([label, column]) => [label, repeated(column)])),
  };
  if (groups) result.groups = repeated(groups);
  if (z.length === 0) return result;

  const zcases = z.map(([label, column]) => ({ label, values: cells(column) }));
  result.z = zcases.flatMap(({ values }) => values);
  result.zlab = zcases.map(({ label }) => label).join(" + ");
  if (z.length > 1) {
    result.zcases = zcases.flatMap(({ label, values }) => values.map(() => label));
    if (flagOf(given.panelZcases, "panelZcases", false)) {
      result.conditions.zcases = [...result.zcases];
    }
  }
  if (!flagOf(given.getZcaseDimensions, "getZcaseDimensions", true)) return result;
  return {
    ...result,
    ...dimensionsOf(zcases.map(({ label, values }) => [label, numericZ(values)])),
  };
}

/** A formula's terms as arrays; or, with `output: "latticeLike"`, only parsed, which needs no data. */
export function formulaHandler(
  formula: string | undefined,
  data: Data | undefined,
  options: Open<FormulaOptions> & { output: "latticeLike" },
): Terms;
export function formulaHandler(
  formula: string | undefined,
  data: Data,
  options?: Open<FormulaOptions> & { output?: "plotArgs" },
): FormulaResult;
export function formulaHandler(
  formula: string | undefined,
  data: Data | undefined,
  options?: Open<FormulaOptions>,
): Terms | FormulaResult;
export function formulaHandler(
  formula: unknown,
  data: unknown,
  options?: FormulaOptions,
): Terms | FormulaResult {
  const given = argsOf(options, "The options");
  const output = choiceOf(given.output, "output", ["plotArgs", "latticeLike"]);
  const terms = termsOf(formula, given);
  return output === "latticeLike" ? terms : stack(evaluateAll(terms, data, given), given);
}
