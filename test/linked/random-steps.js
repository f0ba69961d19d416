/** Runs in the page: random drags, sets, clears and appends, each checked against plain loops. */
import { binPlot, compute, crossfilter, histogram } from "trellis-gl";
import { Chart } from "../../src/plot/page/chart.ts";
import { uniform } from "../support/random.js";
import { KINDS, passing, rowMaker, sortedBy } from "./support.js";

const EDGES = Array.from({ length: 11 }, (_, i) => 10 * i - 0.5).with(10, 100);
const binOf = (value) => EDGES.findLastIndex((edge) => value > edge);

/** `z` is the column that is summed in each bin, where rows are not counted. */
const VIEWS = [
  { axes: ["a"], formula: "~ a", panel: histogram({ breaks: EDGES }) },
  { axes: ["b"], z: "c", formula: "c ~ b", panel: histogram({ breaks: EDGES, statistic: "sum" }) },
  { axes: ["b", "c"], formula: "~ b * c", panel: binPlot({ breaks: EDGES }) },
];

function gridByLoop(rows, { axes, z }) {
  const grid = new Array(10 ** axes.length).fill(0);
  for (const row of rows) {
    if ([...axes, z].some((name) => row[name] === null)) continue;
    const [across, up = 0] = axes.map((name) => binOf(row[name]));
    grid[across + 10 * up] += z ? row[z] : 1;
  }
  return grid;
}

function keptByLoop(rows, keep) {
  if (!keep) return rows;
  if (keep.rows) return rows.slice(-keep.rows);
  return rows.filter(({ id }) => id >= rows.at(-1).id - keep.last);
}

const gridOf = ({ panels }) => Array.from(panels[0].grids[0]?.z ?? [], (value) => value || 0);

/** Gives what was wrong, and how many checks found some rows but not all. */
export async function runRandomSteps({ seed, length, steps, keep }) {
  const next = uniform(seed);
  const whole = (count) => Math.floor(count * next());
  const pick = (choices) => choices[whole(choices.length)];
  const rangeOn = (column) => ({ column, range: [whole(45), 55 + whole(45)] });
  const makeRows = rowMaker(seed);

  const first = makeRows(length);
  let rows = keptByLoop(first, keep);
  const linked = crossfilter(first, keep ? { keep } : undefined);
  const specs = VIEWS.map(({ formula, panel }) => ({ formula, panel, backend: "cpu" }));
  const charts = specs.map(
    (spec) => new Chart(new OffscreenCanvas(300, 200), { ...spec, data: linked }),
  );
  const filters = new Map();
  const faults = [];
  for (const chart of charts) chart.on("error", ({ message }) => faults.push(message));
  linked.on("change", () => linked.count());

  /** Waits for nothing, for part of a frame, or for all charts. */
  const pause = () => pick([() => {}, () => new Promise((go) => setTimeout(go)), linked.settled])();

  const actions = {
    async drag() {
      const place = whole(charts.length);
      const chart = charts[place];
      let filter = VIEWS[place].axes.map(rangeOn);
      for (let left = 1 + whole(5); left > 0; left--) {
        const [moved, by] = [whole(filter.length), pick([-1, 0.25, 1, 3])];
        const range = filter[moved].range.map((end) => end + by * whole(2));
        filter = filter.with(moved, { ...filter[moved], range: range.sort((p, q) => p - q) });
        chart.setSelected(filter, true);
        await pause();
      }
      chart.setSelected(filter, false);
      filters.set(chart, filter);
    },
    select() {
      const corners = Array.from({ length: 5 }, () => [100 * next(), 100 * next()]);
      const selection = pick([null, [rangeOn("a")], [{ x: "a", y: "b", polygon: corners }]]);
      const chart = pick(charts);
      chart.update({ selection });
      filters.set(chart, selection ?? []);
    },
    set() {
      const listed = { column: "kind", in: [pick(KINDS), pick(KINDS), pick([null, "eel"])] };
      const [name, filter] = [pick(["one", "two"]), pick([null, [listed], [rangeOn("c")]])];
      linked.set(name, filter);
      filters.set(name, filter ?? []);
    },
    append() {
      const added = makeRows(pick([1, 40, Math.ceil(length / 8)]));
      pick([linked, ...charts]).append(added);
      rows = keptByLoop([...rows, ...added], keep);
    },
    clear() {
      linked.clear();
      filters.clear();
    },
  };

  const compare = (what, found, wanted) => {
    const isNear = (value, i) => Math.abs(value - (found[i] ?? 0)) <= 1e-9 * Math.abs(value);
    const isRight = found.length <= wanted.length && wanted.every(isNear);
    if (!isRight) faults.push(`${what}: ${found} for ${wanted}`);
  };
  const testsBut = (owner) => [...filters].flatMap(([one, tests]) => (one === owner ? [] : tests));
  let telling = 0;
  for (let step = 0; step < steps && faults.length === 0; step++) {
    const names = Array.from({ length: 1 + whole(3) }, () =>
      whole(12) === 0 ? "clear" : pick(["drag", "drag", "select", "set", "append"]),
    );
    for (const name of names) await actions[name]();
    const after = `step ${step} (${names})`;

    for (const [i, chart] of charts.entries()) {
      const wanted = gridByLoop(passing(rows, testsBut(chart)), VIEWS[i]);
      compare(`${after}, chart ${i}`, gridOf(await chart.read()), wanted);
    }
    const all = passing(rows, testsBut());
    telling += Number(all.length > 0 && all.length < rows.length);
    compare(`${after}, count`, [await linked.count()], [all.length]);
    const computed = await compute({ ...specs[2], data: linked });
    compare(`${after}, compute`, gridOf(computed), gridByLoop(all, VIEWS[2]));

    const orderBy = pick([
      undefined,
      { column: pick(["a", "kind", "id"]), descending: next() < 0.5 },
    ]);
    const [offset, limit] = [whole(30), whole(30)];
    const listed = JSON.stringify(await linked.rows({ offset, limit, orderBy }));
    const wanted = (orderBy ? sortedBy(all, orderBy) : all).slice(offset, offset + limit);
    if (listed !== JSON.stringify(wanted)) faults.push(`${after}, rows: ${listed}`);
  }
  linked.destroy();
  return { faults, telling };
}
