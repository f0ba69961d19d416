/** Plots under test, and what it takes for a picture to count as painted. */
import { binPlot, kernelDensity, plot } from "trellis-gl";
import { nextTask } from "../../src/core/job.js";
import { copyOf, GRID, LIMITS } from "./rows.js";
import { time, untilIdle } from "./timing.js";

export const SIDE = 600;
const FALLBACK_WARNINGS = ["gpu-fallback", "cpu-painting"];

const FIXED_VIEW = { xlim: LIMITS, ylim: LIMITS };
export const ON_GRID = {
  density: { formula: "~ x * y", panel: kernelDensity({ n: GRID }), ...FIXED_VIEW },
  "mean bins": { formula: "z ~ x * y", panel: binPlot({ breaks: GRID }), ...FIXED_VIEW },
};
/** With a given bandwidth, a new view or filter costs the aggregation and nothing else. */
export const ALL_GIVEN = {
  "mean bins": ON_GRID["mean bins"],
  density: { ...ON_GRID.density, panel: kernelDensity({ n: GRID, h: 0.4 }) },
};
export const AT_AUTO = {
  density: { formula: "~ x * y", panel: kernelDensity() },
  "mean bins": { formula: "z ~ x * y", panel: binPlot() },
};

/** Lends an element of the benchmark's size, in view. */
export async function withBox(use) {
  const box = document.createElement("div");
  box.style.cssText = `position:absolute;width:${SIDE}px;height:${SIDE}px;background:white`;
  document.body.append(box);
  try {
    return await use(box);
  } finally {
    box.remove();
  }
}

const probe = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });

/** Canvases only queue their drawing, until a pixel is read. */
export function finishDrawing(box) {
  for (const canvas of box.querySelectorAll("canvas")) {
    if (canvas.width === 0 || canvas.height === 0) continue;
    probe.drawImage(canvas, 0, 0, 1, 1, 0, 0, 1, 1);
    probe.getImageData(0, 0, 1, 1);
  }
}

/** Waits while the browser lays out and paints a frame, which is when SVG is drawn. */
export async function nextPaint() {
  await new Promise(requestAnimationFrame);
  await nextTask();
}

/** A contender. `draw(box, rows)` gives the function that clears its picture away. */
export function freshPicture(draw, rows) {
  return () =>
    withBox(async (box) => {
      const fresh = copyOf(rows);
      let clear;
      const ms = await time(async () => {
        clear = await draw(box, fresh);
        finishDrawing(box);
        await nextPaint();
      });
      clear();
      return ms;
    });
}

export const drawOurs = (spec) => async (box, data) => {
  const chart = plot(box, { ...spec, data });
  await chart.settled();
  return chart.destroy;
};

/**
 * Lends a settled chart, whose `timed(work)` runs the clock until the canvas is finished. A chart
 * that asks for the GPU fails if the CPU stood in for it at any time.
 */
export function withChart(spec, use) {
  return withBox(async (box) => {
    const chart = plot(box, spec);
    chart.timed = (work) => time(() => work().then(() => finishDrawing(box)));
    let fallback;
    chart.on("warning", ({ code, message }) => {
      if (FALLBACK_WARNINGS.includes(code)) fallback ??= message;
    });
    try {
      await chart.settled();
      const outcome = await use(chart);
      if (spec.backend === "gpu" && (fallback || (await chart.read()).backend !== "gpu")) {
        throw new Error(`The GPU did not do the work, so it has no time. ${fallback ?? ""}`);
      }
      return outcome;
    } finally {
      chart.destroy();
    }
  });
}

/** Lends a chart for each spec, once all have done their background work. */
export function withIdleCharts([spec, ...rest], use) {
  if (!spec) return untilIdle().then(() => use());
  return withChart(spec, (chart) => withIdleCharts(rest, (...others) => use(chart, ...others)));
}

/** The normal rows' limits, `zoom` times closer. No two rounds see the same view. */
export function viewAt(zoom, round) {
  const half = (LIMITS[1] / zoom) * (1 + round / 100);
  const centre = 0.3 + round / 50 / zoom;
  return { xlim: [centre - half, centre + half], ylim: [-centre - half, -centre + half] };
}

/** A range filter that keeps this share of the rows. No two rounds keep the same rows. */
export function filterAt(share, round) {
  const from = (1 - share) * (0.2 + 0.7 * (round / (round + 30)));
  return { filter: [{ column: "w", range: [from, from + share] }] };
}

/** From the call to the exact picture, with the draft that comes between. */
export async function zoomExactly(chart, view) {
  await chart.zoomTo(view);
  await chart.settled();
}

/** What a user does to a plot, by name. Each ends at the exact picture. */
export const INTERACTIONS = {
  zoom: (chart, round) => zoomExactly(chart, viewAt(round % 2 === 0 ? 1.5 : 2, round)),
  "moved filter": (chart, round) => chart.update(filterAt(0.5, round)),
};
