import { describe, expect, test } from "vitest";
import { formatValue } from "../../src/scale/format.js";
import { labelsOf } from "../../src/scale/tick-labels.js";
import { minorTicksOf, tickScaleOf, ticksOf } from "../../src/scale/ticks.js";
import { axis, categoryAxis, timeAxis } from "./scenes.js";

function labels(anAxis, count = 4) {
  const scale = tickScaleOf(anAxis, anAxis.limits, 400);
  const parts = labelsOf(scale, ticksOf(scale, count));
  return parts.map((label) => label.join("/")).join("  ");
}

describe("tick labels", () => {
  test.each([
    ["fractions", axis([-0.5, 1]), "−0.5  0.0  0.5  1.0"],
    ["a reversed axis", axis([30, 0]), "0  10  20  30"],
    ["years", axis([1987, 2024]), "1990  2000  2010  2020"],
    ["thousands", axis([0, 15000]), "0  5,000  10,000  15,000"],
    ["millions", axis([0, 1.5e6]), "0  500k  1M  1.5M"],
    ["huge numbers", axis([0, 3e200]), "0  1e200  2e200  3e200"],
    ["the widest range", axis([-1.7e308, 1.7e308]), "−1e308  0  1e308"],
    ["tiny numbers", axis([0, 3e-30]), "0  1e−30  2e−30  3e−30"],
    ["deep zoom", axis([120.1594805, 120.1594835]), "120.159481  120.159482  120.159483"],
    ["decades", axis([0.01, 100], { type: "log" }), "0.01  0.1  1  10  100"],
    ["many decades", axis([1e-20, 1e20], { type: "log" }), "1e−20  1e−10  1  1e10  1e20"],
    ["a tiny decade", axis([1e-26, 1e-25], { type: "log" }), "1e−26  2e−26  5e−26  1e−25"],
    ["one decade", axis([1, 10], { type: "log" }), "1  2  5  10"],
    ["part of a decade", axis([100, 130], { type: "log" }), "100  110  120  130"],
    ["symlog", axis([-150, 150], { type: "symlog" }), "−100  −10  0  10  100"],
    ["given values", axis([0, 4], { ticks: [Math.PI, 0.5, 9, 0.5] }), "0.5  3.14"],
    ["a specifier", axis([0, 0.6], { format: "%" }), "0%  20%  40%  60%"],
    ["a function", axis([0, 3], { format: (value) => `${value} m` }), "0 m  1 m  2 m  3 m"],
    ["categories", categoryAxis(["a", "b", "__proto__"]), "a  b  __proto__"],
    ["a function of names", categoryAxis(["a", "b"], { format: (s) => s.toUpperCase() }), "A  B"],
    ["months", timeAxis("2000-10-20", "2001-02-10"), "Nov/2000  Dec  Jan/2001  Feb"],
    [
      "hours",
      timeAxis("2001-03-01T17:00Z", "2001-03-02T13:00Z"),
      "18:00  00:00/Mar 2/2001  06:00  12:00",
    ],
    [
      "milliseconds",
      axis([1.7e12, 1.7e12 + 4], { kind: "time" }),
      ".000/22:13:20/Nov 14/2023  .001  .002  .003  .004",
    ],
    ["a time specifier", timeAxis("2000-06", "2003-06", { format: "’%y" }), "’01  ’02  ’03"],
  ])("%s", (_, anAxis, expected) => {
    expect(labels(anAxis)).toBe(expected);
  });

  test("a sqrt axis that is widened to below zero has no ticks there", () => {
    expect(labels(axis([-400, 900], { type: "sqrt" }))).toMatch(/^0 {2}[^−]+$/);
  });

  test("a log axis has minor ticks", () => {
    const log = axis([1, 20], { type: "log" });
    expect(minorTicksOf(tickScaleOf(log, log.limits, 400))).toEqual([
      1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 20,
    ]);
  });

  test.each([
    ["bad-option", "not a format"],
    ["callback-failed", (value) => value.missing.property],
  ])("a bad format is a %s", (code, format) => {
    expect(() => labels(axis([0, 1], { format }))).toThrow(expect.objectContaining({ code }));
  });
});

const TIME = Date.parse("2001-02-03T04:05:06.789Z");

test.each([
  [0.1 + 0.2, "number", undefined, "0.3"],
  [-1234567.8, "number", undefined, "−1,234,568"],
  [16777217, "number", undefined, "16,777,217"],
  [2001, "number", 1, "2001"],
  [12.5, "number", 2.5, "12.5"],
  [120.159481 + 1e-6, "number", 1e-6, "120.159482"],
  [1 + 2 ** -52, "number", 2 ** -52, "1.0000000000000002"],
  [5e-17, "number", 0.1, "0"],
  [-0.000412, "number", 1, "−0.0004"],
  [1.25e-9, "number", undefined, "1.25e−9"],
  [3e40, "number", 1e39, "3e40"],
  [-Infinity, "number", undefined, "−∞"],
  [TIME, "time", undefined, "2001-02-03 04:05:06.789"],
  [TIME, "time", 5000, "2001-02-03 04:05:07"],
  [TIME, "time", 3.6e6, "2001-02-03 04:05"],
  [TIME, "time", 7 * 8.64e7, "2001-02-03"],
  [Date.parse("1960-05-01"), "time", undefined, "1960-05-01"],
  [1e20, "time", undefined, "1e20"],
])("formatValue(%s, %s, %s) is %s", (value, kind, resolution, expected) => {
  expect(formatValue(value, kind, resolution)).toBe(expected);
});
