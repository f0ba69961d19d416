/** Whether a stream under `keep` holds its memory steady. The clock is simulated, so nothing waits. */
import { binPlot } from "trellis-gl";
import { withChart } from "../kit/charts.js";
import { startMemoryMeter } from "../kit/memory.js";
import { untilIdle } from "../kit/timing.js";

const ROWS_PER_SECOND = 2000;
const SECONDS = { all: 3600, kept: 600 };
/** Each second's rows are an append, and this many appends share a frame. */
const APPENDS_PER_FRAME = 20;
const START = Date.UTC(2025, 0);

/** Flat, but for the collector's noise and the varying number of small segments. */
const STREAM = {
  work: "An hour of 2,000 rows a second with keep of ten minutes: the most memory, against that at ten minutes",
  atMost: 1.1,
  unit: "MB",
};

async function measureStream({ rowsOf }) {
  const { x, w } = rowsOf(ROWS_PER_SECOND);
  const latency = x.map((value) => 20 * Math.exp(value));
  const offsets = w.toSorted();
  const rowsIn = (second) => ({
    t: offsets.map((share) => START + 1000 * (second + share)),
    latency,
  });
  const windowAt = (second) => [second - SECONDS.kept, second].map((end) => START + 1000 * end);
  const spec = {
    formula: "~ t * latency",
    data: rowsIn(0),
    keep: { column: "t", last: "10min" },
    panel: binPlot({ statistic: "count", xStep: "5s" }),
    scales: { x: { type: "time" }, y: { type: "log" } },
    xlim: windowAt(1),
    backend: "cpu",
  };

  const megabytesHeld = await startMemoryMeter();
  const held = [];
  await withChart(spec, async (chart) => {
    for (let second = 1; second <= SECONDS.all; second++) {
      chart.append(rowsIn(second));
      if (second % APPENDS_PER_FRAME === 0) await chart.update({ xlim: windowAt(second) });
      // An idle plot builds summaries. Each reading waits for them, so that all count the same things.
      if (second % SECONDS.kept === 0) held.push(await untilIdle().then(megabytesHeld));
    }
  });
  return [{ ...STREAM, name: "counted bins", ours: Math.max(...held.slice(1)), theirs: held[0] }];
}

export const LIVE_PART = {
  id: "live",
  name: "Live window",
  about: "What a plot holds while an hour of rows passes through it",
  size: { rows: ROWS_PER_SECOND * SECONDS.kept, seconds: 15, megabytes: 300 },
  needsMemoryMeter: true,
  steps: [measureStream],
};
