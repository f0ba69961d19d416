/**
 * Bins generated rows through DuckDB, against a hand-written GROUP BY for the same bins and limits.
 *
 *   node bench/sql.js [--rows 1e9] [--panels 1] [--statistic count|mean] [--repeats 1]
 */
import { parseArgs } from "node:util";
import { DuckDBInstance } from "@duckdb/node-api";
import { createServer } from "vite";
import { ALIASES, ROOT } from "../scripts/project.js";

const MEMORY_LIMIT = "4GB";
const BINS = 256;
const MOST_RATIO = 1.5;
/** Wider than any normal row that a 64-bit hash can make. */
const LIMITS = [-10, 10];

function readOptions() {
  const defaults = { rows: "1e9", panels: "1", statistic: "count", repeats: "1" };
  const options = Object.entries(defaults).map(([name, given]) => [
    name,
    { type: "string", default: given },
  ]);
  const { statistic, ...texts } = parseArgs({ options: Object.fromEntries(options) }).values;
  if (!["count", "mean"].includes(statistic)) throw new Error("--statistic is count or mean.");
  const numbers = Object.entries(texts).map(([name, text]) => {
    if (Number.isSafeInteger(Number(text)) && Number(text) > 0) return [name, Number(text)];
    throw new Error(`--${name} needs a whole number above 0, not "${text}".`);
  });
  return { statistic, ...Object.fromEntries(numbers) };
}

/** Correlated normal rows, the same at every scan. Nothing is stored. */
function viewOf({ rows, panels }) {
  const uniform = (stream) => `((hash(3 * i + ${stream}) + 1e0) / 1.8446744073709552e19)`;
  const names = Array.from({ length: panels }, (_, panel) => `'panel ${panel}'`);
  return `CREATE VIEW generated AS
    SELECT radius * cos(angle) AS x, radius * sin(angle + 0.5) AS y, z, p FROM (
      SELECT sqrt(-2 * ln(${uniform(0)})) AS radius, 2 * pi() * ${uniform(1)} AS angle,
        ${uniform(2)} AS z, [${names}][1 + i % ${panels}] AS p
      FROM range(${rows}) AS t(i))`;
}

async function timed(work) {
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
  const value = await work();
  const { user, system } = process.cpuUsage(cpuBefore);
  return { value, seconds: (performance.now() - start) / 1e3, cpu: (user + system) / 1e6 };
}

function byHand({ panels, statistic }) {
  const [lo, hi] = LIMITS;
  const binOf = (column) =>
    `floor((${column} - (${lo})) / ${((hi - lo) / BINS).toExponential()})::INTEGER`;
  const keys = [...(panels > 1 ? ["p"] : []), binOf("x"), binOf("y")];
  const values = statistic === "mean" ? "count(*) n, avg(z)" : "count(*) n";
  return `SELECT ${keys}, ${values} FROM generated GROUP BY ALL`;
}

function checkCounts(result, cells, rows) {
  const sorted = (counts) => Float64Array.from(counts).filter(Boolean).sort();
  const ours = sorted(result.panels.flatMap((panel) => [...panel.grids[0].count]));
  const theirs = sorted(cells.map((cell) => Number(cell.n)));
  if (ours.reduce((sum, count) => sum + count) !== rows) throw new Error("Rows were lost.");
  // A plain floor may put a row that is within rounding of an edge on its other side.
  if (ours.length !== theirs.length || ours.some((count, i) => Math.abs(count - theirs[i]) > 2))
    throw new Error("The plot's bins are not those of the hand-written query.");
}

function report(options, runs) {
  const best = (name, measure) => Math.min(...runs.map((run) => run[name][measure]));
  const lines = ["seconds", "cpu"].map((measure) => {
    const [bins, plot] = ["bins", "plot"].map((name) => best(name, measure));
    return { "by hand": bins, "trellis-gl": plot, ratio: plot / bins };
  });
  const { rows, panels, statistic } = options;
  console.log(`${statistic} of ${rows.toLocaleString("en-US")} rows, in ${panels} × ${BINS}² bins`);
  const rounded = (value) => Number(value.toFixed(2));
  const [wall, cpu] = lines;
  const table = Object.keys(wall).map((name) => [
    name,
    { wall: rounded(wall[name]), CPU: rounded(cpu[name]) },
  ]);
  console.table(Object.fromEntries(table));
  const peak = (process.resourceUsage().maxRSS / 2 ** 20).toFixed(2);
  console.log(`Peak memory: ${peak} GiB, under DuckDB's limit of ${MEMORY_LIMIT}.`);
  return wall.ratio;
}

const options = readOptions();
const vite = await createServer({
  configFile: false,
  root: ROOT,
  resolve: { alias: ALIASES },
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
});
const { binPlot, compute } = await vite.ssrLoadModule("trellis-gl");
const { duckdbQuery, sqlTable } = await vite.ssrLoadModule("trellis-gl/sql");

const instance = await DuckDBInstance.create(":memory:", { memory_limit: MEMORY_LIMIT });
const query = duckdbQuery(instance);
await query(viewOf(options));

const spec = {
  formula: `${options.statistic === "mean" ? "z " : ""}~ x * y${options.panels > 1 ? " | p" : ""}`,
  data: sqlTable({ table: "generated", dialect: "duckdb", query }),
  xlim: LIMITS,
  ylim: LIMITS,
  panel: binPlot({ breaks: BINS, statistic: options.statistic }),
};
// Code that loads on first use is compiled here, and not on the clock.
await compute({ ...spec, data: { x: [0], y: [0], z: [0], p: ["a"] } });

const runs = [];
for (let repeat = 0; repeat < options.repeats; repeat++) {
  const bins = await timed(() => query(byHand(options)));
  const plot = await timed(() => compute(spec));
  checkCounts(plot.value, bins.value, options.rows);
  runs.push({ bins, plot });
}
await vite.close();
if (report(options, runs) > MOST_RATIO) {
  console.error(`That is more than ${MOST_RATIO} times the hand-written SQL.`);
  process.exitCode = 1;
}
