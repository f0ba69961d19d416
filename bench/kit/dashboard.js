/** The linked dashboard that every contender shows, and the numbers that it must come to. */
import { binPlot, crossfilter, histogram, plot } from "trellis-gl";
import { clamp, DAY_MS, HOUR_MS } from "../../src/core/numbers.js";
import { finishDrawing, nextPaint } from "./charts.js";
import { flightsOf, makeRows } from "./rows.js";

export const CHART = { width: 300, height: 200 };
/** About how long a horizontal axis is, in both libraries. */
const AXIS_PIXELS = 240;
export const BINS = 50;
/** The limits of each column's axis. Bins are closed on the left, and start at the lower limit. */
export const LIMITS = { delay: [-60, 190], hour: [0, 25], distance: [0, 5000] };
/** The columns of three histograms and two heat maps. */
export const CHARTS = [["delay"], ["hour"], ["distance"], ["distance", "delay"], ["hour", "delay"]];
/** The brushes, by their charts, and their ends as shares of the axis. */
export const RESTING = { chart: 2, ends: [0.05, 0.4] };
export const MOVING = { chart: 1, ends: [0.25, 0.45] };

/** Outliers go into the outer bins, so that every contender draws the same number of bars. */
function withinLimits(rows) {
  for (const [column, [lo, hi]] of Object.entries(LIMITS)) {
    rows[column].forEach((value, i, all) => (all[i] = clamp(value, lo, hi - 1)));
  }
  return rows;
}

export async function flightsByHour(count) {
  const { date, delay, distance } = await flightsOf(count);
  return withinLimits({ delay, hour: date.map((ms) => (ms % DAY_MS) / HOUR_MS), distance });
}

/** Any number of rows like the flights, in no order and with no ties. */
export function flightsLike(count) {
  const { x, y, w } = makeRows(count);
  return withinLimits({
    delay: x.map((value) => 30 * value + 10),
    hour: w.map((share) => 24 * share),
    distance: y.map((value) => 600 * Math.exp(0.7 * value)),
  });
}

/**
 * Lends an element for each chart, and a function that brings them alone into view. Otherwise the
 * browser would paint a rival's charts along with these.
 */
export async function withBoxes(use) {
  const page = document.createElement("div");
  const side = `${CHART.width}px`;
  page.style.cssText = `position:absolute;display:grid;grid-template-columns:${side} ${side};background:white`;
  const boxes = CHARTS.map(() => page.appendChild(document.createElement("div")));
  document.body.append(page);
  async function raise() {
    for (const other of document.body.children) other.style.left = other === page ? "0" : "-200vw";
    await nextPaint();
    await nextPaint();
  }
  try {
    return await use(boxes, raise);
  } finally {
    page.remove();
  }
}

export function widthOfBins(column) {
  const [lo, hi] = LIMITS[column];
  return (hi - lo) / BINS;
}

/** A brush whose upper end has gone so many pixels. */
export function movedBy({ chart, ends: [from, to] }, pixels) {
  return { chart, ends: [from, to + pixels / AXIS_PIXELS] };
}

export function rangeOf({ chart, ends }) {
  const [lo, hi] = LIMITS[CHARTS[chart][0]];
  return ends.map((share) => lo + share * (hi - lo));
}

/** A chart's counts by a plain loop, with each range wider at both ends by `slack` of its axis. */
function plainCounts(rows, chart, brushes, slack) {
  const tests = [...brushes.values()]
    .filter((brush) => brush.chart !== chart)
    .map(({ chart: brushed, ends: [from, to] }) => ({
      values: rows[CHARTS[brushed][0]],
      range: rangeOf({ chart: brushed, ends: [from - slack, to + slack] }),
    }));
  const binOf = (column, row) =>
    column ? Math.floor((rows[column][row] - LIMITS[column][0]) / widthOfBins(column)) : 0;
  const [x, y] = CHARTS[chart];
  const counts = new Float64Array(y ? BINS * BINS : BINS);
  for (let row = 0; row < rows[x].length; row++) {
    if (tests.every(({ values, range }) => values[row] >= range[0] && values[row] <= range[1])) {
      counts[binOf(x, row) + BINS * binOf(y, row)]++;
    }
  }
  return counts;
}

/** Throws unless the charts' counts are right, for brushes that are off by no more than `slack`. */
export function checkCounts(who, countsOfCharts, { rows, brushes, slack = 0 }) {
  for (const [chart, counts] of countsOfCharts.entries()) {
    const least = plainCounts(rows, chart, brushes, -slack);
    const most = slack > 0 ? plainCounts(rows, chart, brushes, slack) : least;
    const wrong = least.findIndex((count, i) => !(counts[i] >= count && counts[i] <= most[i]));
    if (wrong < 0) continue;
    const found = `${counts[wrong]} rows in cell ${wrong} of ${CHARTS[chart].join(" by ")}`;
    throw new Error(`${who} counts ${found}, and a plain loop ${least[wrong]}.`);
  }
}

function specOf([x, y]) {
  const options = { breaks: BINS, closed: "left" };
  const panel = y ? binPlot({ ...options, statistic: "count" }) : histogram(options);
  const axes = { formula: y ? `~ ${x} * ${y}` : `~ ${x}`, xlim: LIMITS[x], ylim: LIMITS[y] };
  return { ...CHART, ...axes, panel, drag: y ? "box" : "x", backend: "cpu" };
}

/**
 * Lends our dashboard. Its `brush` resolves once every canvas has the exact picture, and `show` once
 * the browser has painted them too. A brush with no ends is cleared.
 */
export function withOurDashboard(rows, use) {
  return withBoxes(async (boxes, raise) => {
    const data = crossfilter(rows);
    const charts = CHARTS.map((columns, i) => plot(boxes[i], { ...specOf(columns), data }));
    const brushes = new Map();
    async function brush(next) {
      const { chart, ends } = next;
      if (ends) brushes.set(chart, next);
      else brushes.delete(chart);
      const selection = ends ? [{ column: CHARTS[chart][0], range: rangeOf(next) }] : [];
      await Promise.all([charts[chart].update({ selection }), data.settled()]);
      boxes.forEach(finishDrawing);
    }
    async function check() {
      const results = await Promise.all(charts.map((chart) => chart.read()));
      const counts = results.map(({ panels }) => panels[0].grids[0].count);
      checkCounts("trellis-gl", counts, { rows, brushes });
    }
    try {
      await data.settled();
      return await use({ raise, brush, show: (next) => brush(next).then(nextPaint), check });
    } finally {
      data.destroy();
    }
  });
}
