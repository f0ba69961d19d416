/**
 * Checks what a panel of the user's own asks of a series, and coerces it to the exact types that
 * sources take. The built-in panels are checked by the compiler, and do not come through here.
 *
 * Only the form of a request is refused. Numbers that come from the data may be degenerate, as the
 * spread of an empty series is NaN and the sd of one row is 0, and those get a blank answer.
 */
import { clamp } from "../core/numbers.js";
import * as is from "../core/options.js";
import { isDate } from "../core/values.js";
import type { Cells, Nodes } from "../grid/cells.js";
import type { Exchanges, Request, RequestKind, RequestOf } from "../grid/requests.js";
import { MERGING_STATISTICS, type Statistic } from "../grid/statistic.js";
import type { Series } from "./protocol.js";

/** Checks a value and gives it in its exact type. `name` is what a message calls it. */
type Reader<T> = (value: unknown, name: string) => T;
type Readers<T> = { [Name in keyof Required<T>]: Reader<T[Name]> };
type Fields = Record<string, unknown>;

/** How far rounding may have taken a computed probability beyond 0 or 1. */
const ROUNDING = 1e-12;

function refuse(name: string, expected: string, value: unknown): never {
  throw is.badOption(`In series.ask, ${name}`, expected, value);
}

function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}

function checked<T>({ expected, accepts }: is.Rule): Reader<T> {
  return (value, name) => (accepts(value) ? (value as T) : refuse(name, expected, value));
}

/** Dates, and numbers written as text, count as numbers. */
function numberWhere(expected: string, accepts: (number: number) => boolean): Reader<number> {
  return (value, name) => {
    const isNumeric =
      typeof value === "number" || isDate(value) || (typeof value === "string" && !isNaN(+value));
    return isNumeric && accepts(Number(value)) ? Number(value) : refuse(name, expected, value);
  };
}

function listOf<T>(expected: string, item: Reader<T>, least = 0): Reader<T[]> {
  return (value, name) => {
    if (!isObject(value) || !(Number(value.length) >= least)) refuse(name, expected, value);
    const items = Array.from(value as unknown as ArrayLike<unknown>);
    return items.map((one, i) => item(one, `${name}[${i}]`));
  };
}

function objectOf<T>(readers: Readers<T>): Reader<T> {
  const entries = Object.entries<Reader<unknown>>(readers);
  const expected = `an object with ${Object.keys(readers).join(", ")}`;
  return (value, name) => {
    if (!isObject(value)) refuse(name, expected, value);
    const read = entries.map(([key, reader]) => [key, reader(value[key], `${name}.${key}`)]);
    return Object.fromEntries(read) as T;
  };
}

const number = numberWhere("a number", () => true);
const notNegative = numberWhere("a number from 0", (value) => !(value < 0));
const whole = numberWhere("a whole number from 0", (n) => Number.isInteger(n) && n >= 0);
const term = checked<"x" | "y" | "z">(is.oneOf("x", "y", "z"));
const nodes = objectOf<Nodes>({ lo: number, hi: number, count: whole });

const nearProbability = numberWhere(
  "a number from 0 to 1",
  (p) => Math.abs(p - 0.5) <= 0.5 + ROUNDING,
);
const probability: Reader<number> = (value, name) => clamp(nearProbability(value, name), 0, 1);

function pairOf(item: Reader<number>): Reader<[number, number]> {
  const list = listOf("a pair of numbers", item, 2);
  return (value, name) => list(value, name).slice(0, 2) as [number, number];
}

const edges: Reader<Float64Array> = (value, name) => {
  const expected = "an array of ascending numbers";
  const isExact = value instanceof Float64Array && value.length > 0;
  const all = isExact ? value : Float64Array.from(listOf(expected, number, 1)(value, name));
  const descends = (edge: number, i: number) => Number.isFinite(edge) && edge < all[i - 1];
  return all.some(descends) ? refuse(name, expected, value) : all;
};

const rectangles = objectOf({ xEdges: edges, yEdges: edges });
const hexagons = objectOf({
  x0: number,
  y0: number,
  dx: number,
  dy: number,
  columns: whole,
  rows: whole,
  xlim: pairOf(number),
  ylim: pairOf(number),
});

const cells: Reader<Cells> = (value, name) =>
  isObject(value) && value.shape === "hex"
    ? { shape: "hex", ...hexagons(value, name) }
    : { shape: "rect", ...rectangles(value, name) };

const quantile = objectOf({ quantile: probability });
const NAMED = is.oneOf(...MERGING_STATISTICS);
const namedOrOwn = checked<Statistic>({
  accepts: is.either(NAMED, is.FUNCTION).accepts,
  expected: `${NAMED.expected}, a function, or a quantile (the median is { quantile: 0.5 })`,
});

const texts = listOf("an array of terms", checked<string>(is.TEXT));

const REQUESTS: { [Kind in RequestKind]: Readers<Omit<Exchanges[Kind]["ask"], "within">> } = {
  count: {},
  weight: {},
  spread: { of: term },
  quantiles: { of: term, probs: listOf("an array of numbers", probability), rough: Boolean },
  bins: {
    cells,
    statistic: (value, name) => (isObject(value) ? quantile : namedOrOwn)(value, name),
    minCount: (value, name) => number(value ?? 0, name) || 0,
  },
  density: { x: nodes, y: nodes, sd: pairOf(notNegative) },
  moments: { xEdges: edges, yEdges: edges },
  near: { x: nodes, y: nodes, distance: notNegative },
  rows: {
    terms: (value, name) => (value === undefined ? undefined : texts(value, name)),
    sample: Boolean,
  },
};

const kindOf = checked<RequestKind>(is.oneOf(...Object.keys(REQUESTS)));

function checkedRequest(given: unknown): Request {
  if (!isObject(given)) refuse("the request", 'an object such as { kind: "count" }', given);
  const kind = kindOf(given.kind, "kind");
  const readers = REQUESTS[kind] as Record<string, Reader<unknown>>;
  const fields = Object.entries(readers).map(([name, read]) => [name, read(given[name], name)]);
  return { kind, ...Object.fromEntries(fields) };
}

/** A working lattice cannot be laid out for a kernel, or for nodes, that have no width. */
function isDegenerate({ x, y, sd }: RequestOf<"density">): boolean {
  const widths = [...sd, x.hi - x.lo, y.hi - y.lo, x.count - 1, y.count - 1];
  return !widths.every((width) => width > 0 && width < Infinity);
}

export function withCheckedRequests(series: Series): Series {
  async function ask(given: unknown) {
    const request = checkedRequest(given);
    if (request.kind === "density" && isDegenerate(request)) {
      return { values: new Float64Array(request.x.count * request.y.count) };
    }
    return series.ask(request);
  }
  return { ...series, ask: ask as Series["ask"] };
}
