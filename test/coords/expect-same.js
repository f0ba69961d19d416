import { expect } from "vitest";
import { worstDifference } from "./every-panel.js";

/** Takes what `bothWays` gives. */
export function expectSame({ found, expected }, tolerance) {
  expect({ ...found, cells: found.cells.length }).toEqual({
    ...expected,
    cells: expected.cells.length,
  });
  expect(found.dropped).toBeGreaterThan(0);
  expect(worstDifference(found.cells, expected.cells)).toBeLessThan(tolerance);
}
