/** The option `keep`, of a spec and of a crossfilter. `source/keep.ts` drops the rows. */
import * as is from "../core/options.js";
import { isPlainObject } from "../core/values.js";
import { DURATION } from "../scale/duration.js";

/** Which rows outlast an append. */
export type Keep =
  /** The last so many. */
  | { rows: number }
  /** Those whose value is at most `last` below the greatest: a number, or a duration such as "10min". */
  | { column: string; last: number | string };

function isOneForm(keep: Record<string, unknown>): boolean {
  const given = ["rows", "column", "last"].filter((name) => (keep[name] ?? null) !== null);
  return ["rows", "column,last"].includes(given.join());
}

export const KEEP_RULE: is.Rule = {
  expected: "either { rows } or { column, last }",
  accepts: (keep) => isPlainObject(keep) && isOneForm(keep),
  fields: { rows: is.wholeFrom(1), column: is.TEXT, last: is.either(is.POSITIVE, DURATION) },
};
