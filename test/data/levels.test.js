import { expect, test } from "vitest";
import { levelLabel, naturalCompare, naturalSort } from "../../src/data/levels.js";
import { intervalLabels } from "../../src/data/intervals.js";

test("levels sort as a person would list them", () => {
  const sorted = ["-10", "-2", "1.25", "1.5", "10", "A", "a", "a02", "a2", "a10", "B", "é", "f"];
  expect(naturalSort(sorted.toReversed())).toEqual(sorted);
  expect(sorted.toReversed().sort(naturalCompare)).toEqual(sorted);
  expect(naturalCompare("a", "a")).toBe(0);
});

test("a level's label keeps all that tells it apart", () => {
  expect(levelLabel(0.1 + 0.2, "number")).toBe("0.30000000000000004");
  expect([0, 60_000, 61_000, -1].map((time) => levelLabel(time, "time"))).toEqual([
    "1970-01-01",
    "1970-01-01 00:01",
    "1970-01-01 00:01:01",
    "1969-12-31 23:59:59.999",
  ]);
});

test.each([
  [[0.123456, 2 / 3, 12345.6], "number", ["(0.123, 0.667]", "(0.667, 12346]"]],
  [[120.159481, 120.159482], "number", ["(120.159481, 120.159482]"]],
  [[1, 1, 2.71828], "number", ["(1, 1]", "(1, 2.72]"]],
  [[5, 9e7], "time", ["(1970-01-01, 1970-01-02]"]],
  [[0, 3.6e6], "time", ["(1970-01-01 00:00, 1970-01-01 01:00]"]],
])("intervals between %j are short and distinct", (edges, kind, labels) => {
  expect(intervalLabels(edges, kind)).toEqual(labels);
});
