/** Code that loads on demand stays loaded, so only a fresh library shows that a figure asks for it. */
import { expect, test, vi } from "vitest";

const rows = (valueAt) => Array.from({ length: 60 }, (_, i) => valueAt(i));
const data = {
  x: rows((i) => 1 + ((i * 7) % 60)),
  y: rows((i) => 1 + ((i * i) % 17)),
  z: rows((i) => 1.2 ** i),
  g: rows((i) => "ab"[i % 2]),
  t: rows((i) => new Date(i * 86_400_000)),
};
const density = { type: "kernelDensity", n: 20 };
const bins = { type: "binPlot", breaks: 5 };
const kernelFun = () => ({ x: [0, 1], y: [0, 1], z: [1, 2, 3, 4] });
const skewed = { x: [...rows(() => 0), ...data.x], y: [...rows(() => 0), ...data.y] };

const SPECS = {
  conditions: { formula: "~ x * y | g" },
  "conditions with no key": { formula: "~ x * y | g", key: false },
  "a layout of one panel": { layout: [2, 2] },
  groups: { groups: "g" },
  "groups as panels": { formula: "z ~ x * y", panel: bins, groups: "g" },
  zcases: { formula: "z + y ~ x * y", panel: bins },
  "zcases as panels": { formula: "z + y ~ x * y", panel: bins, panelZcases: true },
  "sizes, in the default panel": { formula: "z ~ x * y", panel: undefined },
  "sizes on a log scale": { formula: "z ~ x * y", panel: undefined, "scales.z.type": "log" },
  "a log axis": { "scales.y.type": "log" },
  "both axes curved": { "scales.type": "asinh" },
  "a specifier": { "scales.x.format": ".2f" },
  times: { formula: "~ t * y" },
  categories: { formula: "z ~ g * y", panel: bins },
  "a key that turns logarithmic": { data: skewed, panel: { ...bins, breaks: 20 } },
  "round breaks": { pretty: true },
  "diverging breaks": { "scales.z.midpoint": 0 },
  "breaks of equal counts": { "scales.z.type": "eqHist" },
  "an expression": { formula: "~ log(x) * y" },
  "an expression as groups": { groups: "x > 30" },
  "an expression as weights": { panel: { ...density, weights: "x + 1" } },
  "an expression in a filter": { filter: [{ column: "x + y", range: [0, 40] }] },
  "expressions as the sides of cells": {
    formula: "z ~ x * y",
    panel: { type: "binPlot", x1: "x - 1", x2: "x + 1", y1: "y - 1", y2: "y + 1" },
  },
  shares: { panel: { ...density, probs: [0.5] } },
  "an estimator of the user's": { panel: { ...density, kernelFun } },
};

async function freshToSVG() {
  vi.resetModules();
  const { toSVG } = await import("../../src/index.js");
  return (spec) => toSVG({ formula: "~ x * y", data, panel: density, ...spec });
}

test.each(Object.keys(SPECS))("a first figure with %s loads what it needs", async (name) => {
  const toSVG = await freshToSVG();
  expect(await toSVG(SPECS[name])).toMatch(/<\/svg>/);
});

test("code that failed to load is fetched again", async () => {
  const { OnDemand } = await import("../../src/core/on-demand.js");
  const fetchCode = vi.fn().mockRejectedValueOnce(new Error("offline")).mockResolvedValue({});
  const part = new OnDemand(fetchCode);
  await expect(part.load()).rejects.toThrow("offline");
  expect(() => part.code).toThrow(/before it was loaded/);
  expect(await part.load()).toBe(part.code);
  await part.load();
  expect(fetchCode).toHaveBeenCalledTimes(2);
});
