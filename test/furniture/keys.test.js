import { Resvg } from "@resvg/resvg-js";
import { describe, expect, test } from "vitest";
import { furnitureOf } from "../../src/render/furniture/index.js";
import { keyPositionOf } from "../../src/render/furniture/color-key.js";
import { shapesToSVG } from "../../src/render/svg/shapes.js";
import { textsOf, valueOf } from "./geometry.js";
import { axis, colorKey, levelKey, sceneOf, sizeKey } from "./scenes.js";

const bare = axis([0, 1], { ticks: 0, title: "" });
const sceneWith = (key, options) => sceneOf({ x: bare, y: bare, keys: [key], ...options });
const labelsOf = (scene) =>
  textsOf(furnitureOf(scene)).filter(({ color }) => color === scene.theme.muted);
const wordsOf = (key) => labelsOf(sceneWith(key)).map(({ text }) => text);

describe.each(["right", "left", "top", "bottom"])("a colour key on the %s", (keySpace) => {
  const isLevel = keySpace === "top" || keySpace === "bottom";

  test.each([
    ["linear", [-12, 87]],
    ["log", [1e-7, 3e6]],
    ["sqrt", [0, 900]],
    ["symlog", [-400, 9000]],
    ["asinh", [-4, 90]],
    ["eqHist", [1, 5321], [1, 2, 3, 5, 8, 14, 20, 33, 60, 110, 250, 600, 1400, 5321]],
  ])("labels a %s scale where its values stand", (type, zlim, at) => {
    const key = colorKey(zlim, { type, at });
    const scene = sceneWith(key, { keySpace });
    const [{ x, y, width, height }] = scene.layout.keys;
    const labels = labelsOf(scene);
    expect(labels.length).toBeGreaterThanOrEqual(4);
    for (const label of labels) {
      const share = key.scale.position(valueOf(label.text));
      const expected = isLevel ? x + share * width : y + (1 - share) * height;
      expect(isLevel ? label.x : label.y).toBeCloseTo(expected, 0);
      const [tip] = keyPositionOf(scene, valueOf(label.text)).points;
      expect(tip[isLevel ? 0 : 1]).toBeCloseTo(expected, 1);
    }
  });

  test.each([21, 256])("shows no seam between %i bands at an odd zoom", (bands) => {
    const key = colorKey([0, 1], { bands });
    key.scale.palette.colors.fill([0, 0, 90, 255]);
    const scene = sceneWith(key, { keySpace });
    const shapes = shapesToSVG(furnitureOf(scene).over.filter(({ fill }) => fill));
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="640" height="480">${shapes}</svg>`;
    const options = { fitTo: { mode: "zoom", value: 1.37 }, font: { loadSystemFonts: false } };
    const { pixels } = new Resvg(svg, options).render();
    const alphas = pixels.filter((_, i) => i % 4 === 3);
    const { width, height } = scene.layout.keys[0];
    const area = 12 * (isLevel ? width : height) * 1.37 ** 2;
    expect(new Set(alphas)).toEqual(new Set([0, 255]));
    expect(alphas.filter(Boolean).length / area).toBeCloseTo(1, 1);
  });
});

test("a count's key shows no fractions", () => {
  expect(wordsOf(colorKey([1, 3], { whole: true }))).toEqual(["1", "2", "3"]);
});

test("an eqHist key names its ends", () => {
  const key = colorKey([1, 2], { type: "eqHist", whole: true, at: [1, 1.0001, 2] });
  expect(wordsOf(key)).toEqual(["1", "2"]);
});

test("a log key whose first break is 0 says so, and has no tick within its first band", () => {
  const at = [0, ...Array.from({ length: 20 }, (_, i) => 0.007 * 2 ** i)];
  const values = wordsOf(colorKey([0, at[20]], { type: "log", at })).map(valueOf);
  expect(values).toEqual(expect.arrayContaining([0, 0.1, 1, 1000]));
  expect(values.filter((value) => value > 0 && value < 0.007)).toEqual([]);
});

test("a few round breaks, or given ticks, are the labels", () => {
  expect(wordsOf(colorKey([0, 75], { at: [0, 2.5, 10, 75] }))).toEqual(["0", "2.5", "10", "75"]);
  const ticks = [
    { value: 0.21, label: "90%" },
    { value: 0.67, label: "50%" },
  ];
  expect(wordsOf(colorKey([0, 1], { ticks }))).toEqual(["90%", "50%"]);
});

test("given ticks that spell long values are shortened, and not cut", () => {
  const ticks = ["0", "2,500,000,000", "40,000,000,000"].map((label) => ({
    label,
    value: valueOf(label),
  }));
  expect(wordsOf(colorKey([0, 4e10], { ticks }))).toEqual(["0", "2.5B", "40B"]);
});

test("values that differ in their last digits are labelled from a base that the title gives", () => {
  const texts = textsOf(furnitureOf(sceneWith(colorKey([120.159481, 120.159484], {}, "z"))));
  expect(texts.map(({ text }) => text)).toEqual(
    expect.arrayContaining(["z − 120.15948", "1e−6", "4e−6"]),
  );
});

test("there is no marker for a value off the key, or without a colour key", () => {
  for (const z of [-1, 101, NaN]) expect(keyPositionOf(sceneWith(colorKey()), z)).toBeUndefined();
  expect(keyPositionOf(sceneWith(sizeKey()), 50)).toBeUndefined();
});

test("a size key's symbols have the size and colour of their labels", () => {
  const key = sizeKey([14, 128]);
  const scene = sceneWith(key);
  const labels = labelsOf(scene);
  expect(labels.map(({ text }) => text)).toEqual(["120", "100", "80", "60", "40", "20"]);
  expect(furnitureOf(scene).symbols).toMatchObject(
    labels.map(({ text, y }) => ({ y, cex: key.cexOf(+text), color: key.colorOf(+text) })),
  );
});

test.each(["right", "top"])("a level key on the %s counts what it has no room for", (keySpace) => {
  const key = levelKey(
    Array.from({ length: 256 }, (_, i) => `Level ${i}`),
    17,
  );
  const scene = sceneWith(key, { keySpace });
  const { symbols } = furnitureOf(scene);
  expect(symbols.length).toBeGreaterThan(30);
  expect(labelsOf(scene).at(-1).text).toBe(`+${256 - symbols.length} more`);
});
