/** Five linked charts, with one brush resting and one moving. */
import { flightsByHour, flightsLike, movedBy, MOVING, RESTING } from "../kit/dashboard.js";
import { withOurDashboard } from "../kit/dashboard.js";
import { canMeterMemory, startMemoryMeter } from "../kit/memory.js";
import { race, time, untilIdle } from "../kit/timing.js";

const FLIGHTS = 3e6;
const STEPS_A_ROUND = 5;

const STEP = { work: "A step of a brush, against Mosaic", timesFaster: 1.5 };
const FIRST_STEP = { work: "The first step of a drag, against Mosaic", timesFaster: 1 };
const PIXEL = { work: "A step of one pixel at 10M rows, against 100k", atMost: 1.5 };
const MEMORY = { work: "Memory of five linked charts, against their columns", atMost: 1.5 };

/** Races two dashboards at the same work, which gives its own milliseconds. */
function raceAt(work, { ours, theirs }, rounds) {
  const contender = (side) => (round) => side.raise().then(() => work(side, round));
  return race({ ours: contender(ours), theirs: contender(theirs) }, rounds);
}

/** The mean time of a few steps of a pixel, which follow one another as in a drag. */
async function meanStep(move, round) {
  const all = await time(async () => {
    for (let step = 1; step <= STEPS_A_ROUND; step++) {
      await move(movedBy(MOVING, round * STEPS_A_ROUND + step));
    }
  });
  return all / STEPS_A_ROUND;
}

/** The resting brush is somewhere new each time, so that nothing is known from an earlier drag. */
async function startOfDrag({ raise, show }, round, steps) {
  await raise();
  await show({ chart: MOVING.chart });
  await show(movedBy(RESTING, round));
  return time(async () => {
    for (let step = 0; step < steps; step++) await show(movedBy(MOVING, step));
  });
}

async function againstMosaic({ shrunk, rounds }) {
  const { withMosaicDashboard } = await import("../peers/mosaic.js");
  const rows = await flightsByHour(shrunk(FLIGHTS));
  async function measure(ours, theirs) {
    const both = { ours, theirs };
    await untilIdle();
    // We put a column in order at the second step of its first drag, which happens only once.
    const once = { ours: await startOfDrag(ours, -1, 2), theirs: await startOfDrag(theirs, -1, 2) };
    const first = await raceAt((side, round) => startOfDrag(side, round, 1), both, rounds);
    for (const side of [ours, theirs]) await startOfDrag(side, -2, 1);
    const step = ({ show }, round) => meanStep(show, round);
    const further = await raceAt(step, both, rounds);
    await ours.check();
    await theirs.check();
    return [
      { ...STEP, name: "3M flights", ...further },
      { ...FIRST_STEP, name: "the first step", ...first },
      { ...FIRST_STEP, name: "the first two steps ever", ...once },
    ];
  }
  return withOurDashboard(rows, (ours) =>
    withMosaicDashboard(rows, (theirs) => measure(ours, theirs)),
  );
}

/** The clock stops when the canvases are drawn: waiting for the screen would hide the difference. */
function againstFewRows({ shrunk, rounds }) {
  async function measure(ours, theirs) {
    for (const { brush } of [ours, theirs]) {
      await brush(RESTING);
      for (let pixels = -10; pixels < 0; pixels++) await brush(movedBy(MOVING, pixels));
    }
    await untilIdle();
    const step = ({ brush }, round) => meanStep(brush, round);
    const times = await raceAt(step, { ours, theirs }, rounds);
    await ours.check();
    return [{ ...PIXEL, name: "generated flights", ...times }];
  }
  const [many, few] = [1e7, 1e5].map((count) => flightsLike(shrunk(count)));
  return withOurDashboard(many, (ours) => withOurDashboard(few, (theirs) => measure(ours, theirs)));
}

async function measureMemory({ shrunk }) {
  if (!canMeterMemory()) return [];
  const rows = await flightsByHour(shrunk(FLIGHTS));
  const megabytesHeld = await startMemoryMeter();
  const ours = await withOurDashboard(rows, async ({ brush }) => {
    await untilIdle();
    for (const dragged of [RESTING, MOVING]) {
      for (let pixels = 0; pixels < 10; pixels++) await brush(movedBy(dragged, pixels));
    }
    await untilIdle();
    return megabytesHeld();
  });
  const theirs = Object.values(rows).reduce((sum, values) => sum + values.byteLength / 1e6, 0);
  return [{ ...MEMORY, name: "3M flights, after two drags", unit: "MB", ours, theirs }];
}

export const LINKED_PART = {
  id: "linked",
  name: "Linked views",
  about: "Steps of a brush over five charts, against Mosaic and against few rows",
  size: { rows: 1e7, seconds: 60, megabytes: 1500 },
  steps: [againstMosaic, againstFewRows, measureMemory],
};
