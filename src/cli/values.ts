/** From the text after a flag to an option's value. The engine then checks the value. */
import { messageOf } from "../core/errors.js";
import { looksLikeJson, splitList } from "../core/options.js";
import { UsageError } from "./errors.js";

export type Reader = (text: string, flag: string) => unknown;

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SWITCHES = new Map([
  ["true", true],
  ["false", false],
]);

const numberOrText = (text: string) => (NUMBER.test(text) ? Number(text) : text);

/** Lets a flag take JSON, for what its short form cannot say. */
function orJson(read: Reader): Reader {
  return (text, flag) => {
    if (!looksLikeJson(text)) return read(text, flag);
    try {
      return JSON.parse(text);
    } catch (error) {
      throw new UsageError(`The value of ${flag} starts as JSON, but is not: ${messageOf(error)}.`);
    }
  };
}

export const text: Reader = (given) => given;
export const texts = orJson(splitList);
export const list = orJson((given) => splitList(given).map(numberOrText));

/** A switch, a number, a word or a list, whichever it looks like. */
export const value = orJson((given) => {
  const items = splitList(given).map(numberOrText);
  return SWITCHES.get(given) ?? (items.length > 1 ? items : items[0]);
});

export const json = orJson((_, flag) => {
  throw new UsageError(`${flag} takes JSON, or a name after a dot: ${flag}.NAME VALUE.`);
});

/** A name stands for an object of that type, to which dotted flags can add. */
export const typed = orJson((type) => ({ type }));

export const isSwitch = (given: string) => SWITCHES.has(given);

export const onOrOff: Reader = (given, flag) => {
  if (isSwitch(given)) return SWITCHES.get(given);
  throw new UsageError(`${flag} takes true, false or nothing, not "${given}".`);
};

export function numberWhere(expected: string, accepts: (number: number) => boolean): Reader {
  return (given, flag) => {
    if (NUMBER.test(given) && accepts(Number(given))) return Number(given);
    throw new UsageError(`${flag} must be ${expected}, not "${given}".`);
  };
}

/** A tab is hard to type into a shell. */
export const delimiter: Reader = (given) => (given === "tab" || given === "\\t" ? "\t" : given);

/** `delay=0..60` is a range, and `origin=ATL,ORD` a choice. */
export const rowTest = orJson((given, flag) => {
  const [, column, values] = /^(.+?)(?<![=<>!])=(?!=)(.*)$/s.exec(given) ?? [];
  if (column === undefined) {
    throw new UsageError(`${flag} takes COLUMN=LOW..HIGH, COLUMN=A,B or JSON, not "${given}".`);
  }
  const ends = values.split("..").map((end) => numberOrText(end.trim()));
  if (ends.length === 2) return { column: column.trim(), range: ends };
  // A code such as 00501 stays text.
  const choices = splitList(values).map((item) => (/^0\d/.test(item) ? item : numberOrText(item)));
  return { column: column.trim(), in: choices };
});
