/** Options are checked once, at the door, against rules that can also say what they expect. */
import { PlotError } from "./errors.js";
import { suggestion, type NamesInR } from "./suggest.js";
import { describeValue, isList, isPlainObject } from "./values.js";

export interface Rule {
  /** Completes "… must be". */
  expected: string;
  accepts(value: unknown): boolean;
  /** For the entries of an object. */
  fields?: Rules;
}

export type Rules = Record<string, Rule>;

export function rule(expected: string, accepts: (value: unknown) => boolean): Rule {
  return { expected, accepts };
}

export function numberWhere(expected: string, accepts: (value: number) => boolean): Rule {
  return rule(expected, (value) => Number.isFinite(value) && accepts(value as number));
}

export function wholeFrom(least: number): Rule {
  return numberWhere(`a whole number from ${least}`, (n) => Number.isInteger(n) && n >= least);
}

export function oneOf(...choices: unknown[]): Rule {
  const expected = choices.map((choice) => JSON.stringify(choice)).join(" or ");
  return rule(expected, (value) => choices.includes(value));
}

export function either(...rules: Rule[]): Rule {
  return {
    expected: rules.map(({ expected }) => expected).join(", or "),
    accepts: (value) => rules.some(({ accepts }) => accepts(value)),
    fields: rules.find(({ fields }) => fields)?.fields,
  };
}

export function listOf(item: Rule, least = 0): Rule {
  return rule(
    `an array${least > 0 ? ` of at least ${least}` : ""}, each ${item.expected}`,
    (value) => isList(value) && value.length >= least && Array.from(value).every(item.accepts),
  );
}

export function pairOf(item: Rule): Rule {
  return rule(
    `a pair, each ${item.expected}`,
    (value) => isList(value) && value.length === 2 && Array.from(value).every(item.accepts),
  );
}

export function objectOf(fields: Rules): Rule {
  const expected = `an object with any of ${Object.keys(fields).join(", ")}`;
  return { expected, accepts: isPlainObject, fields };
}

export const ANYTHING = rule("anything", () => true);
export const BOOLEAN = oneOf(true, false);
export const TEXT = rule("a string", (value) => typeof value === "string");
export const FUNCTION = rule("a function", (value) => typeof value === "function");
export const LIST = rule("an array", isList);
export const OBJECT = rule("an object", isPlainObject);
export const NUMBER = numberWhere("a finite number", () => true);
export const POSITIVE = numberWhere("a number above 0", (value) => value > 0);
export const NOT_NEGATIVE = numberWhere("a number from 0", (value) => value >= 0);
export const SHARE = numberWhere("a number from 0 to 1", (value) => value >= 0 && value <= 1);

export const INNER_SHARE = numberWhere(
  "a share between 0 and 1",
  (share) => share > 0 && share < 1,
);

/** A place on an axis: a number, a time or a category. */
export const POSITION = rule(
  "a number, a date or a category",
  (value) =>
    typeof value === "string" ||
    typeof value === "bigint" ||
    Number.isFinite(value instanceof Date ? value.getTime() : value),
);

export function badOption(name: string, expected: string, value: unknown): PlotError {
  return new PlotError("bad-option", `${name} must be ${expected}, not ${describeValue(value)}.`);
}

const OPTIONS_IN_R: NamesInR = {
  type: ["log", "trans"],
  ticks: ["at", "tick.number"],
  format: ["labels"],
  key: ["auto.key", "colorkey", "legend"],
  filter: ["subset"],
  main: ["title"],
  colRegions: ["palette"],
  alphaRegions: ["alpha"],
  timeZone: ["tz"],
  h: ["bw", "bandwidth"],
  bins: ["xbins"],
  breaks: ["bins", "nint"],
  step: ["binwidth"],
  statistic: ["fun", "stat"],
  delimiter: ["sep", "delim"],
  encoding: ["fileEncoding"],
  types: ["colClasses"],
};

export function checkNames(options: object, known: readonly string[], prefix = ""): void {
  for (const name of Object.keys(options)) {
    if (known.includes(name)) continue;
    const cure = suggestion(name, known, OPTIONS_IN_R);
    throw new PlotError("unknown-option", `Unknown option "${prefix}${name}". ${cure}`);
  }
}

/** An option that is undefined or null is absent. `prefix` leads each name in a message. */
export function checkOptions(options: object, rules: Rules, prefix = ""): void {
  checkNames(options, Object.keys(rules), prefix);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || value === null) continue;
    const { expected, accepts, fields } = rules[name];
    if (!accepts(value)) throw badOption(prefix + name, expected, value);
    if (fields && isPlainObject(value)) checkOptions(value, fields, `${prefix}${name}.`);
  }
}

// The functions below read options that are typed as text: flags and attributes.

export function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

export function looksLikeJson(text: string): boolean {
  return /^\s*[[{]/.test(text);
}

/** Cuts at commas, but not at those of `rgb(1, 2, 3)`. */
export function splitList(text: string): string[] {
  return text.split(/,(?![^(]*\))/).map((item) => item.trim());
}

export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}
