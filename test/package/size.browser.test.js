import { expect, test } from "vitest";
import { BUDGET, measureSize } from "../../scripts/size/measure.js";

async function measure(backend, options) {
  const { total, parts } = await measureSize(backend, options);
  return { total, names: parts.map(({ name }) => name) };
}

test.each(["auto", "cpu"])(
  "without a real GPU, a density on %j loads no WebGL code, and under 100 kB",
  async (backend) => {
    const { total, names } = await measure(backend);
    expect(names).toContain("src/cpu");
    expect(names.filter((name) => /regl|gpu|shaders|d3-/.test(name))).toEqual([]);
    expect(total).toBeLessThanOrEqual(BUDGET);
  },
);

// With regl the download is over the budget; `npm run size` reports that figure.
test("on a hardware GPU, the default backend loads regl and no other package", async () => {
  const { names } = await measure("auto", { hardware: true });
  expect(names.filter((name) => !/^src\/|^shaders$|^other$/.test(name))).toEqual(["regl"]);
});
