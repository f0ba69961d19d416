/** Options whose sheer size would hang a page or overflow the stack. */
import { toSVG } from "trellis-gl";
import { expect, test } from "vitest";

const x = Array.from({ length: 50 }, (_, i) => i);
const base = { data: { x, y: x.map((i) => i % 7), z: x }, formula: "z ~ x * y" };
const many = Array.from({ length: 200_000 }, (_, i) => (i + 1) / 200_002);

test.each([
  ["a padded format", { "scales.x.format": "099999999d" }, /^99,999,999 characters.* 1,024/],
  ["a key's format", { panel: { type: "binPlot" }, "scales.z.format": "99999d" }, /characters/],
  ["a long format", { "scales.format": "%c".repeat(1e6) }, /^2,000,000 characters/],
  ["a list of ticks", { "scales.y.ticks": many }, /^200,000 ticks.* 10,000/],
  ["a number of ticks", { "scales.z.ticks": 200_000 }, /^200,000 ticks/],
  ["rings", { coords: "polar", "scales.ticks": 5000 }, /^5,000 ticks.* 400/],
  [
    "regions",
    { formula: "~ x * y", panel: { type: "kernelDensity", n: 10, probs: many } },
    /^200,000 colour breaks/,
  ],
])("an absurd option is refused: %s", async (_, options, words) => {
  const refusal = { code: "limit-exceeded", message: expect.stringMatching(words) };
  await expect(toSVG({ ...base, ...options })).rejects.toMatchObject(refusal);
});

test("a padded format, and very many sectors, are drawn", async () => {
  expect(await toSVG({ ...base, "scales.x.format": "05d" })).toContain(">00040<");
  const panel = { type: "sectors", angleBreaks: 200_000, rBreaks: 1 };
  expect(await toSVG({ ...base, coords: "polar", panel })).toContain("<path");
});
