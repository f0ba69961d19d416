/** Plots under test, and what it takes for a picture to count as painted. */
import { binPlot, kernelDensity, plot } from "trellis-gl";
import { Job, nextTask } from "../../src/core/job.js";
import { Chart } from "../../src/plot/page/chart.js";
import { copyOf, GRID, LIMITS } from "./rows.js";
import { time } from "./timing.js";

export const SIDE = 600;

const FIXED_VIEW = { xlim: LIMITS, ylim: LIMITS };
export const ON_GRID = {
  density: { formula: "~ x * y", panel: kernelDensity({ n: GRID }), ...FIXED_VIEW },
  "mean bins": { formula: "z ~ x * y", panel: binPlot({ breaks: GRID }), ...FIXED_VIEW },
};
export const AT_AUTO = {
  density: { formula: "~ x * y", panel: kernelDensity() },
  "mean bins": { formula: "z ~ x * y", panel: binPlot() },
};

/** Lends an element of the benchmark's size, in view. */
export async function withBox(use) {
  const box = document.createElement("div");
  box.style.cssText = `position:absolute;width:${SIDE}px;height:${SIDE}px;background:white`;
  document.querySelector("#stage").append(box);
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

/** Also waits while the browser lays out and paints a frame, which is when SVG is drawn. */
export async function untilPainted(box) {
  finishDrawing(box);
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
        await untilPainted(box);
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

/** Lends a settled chart. Its `timed(work)` runs to the finished canvas. */
export function withChart(spec, use) {
  return withBox(async (box) => {
    // This is what `plot` wraps. It is used bare, to reach its background work.
    const chart = new Chart(box, spec);
    chart.timed = (work) => time(() => work().then(() => finishDrawing(box)));
    try {
      await chart.settled();
      return await use(chart);
    } finally {
      chart.destroy();
    }
  });
}

/** Has a chart of large data build its summaries, as it does by itself when idle. */
export async function untilIdle(chart) {
  await chart.settled();
  const { rowSet } = chart.renderer.frame.numbers.bound.layers[0].members[0];
  await rowSet.prepare(new Job());
}

/** The normal rows' limits, `zoom` times closer. No two rounds see the same view. */
export function viewAt(zoom, round) {
  const half = (LIMITS[1] / zoom) * (1 + round / 100);
  const centre = 0.3 + round / 50 / zoom;
  return { xlim: [centre - half, centre + half], ylim: [-centre - half, -centre + half] };
}

/** From the call to the exact picture, with the draft that comes between. */
export async function zoomExactly(chart, view) {
  await chart.zoomTo(view);
  await chart.settled();
}
