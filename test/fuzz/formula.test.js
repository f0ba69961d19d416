import fc from "fast-check";
import { expect, test } from "vitest";
import { PlotError } from "../../src/core/errors.js";
import { lengthOf } from "../../src/data/column.js";
import { inZone, toTable } from "../../src/data/table.js";
import { evaluateTerm } from "../../src/formula/evaluate.js";
import { FUNCTIONS } from "../../src/formula/functions.js";
import { parseFormula, parseTerm } from "../../src/formula/parse.js";
import { textOfTerm } from "../../src/formula/write.js";
import { isTerm } from "../../src/formula/term-parser.js";
import * as handlers from "../../src/handlers/index.js";
import { prettyBreaks } from "../../src/scale/color-scale.js";

const SETTINGS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 200) };
const check = (...parts) => fc.assert(fc.property(...parts), SETTINGS);

const data = {
  x: [1, -2.5, null],
  y: [0, 1e308, -Infinity],
  g: ["a", null, "2001-01-01"],
  t: [new Date(0), new Date(8e15), null],
  b: [true, false, null],
};

/** The result, or undefined after a `PlotError`. Any other error fails the test. */
function attempt(call) {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof PlotError) || error.code === "internal") throw error;
    return undefined;
  }
}

const atom = fc.constantFrom(
  ...Object.keys(data),
  "`x`",
  "2",
  "0.5",
  "1e3",
  "pi",
  "'a'",
  "__proto__",
);
const operator = fc.constantFrom(..."+ - * / ^ %% %/% < <= > >= == != & |".split(" "));
const names = [...FUNCTIONS.keys()].filter((name) => name !== "ifelse");
const callee = fc.constantFrom("I", "-", "!", "", ...names);
const constant = fc.constantFrom("2", "-0.5", "Inf", "-Inf", "NA", "TRUE", "'a'", "'2001-01-01'");
const list = fc
  .array(constant, { minLength: 1, maxLength: 4 })
  .map((all) => `c(${all.join(", ")})`);
const { term } = fc.letrec((tie) => ({
  term: fc.oneof(
    { maxDepth: 4 },
    atom,
    fc.tuple(tie("term"), operator, tie("term")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(callee, tie("term")).map(([name, x]) => `${name}(${x})`),
    fc
      .tuple(fc.constantFrom("cut", "log", "round", "pmin"), tie("term"), atom)
      .map(([name, x, y]) => `${name}(${x}, ${y})`),
    fc.tuple(tie("term"), list).map(([x, listed]) => `(${x} %in% ${listed})`),
    fc.tuple(tie("term"), list).map(([x, edges]) => `cut(${x}, ${edges})`),
    fc
      .tuple(tie("term"), tie("term"), fc.oneof(atom, fc.constant("NA")))
      .map((args) => `ifelse(${args.join(", ")})`),
  ),
}));
const formula = fc.tuple(term, term, term, term).map(([z, x, y, g]) => `${z} ~ ${x} * ${y} | ${g}`);
const piece = fc.oneof(
  atom,
  operator,
  callee,
  list,
  fc.constantFrom("%in%", "c(", "ifelse"),
  fc.constantFrom(..."()~,=`'\"\\ ."),
  fc.string({ unit: "binary", maxLength: 2 }),
);
const soup = fc.array(piece, { maxLength: 16 }).map((pieces) => pieces.join(""));
const damaged = fc
  .tuple(formula, fc.nat(60), piece)
  .map(([text, at, put]) => text.slice(0, at) + put + text.slice(at + 1));

test("any text gives sound terms or a PlotError", () => {
  check(fc.oneof(soup, damaged, formula, term), (text) => {
    const parsed = attempt(() => parseFormula(text));
    const terms = parsed
      ? [...parsed.z, ...parsed.coordinates, ...parsed.conditions]
      : [attempt(() => parseTerm(text))];
    for (const found of terms.filter(Boolean)) {
      expect(isTerm(found)).toBe(true);
      expect(parseTerm(textOfTerm({ ...found, label: "" }, [])).expression).toEqual(
        found.expression,
      );
      for (const timeZone of [undefined, "America/Denver"]) {
        const column = attempt(() => evaluateTerm(found, inZone(toTable(data), timeZone)));
        if (column) expect(lengthOf(column)).toBe(3);
      }
    }
  });
});

test("every well-formed term parses, unless it misuses cut or is only text", () => {
  check(term, (text) => {
    fc.pre(!/cut|atan2|pm..\(|'/.test(text));
    expect(parseTerm(text).label).toBe(text.replaceAll("`", ""));
  });
});

test("any name in backticks is that column", () => {
  check(fc.string({ unit: "binary" }), (name) => {
    const { expression } = parseTerm(`\`${name.replace(/[`\\]/g, "\\$&")}\``);
    expect(expression).toEqual({ type: "column", name });
  });
});

test("pretty breaks ascend and cover any range", () => {
  const end = fc.double({ noNaN: true, noDefaultInfinity: true });
  check(end, end, fc.nat(50), (a, b, cuts) => {
    const at = prettyBreaks([Math.min(a, b), Math.max(a, b)], cuts);
    expect(at.every((value, i) => Number.isFinite(value) && value >= (at[i - 1] ?? value))).toBe(
      true,
    );
    expect(at[0]).toBeLessThanOrEqual(Math.min(a, b));
    expect(at.at(-1)).toBeGreaterThanOrEqual(Math.max(a, b));
  });
});

const OPTION_NAMES =
  `use ignore useA ignoreB dropDots ref expandOutputs z zlim cex cexRange pch pchOrder
  col at cuts pretty colRegions alphaRegions region colorkey legend output groups formulaType
  panelZcases coordConversion latticeLike expandPlotArgs checkCoordDimensions getZcaseDimensions
  rowValues columnValues xlim data strip striplab conditions zcases scales scales.x.rot key key.a
  __proto__`.split(/\s+/);

const anything = fc.anything({
  maxDepth: 2,
  withBigInt: true,
  withDate: true,
  withMap: true,
  withTypedArray: true,
  withSparseArray: true,
  withNullPrototype: true,
});
const plausible = fc.oneof(
  fc.constantFrom(
    true,
    false,
    3,
    0.5,
    "all",
    "latticeLike",
    "red",
    "viridis",
    "key",
    "g",
    "y~x",
    "z~a+b+c",
    data,
    (given) => given,
  ),
  fc.array(fc.double(), { minLength: 2, maxLength: 3 }),
  fc.array(fc.array(fc.integer(), { minLength: 2, maxLength: 2 }), { maxLength: 3 }),
);
const value = fc.oneof(anything, plausible, plausible);
const options = fc
  .array(fc.tuple(fc.constantFrom(...OPTION_NAMES), value), { maxLength: 12 })
  .map(Object.fromEntries);
const argument = fc.oneof(options, options, options, value);

test.each(Object.keys(handlers))(
  "%s gives a result or a PlotError, and changes no argument",
  (name) => {
    const likely = name === "formulaHandler" ? [formula, fc.constant(data)] : [argument, argument];
    check(fc.oneof(fc.tuple(...likely, options), fc.tuple(value, value, value)), (args) => {
      const before = fc.stringify(args);
      attempt(() => handlers[name](...args));
      expect(fc.stringify(args)).toBe(before);
    });
  },
);
