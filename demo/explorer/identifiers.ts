/** Tells numbers that only label rows, such as those of receipts, from numbers that measure. */
import type { Range } from "../../src/scale/axis.js";

/** The last word of a name such as "user_id", "Order No." or "Belegnummer". */
const LABEL_WORD = /(^| )(id|index|key|code|zip|fips|sku|ref|serial|phone)$|. (no|num|number)$/;
const LABEL_ENDING = /(#|(?<!s)nr|nummer|numero|número|numéro|postcode|zipcode)$/;
const DOCUMENT = /^(receipt|invoice|order|ticket|transaction|account|customer|beleg|bon|row)$/;
/** These count up as row numbers do, and are what the rows are measured against. */
const PROGRESS_WORD =
  /(^| )(t|x|y|time|timestamp|date|year|month|week|day|hour|minute|second|step|epoch|age)s?( |$)/;

/** Fewer different values than this show no pattern. */
const FEWEST_VALUES = 8;
/** Numbers with gaps, or in no order, count as labels only if they start this high. */
const HIGH_START = 1000;
/** If measurements would give this many ties and a column has none, its numbers are labels. */
const EXPECTED_TIES = 5;
/** Whole numbers that all have this many digits or more, and the same count, are a card's or a phone's. */
const LONG_DIGITS = 9;
const ROWS_TO_COMPARE = 10_000;

interface Numbers {
  name: string;
  range: Range;
  distinct: number;
  sample: unknown[];
}

/** A name's words in lower case with spaces between: "userId" and "user_id" give "user id". */
export function wordsOf(name: string): string {
  const apart = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase();
  return apart.replace(/[^\p{L}\d#]+/gu, " ").trim();
}

function countsUp(values: Float64Array): boolean {
  const present = values.subarray(0, ROWS_TO_COMPARE).filter((value) => !Number.isNaN(value));
  const rise = present[present.length - 1] - present[0];
  const isSorted = present.every((value, row) => row === 0 || value >= present[row - 1]);
  const isMostlyNew = new Set(present).size > present.length / 10;
  // Rows that are sorted by a measurement skip numbers, and rise far beyond where they start.
  const isLikeCounting = rise < present.length || present[0] >= Math.max(HIGH_START, rise);
  return isSorted && isMostlyNew && isLikeCounting;
}

export function isIdentifier(column: Numbers, values: Float64Array): boolean {
  const { range, distinct } = column;
  const present = column.sample.filter(Number.isFinite);
  if (present.length === 0 || !present.every(Number.isInteger)) return false;
  const words = wordsOf(column.name);
  if ([LABEL_WORD, LABEL_ENDING, DOCUMENT].some((pattern) => pattern.test(words))) return true;
  if (PROGRESS_WORD.test(words) || distinct < FEWEST_VALUES || range[0] < 0) return false;

  const [shortest, longest] = range.map((end) => String(end).length);
  const expectedTies = present.length ** 2 / (2 * (range[1] - range[0] + 1));
  const neverTies =
    distinct === present.length && expectedTies > EXPECTED_TIES && range[0] >= HIGH_START;
  return countsUp(values) || neverTies || (shortest === longest && shortest >= LONG_DIGITS);
}
