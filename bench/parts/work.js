/** The parts that time single pieces of work. */
import { binPlot, compute, kernelDensity, surfaceSmooth } from "trellis-gl";
import {
  ALL_GIVEN,
  AT_AUTO,
  drawOurs,
  freshPicture,
  viewAt,
  withIdleCharts,
} from "../kit/charts.js";
import { copyOf, firstRows, flightsOf, GRID, passOver } from "../kit/rows.js";
import { race, time } from "../kit/timing.js";

const PANEL_COUNT = 100;
const MOST_STAGE_ROUNDS = 5;

const LOESS = { work: "Loess onto 200², in passes", atMost: 100 };
const DIRECT_LOESS = { work: "Loess of 5,000 rows, against 5,001", atMost: 5 };
const SMALL_SPAN = { work: "Loess with span 0.2, against 0.75", atMost: 4 };
const PANELS = { work: "100 panels, against one", atMost: 3 };

/** A contender that smooths new copies of the rows. */
const smoothOf = (rows, options) => () => {
  const data = copyOf(rows);
  return time(() => compute({ formula: "z ~ x * y", data, panel: surfaceSmooth(options) }));
};

async function measureLoess({ rowsOf, rounds }) {
  const rows = rowsOf(1e6);
  const times = await race({ ours: smoothOf(rows), theirs: passOver(rows) }, rounds);
  return [{ ...LOESS, name: "span 0.75", ...times }];
}

/** The most rows that are fitted one by one, against the fewest that are summarised. */
async function measureDirectLoess({ rowsOf, rounds }) {
  const rows = rowsOf(5001);
  const ours = smoothOf(firstRows(rows, rows.x.length - 1));
  const times = await race({ ours, theirs: smoothOf(rows) }, rounds);
  return [{ ...DIRECT_LOESS, name: "span 0.75", ...times }];
}

async function* measureSmallSpan({ rowsOf, rounds }) {
  // A quick run of the benchmark shrinks what `rowsOf` gives, and the flights follow it.
  const { date, distance, delay } = await flightsOf(100 * rowsOf(30_000).x.length);
  // The delays by date and distance are noisy, tied and long-tailed.
  const flights = { x: date, y: distance, z: delay };
  const some = Object.fromEntries(
    Object.entries(flights).map(([name, values]) => [name, values.filter((_, i) => i % 100 === 0)]),
  );
  for (const rows of [some, flights]) {
    const times = await race(
      { ours: smoothOf(rows, { span: 0.2 }), theirs: smoothOf(rows) },
      rounds,
    );
    yield { ...SMALL_SPAN, name: `${rows.x.length.toLocaleString("en-US")} flights`, ...times };
  }
}

async function* measurePanels({ rowsOf, backends, rounds }) {
  const numbers = rowsOf(1e6);
  const labels = Array.from({ length: PANEL_COUNT }, (_, i) => `p${i}`);
  const rows = { ...numbers, g: Array.from(numbers.w, (w) => labels[Math.floor(w * PANEL_COUNT)]) };
  for (const backend of backends) {
    for (const [panel, given] of Object.entries(AT_AUTO)) {
      const spec = { ...given, backend };
      const ours = freshPicture(drawOurs({ ...spec, formula: `${spec.formula} | g` }), rows);
      const theirs = freshPicture(drawOurs(spec), rows);
      yield {
        ...PANELS,
        name: `${panel}, ${backend.toUpperCase()}`,
        ...(await race({ ours, theirs }, rounds)),
      };
    }
  }
}

/** For each panel, a change that starts at each stage. */
const STAGES = {
  "mean bins": {
    "new limits": (round) => viewAt(1.5, round),
    "new colours": (round) => ({ cuts: 21 + round }),
  },
  density: {
    // Two kernels take turns, so that a kept lattice is never the one needed.
    "new bandwidth": (round) => ({ panel: kernelDensity({ n: GRID, h: [0.24, 0.3][round % 2] }) }),
    "new colours": (round) => ({ cuts: 21 + round }),
  },
};

async function* measureStages({ rowsOf, backends, rounds }, count) {
  const data = rowsOf(count);
  for (const backend of backends) {
    for (const [panel, changes] of Object.entries(STAGES)) {
      yield* await withIdleCharts([{ ...ALL_GIVEN[panel], data, backend }], async (chart) => {
        const contenders = {};
        for (const [stage, change] of Object.entries(changes)) {
          const name = `${panel}, ${stage}, ${backend.toUpperCase()}`;
          contenders[name] = (round) => chart.timed(() => chart.update(change(round)));
        }
        const times = await race(contenders, Math.min(rounds, MOST_STAGE_ROUNDS));
        return Object.entries(times).map(([name, ms]) => ({ name, rows: data.x.length, ms }));
      });
    }
  }
}

const ZONE = { work: "In a time zone, against UTC, 10M rows", atMost: 1.5 };
const TEN_YEARS = 3652 * 86_400_000;

async function* measureZone({ rowsOf, rounds }) {
  const { w, y } = rowsOf(1e7);
  const t = w.map((share) => Date.UTC(2015, 0) + Math.floor(share * TEN_YEARS));
  const figures = {
    "hour by weekday": { formula: "~ hour(t) * weekday(t)" },
    "a time axis": { formula: "~ t * y", scales: { x: { type: "time" } } },
  };
  for (const [name, figure] of Object.entries(figures)) {
    const panel = binPlot({ statistic: "count" });
    const spec = { ...figure, data: { t, y }, panel, backend: "cpu" };
    const inZone = (timeZone) => () => time(() => compute({ ...spec, timeZone }));
    const times = await race({ ours: inZone("America/Denver"), theirs: inZone("UTC") }, rounds);
    yield { ...ZONE, name, ...times };
  }
}

export const WORK_PARTS = [
  {
    id: "zone",
    name: "Time zones",
    about: "Bins of times in a zone, and in UTC",
    size: { rows: 1e7, seconds: 20, megabytes: 700 },
    steps: [measureZone],
  },
  {
    id: "loess",
    name: "Smoothing",
    about: "A loess surface from fresh rows",
    size: { rows: 3e6, seconds: 45, megabytes: 600 },
    steps: [measureLoess, measureDirectLoess, measureSmallSpan],
  },
  {
    id: "panels",
    name: "Many panels",
    about: "A first picture of 100 panels, and of one",
    size: { rows: 1e6, seconds: 30, megabytes: 400 },
    steps: [measurePanels],
  },
  {
    id: "stages",
    name: "Single changes",
    about: "New limits, bandwidth and colours, at three sizes on each backend",
    size: { rows: 1e7, seconds: 60, megabytes: 1000 },
    list: "stages",
    steps: [1e5, 1e6, 1e7].map((count) => (setting) => measureStages(setting, count)),
  },
];
