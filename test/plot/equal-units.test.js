/** Gestures under equal units: the panels fill the figure, and the picture stays under the hand. */
import { describe, expect, it } from "vitest";
import { projectionOf } from "../../src/interact/projection.ts";
import { moveOf, panelAt } from "../../src/interact/surface.ts";
import { movedView } from "../../src/plot/gestures/navigate.ts";
import { zoomed } from "../../src/plot/spec/state.ts";
import { moved } from "../../src/plot/stages/stages.ts";
import { figureOf } from "./reading.js";

const rows = Array.from({ length: 60 }, (_, i) => i);
const data = {
  a: rows.map((i) => 1 + (i % 7)),
  b: rows.map((i) => 1 + ((i * 5) % 11)),
  g: rows.map((i) => "pqrs"[i % 4]),
};
const SIZE = { width: 900, height: 400 };

/** A chart with no page. Its frames only move the first one's numbers. */
async function chartOf(options, size = SIZE) {
  const { numbers } = await figureOf({ formula: "~ a * b", data, ...options });
  const chart = {
    numbers: moved(numbers, numbers.state, size),
    show(view, room = size) {
      chart.numbers = moved(numbers, { ...numbers.state, view }, room);
    },
    move: (move) => chart.show(movedView(chart.numbers, chart.numbers.state.view, move)),
    box: (panel = 0) => chart.numbers.layout.panels[panel],
    within(across, down, panel) {
      const { x, y, width, height } = chart.box(panel);
      return [x + across * width, y + down * height];
    },
    projectionAt(point) {
      const { layout } = chart.numbers;
      return projectionOf(layout, panelAt(layout, point));
    },
    valueAt: (point) => chart.projectionAt(point).toAxes(point),
    wheel: (point, by) => chart.move(moveOf(chart.projectionAt(point).box, point, point, by)),
    /** The units to a pixel across, over those upwards. */
    stretch() {
      const { step } = projectionOf(chart.numbers.layout, 0);
      return Math.abs(step[0] / step[1]);
    },
  };
  return chart;
}

function expectAt(chart, point, value, pixels = 0.01) {
  const [x, y] = chart.projectionAt(point).toPixels(value);
  expect(Math.hypot(x - point[0], y - point[1])).toBeLessThan(pixels);
}

describe.each([
  ["aspect iso", { aspect: "iso" }],
  ["reversed and log axes", { aspect: "iso", scales: { x: { reverse: true }, type: "log" } }],
  ["a larger font", { aspect: "iso", fontSize: 15 }],
  ["polar coordinates", { coords: "polar" }],
  ["a map", { coords: "mercator" }],
])("with %s", (_, options) => {
  it("a wheel fills the figure, and keeps the point under the pointer", async () => {
    const chart = await chartOf(options);
    const first = chart.box();
    const point = chart.within(0.2, 0.7);
    const value = chart.valueAt(point);
    chart.wheel(point, 1.5);
    expect(chart.box().width).toBeGreaterThan(780);
    expect(chart.stretch()).toBeCloseTo(1, 6);
    expectAt(chart, point, value, 1);

    chart.show({});
    expect(chart.box()).toEqual(first);
  });

  it("a drag carries the picture with the hand, though frames lag", async () => {
    const chart = await chartOf(options);
    const [box, start] = [chart.box(), chart.within(0.5, 0.5)];
    const value = chart.valueAt(start);
    const at = (step) => [start[0] + 30 * step, start[1] - 10 * step];
    let view = {};
    for (let step = 0; step < 6; step++) {
      view = movedView(chart.numbers, view, moveOf(box, at(step), at(step + 1), 1, start));
      if (step % 3 === 2) chart.show(view);
    }
    expectAt(chart, at(6), value, 1);
  });

  it("a key holds the middle, and a resize keeps units equal", async () => {
    const chart = await chartOf(options);
    const middle = chart.valueAt(chart.within(0.5, 0.5));
    chart.move({ x: [0.1, 0.9], y: [0.1, 0.9] });
    expect(chart.box().width).toBeGreaterThan(780);
    expectAt(chart, chart.within(0.5, 0.5), middle);

    chart.show(chart.numbers.state.view, { width: 400, height: 800 });
    expect(chart.box().height).toBeGreaterThan(680);
    expect(chart.stretch()).toBeCloseTo(1, 6);
    expectAt(chart, chart.within(0.5, 0.5), middle);
    expect(chart.numbers.viewports[0].ylim).toEqual(chart.numbers.limits.y.whole.inAxisUnits);
  });
});

it("keeps the picture still while longer labels narrow the panel", async () => {
  const chart = await chartOf({ aspect: "iso" });
  const point = chart.within(0.31, 0.43);
  chart.wheel(point, 1.1);
  const value = chart.valueAt(point);
  const lefts = new Set();
  for (let step = 0; step < 40; step++) {
    chart.wheel(point, 1.4);
    lefts.add(chart.box().x);
    expectAt(chart, point, value);
    expect(chart.stretch()).toBeCloseTo(1, 5);
  }
  expect(lefts.size).toBeGreaterThan(2);
});

it("keeps the columns of a conditioned figure", async () => {
  const spec = { formula: "~ a * b | g", aspect: "iso", xlim: [0, 4], ylim: [0, 12] };
  const chart = await chartOf(spec, { width: 700, height: 600 });
  const columnsOf = () => chart.numbers.layout.arrangement.grid.columns;
  expect(columnsOf()).toBe(4);
  const point = chart.within(0.5, 0.5, 2);
  const value = chart.valueAt(point);
  for (let step = 0; step < 3; step++) chart.wheel(point, 1.2);
  expect(columnsOf()).toBe(4);
  expectAt(chart, point, value, 1);
});

it("keeps limits that are given after a gesture exactly", async () => {
  const chart = await chartOf({ aspect: "iso" });
  // The first step starts from a panel whose shape was rounded to whole pixels.
  for (const by of [2, 1.5]) chart.wheel(chart.within(0.5, 0.5), by);
  const { x } = chart.numbers.limits;
  chart.show(zoomed(chart.numbers.state, { ylim: [0, 100] }).view);
  expect(chart.numbers.limits.x.whole).toEqual(x.whole);
  expect(chart.numbers.limits.y.whole.inDataUnits).toEqual([0, 100]);
});
