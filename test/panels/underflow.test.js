import { binPlot, compute } from "trellis-gl";
import { describe, expect, test } from "vitest";

describe.each(["sd", "var"])("the %s", (statistic) => {
  test.each([
    [[1e-170, 2e-170, 4e-170], ["underflow"]],
    [[1e-140, 2e-140, 4e-140], []],
    [[0, 0, 0], []],
  ])("of %j warns of %j", async (z, codes) => {
    const data = { x: [1, 2, 3], y: [1, 2, 3], z };
    const panel = binPlot({ statistic, breaks: 1 });
    const { warnings } = await compute({ formula: "z ~ x * y", data, panel });
    expect(warnings.map(({ code }) => code)).toEqual(codes);
  });
});
