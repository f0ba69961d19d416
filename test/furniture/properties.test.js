import fc from "fast-check";
import { expect, test } from "vitest";
import { furnitureOf } from "../../src/render/furniture/index.js";
import { fitTicks, panelTickScale } from "../../src/trellis/axis-labels.js";
import { fontOf } from "../../src/trellis/font.js";
import { boxCorners, cornersOf, overlap, textsOf, valueOf } from "./geometry.js";
import { axis, categoryAxis, colorKey, levelKey, sceneOf, sizeKey } from "./scenes.js";

const RUNS = { seed: 7, endOnFailure: true, numRuns: Number(process.env.FURNITURE_RUNS ?? 200) };

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const oneOf = (...values) => fc.noBias(fc.constantFrom(...values));
const words = oneOf("a", "ATL", "Phoenix Sky Harbor", "東京国際空港", "Wide words ".repeat(12));
const title = fc.oneof(fc.constant(""), words);

/** Near zero or far from it, from a trillionth of its size wide to thousands of times it. */
const range = fc
  .tuple(
    whole(-999, 999),
    oneOf(-200, -12, -6, -3, -2, -1, 0, 1, 2, 5, 9, 200),
    whole(1, 99),
    oneOf(-10, -6, -2, 0, 1, 1, 1, 2, 6),
  )
  .map(([digits, exponent, width, zoom]) => {
    const from = digits * 10 ** exponent;
    return [from, from + width * 10 ** (exponent + zoom)];
  });
const scaled = fc
  .tuple(range, oneOf("linear", "linear", "log", "sqrt", "symlog", "asinh"))
  .map(([[lo, hi], type]) => {
    const least = Math.abs(lo) || hi / 1000;
    return {
      type,
      limits: type === "log" || type === "sqrt" ? [least, least + (hi - lo)] : [lo, hi],
    };
  });
const times = fc
  .tuple(whole(-2e12, 2e12), whole(1, 99), whole(-1, 12))
  .map(([from, width, exponent]) => [from, from + width * 10 ** exponent]);
const numberAxis = fc
  .tuple(scaled, fc.boolean())
  .map(([{ type, limits }, reversed]) => axis(reversed ? limits.toReversed() : limits, { type }));
const names = fc
  .tuple(words, oneOf(1, 2, 5, 12, 60, 256))
  .map(([word, count]) => Array.from({ length: count }, (_, i) => `${word}${i}`));
const anyAxis = fc
  .tuple(
    fc.oneof(
      numberAxis,
      numberAxis,
      times.map((limits) => axis(limits, { kind: "time" })),
      names.map(categoryAxis),
    ),
    fc.record({
      title,
      free: oneOf(false, false, true),
      rot: oneOf(undefined, undefined, undefined, undefined, 0, 20, 45, 90, -45, -90, 135),
      ticks: oneOf(undefined, undefined, undefined, undefined, 0, 2, 30),
      format: oneOf(undefined, undefined, undefined, undefined, (value) => `${value} units`),
    }),
  )
  .map(([base, options]) => ({ ...base, ...options }));
const anyKey = fc.oneof(
  fc.tuple(scaled, title).map(([{ type, limits }, text]) => colorKey(limits, { type }, text)),
  fc.tuple(times, title).map(([limits, text]) => colorKey(limits, { type: "time" }, text)),
  fc.tuple(scaled, title).map(([{ type, limits }, text]) => sizeKey(limits, { type }, text)),
  fc.tuple(names, title).map(([labels, text]) => levelKey(labels, "fill", text)),
);
const anyFigure = fc.record({
  width: whole(240, 1400),
  height: whole(160, 1000),
  x: anyAxis,
  y: anyAxis,
  main: title,
  levelCounts: oneOf([], [], [], [2], [3], [7], [12], [40], [3, 2], [2, 9], [2, 2, 3]),
  aspect: oneOf("fill", "fill", "fill", "iso", 1, 0.3),
  keys: fc.array(anyKey, { maxLength: 3 }),
  keySpace: oneOf("auto", "right", "left", "top", "bottom"),
});
const anyType = fc.record({ scale: oneOf(0.6, 28 / 33, 1, 1.5, 3), isTight: fc.boolean() });

function faultsOf(scene) {
  const { figure, panels } = scene.layout;
  const isOutside = ([x, y]) => !(x >= 0 && x <= figure.width && y >= 0 && y <= figure.height);
  const parts = [
    ...textsOf(furnitureOf(scene)).map((shape) => [`"${shape.text}"`, cornersOf(shape)]),
    ...panels.map((box, i) => [`panel ${i}`, boxCorners(box)]),
  ];
  return parts.flatMap(([name, corners], i) => [
    ...(corners.some(isOutside) ? [`${name} leaves the figure`] : []),
    ...parts
      .slice(0, i)
      .flatMap((other) => (overlap(corners, other[1]) ? `${name} meets ${other[0]}` : [])),
  ]);
}

test("no text meets another or a panel, and nothing leaves the figure", () => {
  fc.assert(
    fc.property(anyFigure, (options) => {
      expect(faultsOf(sceneOf(options)).slice(0, 3)).toEqual([]);
    }),
    RUNS,
  );
}, 120_000);

test("nor in any size of type, or with the tight spacing of print", () => {
  fc.assert(
    fc.property(anyFigure, anyType, (options, { scale, isTight }) => {
      const size = {
        width: Math.round(scale * options.width),
        height: Math.round(scale * options.height),
      };
      const scene = sceneOf({ ...options, ...size, isTight, font: fontOf(scale) });
      expect(faultsOf(scene).slice(0, 3)).toEqual([]);
    }),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 2) },
  );
}, 120_000);

test("panels are whole pixels within a figure of any size", () => {
  const counts = oneOf([], [2], [100], [32, 32], [1024]);
  fc.assert(
    fc.property(
      anyFigure,
      whole(1, 200),
      whole(1, 200),
      counts,
      oneOf(undefined, undefined, fontOf(0.3), fontOf(28 / 33), fontOf(7)),
      (options, width, height, levelCounts, font) => {
        const scene = sceneOf({ ...options, width, height, levelCounts, font });
        const isSound = (box) =>
          Object.values(box).every(Number.isInteger) &&
          Math.min(box.x, box.y, box.width - 1, box.height - 1) >= 0 &&
          box.x + box.width <= width &&
          box.y + box.height <= height;
        expect(scene.layout.panels.find((box) => !isSound(box))).toBeUndefined();
        const numbers = furnitureOf(scene).over.flatMap(
          (shape) => shape.points?.flat() ?? [shape.x, shape.y],
        );
        expect(numbers.every(Number.isFinite)).toBe(true);
      },
    ),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 8) },
  );
}, 120_000);

test("every numeric axis has at least two labels, and each reads as the value at its tick", () => {
  fc.assert(
    fc.property(numberAxis, numberAxis, whole(500, 1200), (x, y, width) => {
      const { figure, panels, arrangement } = sceneOf({ x, y, width }).layout;
      for (const name of ["x", "y"]) {
        const scale = panelTickScale(figure, name, figure.panels[0], panels[0]);
        const { lines } = fitTicks(scale, arrangement.grid[name]);
        expect(lines.length).toBeGreaterThanOrEqual(2);
        for (const { text, value } of lines) {
          expect(Math.abs(scale.place(valueOf(text)) - scale.place(value))).toBeLessThan(0.5);
        }
      }
    }),
    RUNS,
  );
});

test("a colour key on any side has at least two labels, whatever the values", () => {
  const key = anyKey.filter(({ type }) => type === "color");
  fc.assert(
    fc.property(key, oneOf("right", "bottom"), ({ scale }, keySpace) => {
      const bare = axis([0, 1], { ticks: 0, title: "" });
      const keys = [{ type: "color", title: "z", scale }];
      const texts = textsOf(furnitureOf(sceneOf({ x: bare, y: bare, keys, keySpace })));
      expect(texts.filter(({ text }) => !text.startsWith("z")).length).toBeGreaterThanOrEqual(2);
      expect(texts.filter(({ text }) => text.includes("…"))).toEqual([]);
    }),
    RUNS,
  );
});
