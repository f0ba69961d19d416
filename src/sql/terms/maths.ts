/**
 * The formula's numeric functions. Engines differ in what they lack, and in whether they throw
 * outside a domain, so each is written in what all of them have, and gives NULL or NaN there.
 */
import type { Transform } from "../../scale/transform.js";
import type { Dialect } from "../dialects.js";
import { asDouble, between, double, nearestWhole, onlyIf } from "../text.js";

type Maths = (args: string[], dialect: Dialect) => string;

/** Beyond this, 1 is lost beside x², which may overflow. */
const HUGE = double(1e9);

function logarithm(name: string, x: string): string {
  return `CASE WHEN ${x} > 0e0 THEN ${name}(${x}) WHEN ${x} = 0e0 THEN ${double(-Infinity)} END`;
}

const ln = (x: string): string => logarithm("ln", x);
const log10 = (x: string): string => logarithm("log10", x);
const sqrt = (x: string): string => onlyIf(`${x} >= 0e0`, `sqrt(${x})`);
const withSignOf = (x: string, size: string): string => `(${asDouble(`sign(${x})`)} * ${size})`;

/** Trino's log2 is a quotient of logarithms, which misses some powers of 2. */
function log2(x: string): string {
  const near = logarithm("log2", x);
  const whole = nearestWhole(near);
  return `CASE WHEN power(2e0, ${whole}) = ${x} THEN ${whole} ELSE ${near} END`;
}

/** The last factor undoes the rounding of `1 + x`. */
function log1p(x: string): string {
  const sum = `(1e0 + ${x})`;
  const corrected = `${ln(sum)} * (${x} / (${sum} - 1e0))`;
  return `CASE WHEN ${sum} = 1e0 OR ${x} = ${double(Infinity)} THEN ${x} ELSE ${corrected} END`;
}

function expm1(x: string): string {
  const half = `tanh(${x} / 2e0)`;
  return `CASE WHEN abs(${x}) < 1e0 THEN 2e0 * ${half} / (1e0 - ${half}) ELSE exp(${x}) - 1e0 END`;
}

function asinh(x: string): string {
  const size = `abs(${x})`;
  const usual = log1p(`(${size} + ${x} * ${x} / (1e0 + sqrt(1e0 + ${x} * ${x})))`);
  const far = `ln(${size}) + ${double(Math.LN2)}`;
  return withSignOf(x, `CASE WHEN ${size} > ${HUGE} THEN ${far} ELSE ${usual} END`);
}

function acosh(x: string): string {
  const usual = `ln(${x} + sqrt((${x} - 1e0) * (${x} + 1e0)))`;
  const far = `ln(${x}) + ${double(Math.LN2)}`;
  return `CASE WHEN ${x} > ${HUGE} THEN ${far} WHEN ${x} >= 1e0 THEN ${usual} END`;
}

function log([x, base]: string[]): string {
  if (base === undefined) return ln(x);
  if (base === double(10)) return log10(x);
  return base === double(2) ? log2(x) : `(${ln(x)} / ${ln(base)})`;
}

/** Takes the nearer of two candidates, and the even one in a tie. SQL's own `round` takes the outer. */
function round([x, digits]: string[]): string {
  const tens = (power: string): string =>
    `CASE WHEN ${power} > 0e0 THEN power(1e1, ${power}) WHEN ${power} <= 0e0 THEN 1e0 END`;
  const [up, down] = digits
    ? [tens(nearestWhole(digits)), tens(`(0e0 - ${nearestWhole(digits)})`)]
    : ["1e0", "1e0"];
  const scaled = `(${x} * ${up} / ${down})`;
  const [below, above] = ["floor", "ceil"].map((way) => `(${way}(${scaled}) * ${down} / ${up})`);
  const [under, over] = [`${x} - ${below}`, `${above} - ${x}`];
  const goesDown = `${under} < ${over} OR (${under} = ${over} AND floor(${scaled}) % 2e0 = 0e0)`;
  const isWhole = `abs(${scaled}) >= ${double(2 ** 53)}`;
  return `CASE WHEN ${isWhole} THEN ${x} WHEN ${goesDown} THEN ${below} ELSE ${above} END`;
}

/** The result has the sign of the divisor, as with R's `%%`. */
export function modulo(a: string, b: string): string {
  const rest = `(${a} % ${b})`;
  const isOpposite = `${rest} <> 0e0 AND (${rest} < 0e0) <> (${b} < 0e0)`;
  return `CASE WHEN ${isOpposite} THEN ${rest} + ${b} ELSE ${rest} END`;
}

/** DuckDB's `least` and `greatest` would pass over a NULL. */
function extreme(prefers: "<" | ">"): Maths {
  return (args, dialect) => {
    const [a, b] = args.map(dialect.withoutNaN);
    return `CASE WHEN ${a} ${prefers} ${b} THEN ${a} WHEN ${a} IS NOT NULL THEN ${b} END`;
  };
}

function builtIn(name: string, domain?: (x: string, dialect: Dialect) => string): Maths {
  return (args, dialect) => {
    const call = `${name}(${args.join(", ")})`;
    return domain ? dialect.withinDomain(domain(args[0], dialect), call) : call;
  };
}

const finite = (x: string, dialect: Dialect): string => dialect.isFinite(x);
const withinOne = (x: string): string => between(x, "-1e0", "1e0");

export const MATHS: Record<string, Maths> = {
  abs: builtIn("abs"),
  exp: builtIn("exp"),
  floor: builtIn("floor"),
  ceiling: builtIn("ceil"),
  sin: builtIn("sin", finite),
  cos: builtIn("cos", finite),
  tan: builtIn("tan", finite),
  asin: builtIn("asin", withinOne),
  acos: builtIn("acos", withinOne),
  atan: builtIn("atan"),
  atan2: builtIn("atan2"),
  sinh: builtIn("sinh"),
  cosh: builtIn("cosh"),
  tanh: builtIn("tanh"),
  asinh: ([x]) => asinh(x),
  acosh: ([x]) => acosh(x),
  atanh: ([x]) => `((${log1p(x)} - ${log1p(`(0e0 - ${x})`)}) / 2e0)`,
  sign: ([x], dialect) => asDouble(`sign(${dialect.withoutNaN(x)})`),
  trunc: ([x]) => withSignOf(x, `floor(abs(${x}))`),
  sqrt: ([x]) => sqrt(x),
  expm1: ([x]) => expm1(x),
  log10: ([x]) => log10(x),
  log2: ([x]) => log2(x),
  log1p: ([x]) => log1p(x),
  log,
  round,
  pmin: extreme("<"),
  pmax: extreme(">"),
};

/** From data units to axis units, as `forwardOf`. */
export function transformed(value: string, { type, constant }: Transform): string {
  const scaled = `(${value} / ${double(constant)})`;
  switch (type) {
    case "linear":
      return value;
    case "log":
      return log10(value);
    case "sqrt":
      return sqrt(value);
    case "symlog":
      return withSignOf(value, log1p(`abs(${scaled})`));
    case "asinh":
      return asinh(scaled);
  }
}
