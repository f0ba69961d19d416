import { beforeAll, describe, expect, test } from "vitest";
import { Job } from "../../src/core/job.js";
import { sum } from "../cpu/oracle.js";
import { bind, binsOf, contextOf, dataOf, rectsOver } from "./support.js";

const LENGTH = 400_000;
const GROUPS = 8;
const CELLS = rectsOver([-3, 9], [-3, 3], 60, 30);

describe("a draft of groups that are counted together", () => {
  let rowSet;

  beforeAll(async () => {
    const { x, y } = dataOf("normal", LENGTH);
    const g = x.map((_, i) => i % GROUPS);
    const data = { x: x.map((value, i) => value / 2 + g[i]), y, g };
    rowSet = await bind(data, { by: [{ term: "g", role: "group" }] });
    await rowSet.prepare(new Job());
  });

  function answers(minCount, context) {
    const request = binsOf(CELLS, "count", minCount);
    return rowSet.answer(
      rowSet.parts.map((_, part) => ({ part, request })),
      context,
    );
  }

  test("gives each group its own counts, close to the exact ones", async () => {
    const context = contextOf({ draft: true });
    const drafts = await answers(1, context);
    expect(context.approximate).toBe(true);
    for (const [group, { count }] of (await answers(1, contextOf())).entries()) {
      const misplaced = sum(count.map((rows, cell) => Math.abs(rows - drafts[group].count[cell])));
      expect(misplaced / sum(count)).toBeLessThan(0.1);
    }
  });

  test.each([1, 50])("leaves blank the cells that have under %i rows", async (minCount) => {
    for (const { values, count } of await answers(minCount, contextOf({ draft: true }))) {
      expect(count.every(Number.isInteger)).toBe(true);
      expect(values).toEqual(count.map((rows) => (rows < minCount ? NaN : rows)));
      expect(values.some(Number.isNaN) && values.some(Number.isFinite)).toBe(true);
    }
  });
});
