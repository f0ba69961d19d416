/** What tooltips say in a plane. */
import { expect, it } from "vitest";
import { scatter, trend } from "../../src/index.ts";
import { figureOf } from "../plot/reading.js";

it("reads a visible row, though one beyond the edge is nearer", async () => {
  const data = { r: [9.8, 10.1], angle: [45, 45] };
  const coords = { type: "polar", max: 10 };
  const { read } = await figureOf({ formula: "~ r * angle", data, coords, panel: scatter() });
  expect(read(7.06, 7.06).text).toEqual({ r: "9.8", angle: "45° (NE)" });
});

it("gives a ternary row's own parts, and their shares", async () => {
  const data = { a: [10], b: [10], c: [20] };
  const { read } = await figureOf({
    formula: "~ a * b * c",
    data,
    coords: "ternary",
    panel: scatter(),
  });
  expect(read(0.5, Math.sqrt(3) / 4).text).toEqual({ a: "10 (25%)", b: "10 (25%)", c: "20 (50%)" });
});

it("tells a trend's place by the formula's terms", async () => {
  const r = Array.from({ length: 40 }, (_, i) => 1 + i / 5);
  const data = { r, angle: r.map(() => 45) };
  const { read } = await figureOf({
    formula: "~ r * angle",
    data,
    coords: "polar",
    panel: trend(),
  });
  expect(read(3, 3).text).toEqual({ r: expect.stringMatching(/^4\.\d+$/), angle: "45° (NE)" });
});
