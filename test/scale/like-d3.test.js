/** Small parts of d3 are written out here, for the sake of the download. These hold them to it. */
import { tickStep as d3TickStep } from "d3-array";
import { rgb } from "d3-color";
import { format } from "d3-format";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { HEX_BY_NAME } from "../../src/scale/color-names.js";
import { parseColor, toByte } from "../../src/scale/color.js";
import { tickStep } from "../../src/scale/linear-ticks.js";
import { grouped, inExponential, inFixed, inPrefixed, trimmed } from "../../src/scale/notation.js";

const RUNS = { numRuns: 5000, seed: 1 };
const holds = (...parts) => fc.assert(fc.property(...parts), RUNS);
const between = (min, max) => fc.integer({ min, max });

/** Round decimals and long ones, with their leading digit between two powers of ten. */
function magnitudes(least, most) {
  const mantissa = fc.oneof(
    between(100, 999).map((n) => n / 100),
    fc.double({ min: 1, max: 10, maxExcluded: true, noNaN: true }),
  );
  return fc
    .tuple(fc.constantFrom("", "-"), mantissa, between(least, most))
    .map(([sign, digits, exponent]) => Number(`${sign}${digits}e${exponent}`));
}

describe("colours", () => {
  function expectSame(css) {
    const { r, g, b, opacity } = rgb(css);
    expect(parseColor(css), css).toEqual([r, g, b, 255 * opacity].map(toByte));
  }

  test("all the names", () => {
    expect(HEX_BY_NAME.size).toBe(149);
    for (const name of HEX_BY_NAME.keys()) expectSame(name);
  });

  test("hex", () => holds(fc.stringMatching(/^#([\da-fA-F]{3,4}|([\da-f]{2}){3,4})$/), expectSame));

  test("rgb() and hsl(), also out of range", () => {
    const [byte, percent, alpha] = [between(-20, 300), between(-20, 120), between(-2, 12)];
    holds(byte, byte, byte, alpha, (r, g, b, a) => expectSame(`rgba(${r},${g},${b},${a / 10})`));
    holds(between(-800, 800), percent, percent, alpha, (h, s, l, a) =>
      expectSame(`hsla(${h},${s}%,${l}%,${a / 10})`),
    );
  });
});

describe("notations", () => {
  const byD3 = (specifier, value) =>
    format(specifier)(value).replace("e+", "e").replace("e-", "e−");
  const anyNumber = fc.oneof(magnitudes(-25, 25), magnitudes(-320, 307), fc.constantFrom(0, -0));

  test("fixed and exponential", () =>
    holds(anyNumber, between(1, 22), (value, digits) => {
      const fixed = inFixed(value, digits - 1);
      expect(grouped(fixed)).toBe(byD3(`,.${digits - 1}f`, value));
      expect(trimmed(fixed)).toBe(byD3(`.${digits - 1}~f`, value));
      expect(inExponential(value, digits)).toBe(byD3(`.${digits - 1}~e`, value));
    }));

  test("rounded, and with a prefix", () =>
    holds(magnitudes(-3, 2), magnitudes(3, 14), between(1, 17), (small, large, digits) => {
      expect(inPrefixed(small, digits, false)).toBe(byD3(`.${digits}~r`, small));
      expect(inPrefixed(large, digits, true)).toBe(byD3(`.${digits}~s`, large));
    }));
});

test("the step of ticks", () => {
  const count = between(4, 200).map((tenths) => tenths / 10);
  holds(magnitudes(-6, 6), magnitudes(-6, 6), count, (lo, width, count) => {
    const hi = lo + Math.abs(width);
    expect(tickStep(lo, hi, count)).toBe(d3TickStep(lo, hi, count));
  });
});
