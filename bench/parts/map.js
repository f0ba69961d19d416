/** What a coordinate system adds to a gesture's frame: its guides, and clipping at its edge. */
import { AT_AUTO, viewAt, withIdleCharts } from "../kit/charts.js";
import { race } from "../kit/timing.js";

const ROWS = 2e6;
const ZOOMS = [1.5, 6];
const FRAME = { work: "A zoom frame on a map, against one without coordinates", atMost: 1.3 };

/** One unit of the normal rows is this many degrees of latitude, and this many kilometres. */
const DEGREES = 3;
const KILOMETRES = DEGREES * 111.2;
const CENTER = [10, 45];
const COORDS = { type: "albers", center: CENTER, parallels: [38, 52] };

/** The rows round the centre, where they lie in the plane much as they do without it. */
function onEarth({ x, y, z }) {
  const degreesEast = DEGREES / Math.cos((CENTER[1] * Math.PI) / 180);
  return {
    x: x.map((value) => CENTER[0] + degreesEast * value),
    y: y.map((value) => CENTER[1] + DEGREES * value),
    z,
  };
}

function frameOf(chart, zoom, unit) {
  return async (round) => {
    const { xlim, ylim } = viewAt(zoom, round);
    const inUnits = (limits) => limits.map((end) => unit * end);
    const ms = await chart.timed(() => chart.zoomTo({ xlim: inUnits(xlim), ylim: inUnits(ylim) }));
    await chart.settled();
    return ms;
  };
}

function measureZoom({ rowsOf, rounds }, panel) {
  const data = rowsOf(ROWS);
  const specs = [
    { ...AT_AUTO[panel], data: onEarth(data), coords: COORDS },
    { ...AT_AUTO[panel], data, aspect: "iso" },
  ];
  return withIdleCharts(specs, async (map, plain) => {
    const cases = [];
    for (const zoom of ZOOMS) {
      const frames = { ours: frameOf(map, zoom, KILOMETRES), theirs: frameOf(plain, zoom, 1) };
      cases.push({ ...FRAME, name: `${panel}, zoom ×${zoom}`, ...(await race(frames, rounds)) });
    }
    return cases;
  });
}

export const MAP_PART = {
  id: "map",
  name: "Maps",
  about: "A gesture's frame on a map, and without coordinates",
  size: { rows: ROWS, seconds: 15, megabytes: 400 },
  steps: Object.keys(AT_AUTO).map((panel) => (setting) => measureZoom(setting, panel)),
};
