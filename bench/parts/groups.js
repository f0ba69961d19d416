/** What it costs to count many groups together in the same bins. */
import { binPlot } from "trellis-gl";
import { withIdleCharts } from "../kit/charts.js";
import { inPanels } from "../kit/rows.js";
import { race } from "../kit/timing.js";

const ROWS = 2e6;
const GROUPS = 30;
const PAN = { work: "A pan with 30 groups of counted bins, against none", atMost: 2 };

/** Draws each group's rows together round a place of its own, as an embedding's clusters are. */
function inClusters({ x, y, g }) {
  return {
    x: x.map((value, i) => 0.3 * value + 2 * Math.sin(7 * g[i])),
    y: y.map((value, i) => 0.3 * value + 2 * Math.cos(3 * g[i])),
    g,
  };
}

const ARRANGEMENTS = { "in clusters": inClusters, "all overlapping": (rows) => rows };

function panOf(chart) {
  return async (round) => {
    const view = { xlim: [round / 50 - 3, round / 50 + 3], ylim: [-3, 3] };
    const ms = await chart.timed(() => chart.zoomTo(view));
    await chart.settled();
    return ms;
  };
}

function measurePan({ rowsOf, rounds }, name) {
  const data = ARRANGEMENTS[name](inPanels(rowsOf(ROWS), GROUPS));
  const panel = binPlot({ statistic: "count" });
  const plain = { data, formula: "~ x * y", panel, backend: "cpu" };
  return withIdleCharts([{ ...plain, groups: "factor(g)" }, plain], async (grouped, whole) => {
    const times = await race({ ours: panOf(grouped), theirs: panOf(whole) }, rounds);
    return [{ ...PAN, name, ...times }];
  });
}

export const GROUPS_PART = {
  id: "groups",
  name: "Groups",
  about: "A gesture's frame with 30 groups, and with none",
  size: { rows: ROWS, seconds: 15, megabytes: 400 },
  steps: Object.keys(ARRANGEMENTS).map((name) => (setting) => measurePan(setting, name)),
};
