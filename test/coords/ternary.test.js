import { compute, toSVG } from "trellis-gl";
import { expect, test } from "vitest";
import { THEMES } from "../../src/trellis/themes.js";
import { faultsOf, guidesIn, spineOf } from "./guides.js";

const TERNARY = { type: "ternary" };
const HEIGHT = Math.sqrt(3) / 2;
const labels = ["sand", "silt", "clay"];
const sharesAt = ([x, y]) => [1 - x - y / HEIGHT / 2, x - y / HEIGHT / 2, y / HEIGHT];

test("the plane is that of the shares, and has an inverse inside the triangle", async () => {
  const { plane } = await guidesIn(TERNARY, { labels });
  const { x, y } = plane.project([
    [7, 0, 0, 20],
    [0, 7, 0, 30],
    [0, 0, 7, 50],
  ]);
  expect([...x]).toEqual([0, 1, 0.5, 0.55]);
  expect([...y]).toEqual([0, 0, HEIGHT, HEIGHT / 2]);
  plane
    .inverse(x[3], y[3])
    .forEach((share, i) => expect(share).toBeCloseTo([0.2, 0.3, 0.5][i], 12));
  expect(plane.inverse(0.1, 0.5)).toBeUndefined();
});

test("negative, infinite and missing parts, and a total of 0, are counted drops", async () => {
  const data = { a: [1, -1, 0, -1, Infinity, NaN], b: [1, 3, 0, -1, 1, 1], c: [0, 3, 0, -1, 1, 1] };
  const result = await compute({ data, formula: "~ a * b * c", coords: "ternary" });
  expect(result).toMatchObject({ dropped: 5, panels: [{ rows: 1 }], coords: TERNARY });
  expect(result.warnings[0].message).toContain("a negative share, or shares that add up to 0");
});

test.each([
  ["the whole", {}],
  ["the top", { corner: [0.25, 0.433], span: 0.5 }],
  ["the middle", { corner: [0.45, 0.3], span: 0.05 }],
])("in a view of %s, each label lies along the line that it names", async (_, view) => {
  const { labels: all, texts, toPlane } = await guidesIn(TERNARY, { labels, ...view });
  const counts = [0, 0, 0];
  for (const label of all.filter(({ isTitle }) => !isTitle)) {
    const spine = spineOf(label).map(toPlane).map(sharesAt);
    const coordinate = spine[0].findIndex((share, i) => Math.abs(share - spine.at(-1)[i]) < 1e-9);
    const [, name, percent] = /^(\w+ )?([\d.]+)%$/.exec(label.text);
    expect(Math.abs(spine[0][coordinate] - percent / 100)).toBeLessThan((view.span ?? 1) / 40);
    if (name) expect(name.trim()).toBe(labels[coordinate]);
    else expect(texts).toContain(labels[coordinate]);
    counts[coordinate]++;
  }
  expect(Math.min(...counts)).toBeGreaterThan(2);
});

test.each([70, 130, 400, 900])("labels never collide in %d pixels", async (size) => {
  const whole = await guidesIn(TERNARY, { labels, size });
  expect(whole.labels.filter(({ isInside }) => isInside)).toEqual([]);
  expect(whole.texts).toEqual(expect.arrayContaining(labels));
  for (const view of [
    {},
    { corner: [0.4, 0.45], span: 0.3 },
    { corner: [-0.1, -0.1], span: 0.4 },
  ]) {
    expect(faultsOf(await guidesIn(TERNARY, { labels, size, ...view }), size)).toEqual([]);
  }
});

test.each([110, 150, 190])("a figure %d pixels wide names all three coordinates", async (width) => {
  const data = { copper: [1], lead: [2], zinc: [3] };
  const svg = await toSVG({ data, formula: "~ copper * lead * zinc", coords: "ternary", width });
  for (const name of Object.keys(data)) expect(svg).toContain(`>${name}</text>`);
});

test("without axes, the titles' arrows go too", async () => {
  const spec = { data: { a: [1] }, formula: "~ a * a * a", coords: "ternary" };
  const arrow = `stroke="${THEMES.light.foreground}"`;
  expect(await toSVG(spec)).toContain(arrow);
  expect(await toSVG({ ...spec, axes: false })).not.toContain(arrow);
});
