/** Targets against other libraries. Each case gives our time, and theirs. */
import { compute, kernelDensity } from "trellis-gl";
import { drawOurs, freshPicture, ON_GRID, untilIdle, withChart } from "../kit/charts.js";
import { copyOf, GRID, LIMITS } from "../kit/rows.js";
import { race, time } from "../kit/timing.js";

async function* freshPictures({ pictures }, { medium, rounds }) {
  for (const [name, spec] of Object.entries(ON_GRID)) {
    const ours = freshPicture(drawOurs(spec), medium);
    yield { name, ...(await race({ ours, theirs: freshPicture(pictures[name], medium) }, rounds)) };
  }
}

async function densityNumbers({ medium: { x, y }, rounds }, sd) {
  const peer = await import("../peers/fast-kde.js");
  const spec = { ...ON_GRID.density, panel: kernelDensity({ n: GRID, h: sd && 4 * sd }) };
  const ours = () => {
    const data = copyOf({ x, y });
    return time(() => compute({ ...spec, data }));
  };
  return race({ ours, theirs: peer.densityNumbers({ x, y }, sd) }, rounds);
}

export const PEER_TARGETS = [
  {
    id: "plotly",
    work: "1M fresh rows to an exact painted picture, 256²",
    against: "plotly.js",
    timesFaster: 3,
    async *measure(setting) {
      yield* freshPictures(await import("../peers/plotly.js"), setting);
    },
  },
  {
    id: "observable",
    work: "1M fresh rows to an exact painted picture, 256²",
    against: "Observable Plot",
    timesFaster: 6,
    async *measure(setting) {
      yield* freshPictures(await import("../peers/observable.js"), setting);
    },
  },
  {
    id: "deck",
    work: "Exact re-binning of 1M rows on the GPU, painted",
    against: "deck.gl GridLayer",
    timesFaster: 20,
    async *measure({ medium, rounds }) {
      const { withRebinning } = await import("../peers/deck.js");
      const spec = { ...ON_GRID["mean bins"], data: medium, backend: "gpu" };
      const times = await withRebinning(medium, (theirs) =>
        withChart(spec, async (chart) => {
          // Or the summary would be built in deck.gl's time.
          await untilIdle(chart);
          const ours = (round) =>
            chart.timed(() => chart.update({ xlim: [LIMITS[0], LIMITS[1] + (round + 1) / 100] }));
          return race({ ours, theirs }, rounds);
        }),
      );
      yield { name: "mean bins", ...times };
    },
  },
  {
    id: "kde",
    work: "Density numbers, 1M fresh rows, 256², default bandwidth",
    against: "fast-kde",
    timesFaster: 20,
    async *measure(setting) {
      yield { name: "density", ...(await densityNumbers(setting)) };
    },
  },
  {
    id: "kde-given",
    work: "Density numbers, 1M fresh rows, 256², given bandwidth",
    against: "fast-kde",
    timesFaster: 1,
    async *measure(setting) {
      for (const sd of [0.25, 0.1, 0.05]) {
        yield { name: `kernel sd ${sd}`, ...(await densityNumbers(setting, sd)) };
      }
    },
  },
];
