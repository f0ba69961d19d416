import { geoDistance } from "d3-geo";
import { describe, expect, test } from "vitest";
import { map } from "../../src/coords/map.ts";
import { textWidth } from "../../src/trellis/text.ts";

const R = 6371.0088;
const SIZE = 11;
const NO_ROWS = { labels: ["x", "y"], of: async () => ({ rows: 0, x: [0, 0], y: [0, 0] }) };
const LETTERING = {
  labelSize: SIZE,
  titleSize: 12,
  titles: ["x", "y"],
  isTitled: [],
  ticks: [{}, {}],
};

/** The guides of a view that is `span` kilometres wide, about a point of the plane. */
function viewOf(plane, [x, y], span, { width = 600, ...more } = {}) {
  const height = 0.6 * width;
  const perPixel = span / width;
  const guides = plane.guides({
    ...LETTERING,
    width,
    height,
    xlim: [x - span / 2, x + span / 2],
    ylim: [y - 0.3 * span, y + 0.3 * span],
    toPixels: (u, v) => [width / 2 + (u - x) / perPixel, height / 2 - (v - y) / perPixel],
    hasAxes: true,
    isOuter: { left: true, bottom: true },
    ...more,
  });
  const placeAt = ([left, top]) =>
    plane.inverse(x + (left - width / 2) * perPixel, y - (top - height / 2) * perPixel);
  const texts = guides.labels.map(({ text }) => text);
  return { ...guides, texts, placeAt, perPixel, width, height };
}

function boxOf({ x, y, text, rotate, anchor = "middle", baseline }) {
  const [width, height] = rotate ? [SIZE, textWidth(text, SIZE)] : [textWidth(text, SIZE), SIZE];
  const left = x - width * { start: 0, middle: 0.5, end: 1 }[anchor];
  const top = y - height * (baseline === "bottom" ? 1 : 0.5);
  return { text, left, top, right: left + width, bottom: top + height };
}

const overlap = (a, b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom - 0.01 && b.top < a.bottom - 0.01;

const degreesOf = (text) => parseFloat(text) * (/[WS]/.test(text) ? -1 : 1);

const TYPES = ["mercator", "equirectangular", "equalEarth", "albers", "azimuthalEqualArea"];
const planeOf = (type, center = [170, -40]) =>
  map.settle({ type, center, parallels: [-30, -50] }, NO_ROWS);

describe.each(TYPES)("under %s", (type) => {
  test("from the globe to a street, labels stay apart and within the margins", async () => {
    const plane = await planeOf(type);
    const { left, right, bottom } = plane.margins(LETTERING);
    for (const span of [60_000, 20_000, 3000, 100, 0.2]) {
      for (const width of [140, 600]) {
        const view = viewOf(plane, [850, 300], span, { width });
        const boxes = view.labels.map(boxOf);
        expect(view.texts.filter((text) => text.includes("°")).length).toBeGreaterThan(0);
        expect(view.grid.flat().length).toBeLessThan(4000);
        for (const [i, box] of boxes.entries()) {
          expect(boxes.slice(0, i).filter((other) => overlap(box, other))).toEqual([]);
          expect(box.left).toBeGreaterThan(-left - 1);
          expect(box.right).toBeLessThan(width + right + 1);
          expect(box.bottom).toBeLessThan(view.height + bottom + 1);
        }
      }
    }
  });

  test.each([3000, 100, 0.2])("over %d km, a label names the line at its tick", async (span) => {
    const view = viewOf(await planeOf(type), [850, 300], span);
    const outside = view.labels.filter(({ isInside }) => !isInside);
    expect(outside.length).toBeGreaterThan(3);
    for (const { x, y, text } of outside) {
      const place = view.placeAt(x < 0 && y < view.height ? [0, y] : [x, view.height]);
      const named = place.with(/[NS]/.test(text) ? 1 : 0, degreesOf(text));
      expect(R * geoDistance(place, named)).toBeLessThan(view.perPixel);
    }
  });

  test.each([500, 0.2])("over %d km, the scale bar is as long as it says", async (span) => {
    const { rules, texts, placeAt } = viewOf(await planeOf(type), [850, 300], span);
    const [, length, unit] = /^([125]0*) (k?m)$/.exec(texts[0]);
    const metres = 1000 * R * geoDistance(placeAt(rules[0][1]), placeAt(rules[0][2]));
    expect(metres / (unit === "km" ? 1000 * length : length)).toBeCloseTo(1, 2);
  });

  test("the frame is the panel's on the earth, and the outline round the globe", async () => {
    const plane = await planeOf(type);
    const corners = new Set(viewOf(plane, [0, 0], 100).frame.flat().map(String));
    expect(corners).toEqual(new Set(["0,0", "600,0", "600,360", "0,360"]));
    const outline = viewOf(plane, [0, 0], 400_000).frame.flat();
    expect(outline.length).toBeGreaterThan(3);
    expect(outline.every(([x, y]) => x > 0 && x < 600 && y > 0 && y < 360)).toBe(true);
    expect(viewOf(plane, [1e6, 0], 100)).toMatchObject({ frame: [], grid: [], labels: [] });
  });
});

test("on a whole globe, the scale bar says where it is true", async () => {
  const { rules, texts, placeAt } = viewOf(await planeOf("equalEarth", [0, 0]), [0, 0], 38_000);
  expect(texts.slice(0, 2)).toEqual(["at equator", "5,000 km"]);
  const length = Math.abs(rules[0][2][0] - rules[0][1][0]);
  expect(R * geoDistance(placeAt([300, 180]), placeAt([300 + length, 180]))).toBeCloseTo(5000, 0);
});

test("under a globe, a meridian's label stands below the end of that meridian", async () => {
  const plane = await planeOf("equalEarth", [0, 0]);
  const { labels, perPixel } = viewOf(plane, [0, 0], 40_000);
  const meridians = labels.filter(({ text }) => /°[EW]/.test(text));
  expect(meridians.length).toBeGreaterThan(1);
  for (const { x, text } of meridians) {
    expect(x).toBeCloseTo(300 + plane.project([[degreesOf(text)], [-90]]).x[0] / perPixel, 1);
  }
});

test("round a pole, the meridians and the parallels are labelled on the map", async () => {
  const { texts } = viewOf(await planeOf("azimuthalEqualArea", [0, 90]), [0, 0], 12_000);
  expect(texts).toEqual(expect.arrayContaining(["90°E", "90°W", "180°", "80°N"]));
});

test("the spec's ticks, formats, titles and scaleBar are followed", async () => {
  const { texts, rules } = viewOf(await planeOf("mercator"), [0, 0], 5000, {
    scaleBar: false,
    ticks: [{ ticks: [165, -175, 20] }, { ticks: [-42.5], format: ".2f" }],
    titles: ["Longitude", "lat"],
    isTitled: [true, false],
  });
  expect([texts, rules]).toEqual([["−42.50", "165°E", "175°W", "Longitude"], undefined]);
});
