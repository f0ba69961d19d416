/** The linked dashboard in Mosaic, built as its examples of cross-filtering are, on DuckDB-WASM. */
import { AsyncDuckDB, VoidLogger } from "@duckdb/duckdb-wasm";
import workerUrl from "@duckdb/duckdb-wasm/dist/duckdb-browser-base.worker.js?url";
import wasmUrl from "@duckdb/duckdb-wasm/dist/duckdb-base.wasm?url";
import { tableFromArrays, tableToIPC } from "@uwdata/flechette";
import * as vgplot from "@uwdata/vgplot";
import { nextTask } from "../../src/core/job.js";
import { BINS, CHART, CHARTS, checkCounts, LIMITS } from "../kit/dashboard.js";
import { widthOfBins, withBoxes } from "../kit/dashboard.js";

const TABLE = "flights";

/** Mosaic's own loader would fetch the same engine from a CDN. */
async function openDatabase(rows) {
  const duckdb = new AsyncDuckDB(new VoidLogger(), new Worker(workerUrl));
  await duckdb.instantiate(new URL(wasmUrl, location.href).href);
  const connection = await duckdb.connect();
  const bytes = tableToIPC(tableFromArrays(rows, { maxBatchRows: 2 ** 17 }), { format: "stream" });
  await connection.insertArrowFromIPCStream(bytes, { name: TABLE });
  return { duckdb, connection };
}

function plotOf(vg, [x, y], selection) {
  const from = vg.from(TABLE, { filterBy: selection });
  const frame = [vg.xDomain(LIMITS[x]), vg.width(CHART.width), vg.height(CHART.height)];
  if (!y) {
    const bars = { x: vg.bin(x, { step: widthOfBins(x) }), y: vg.count(), fill: "steelblue" };
    return vg.plot(vg.rectY(from, bars), vg.intervalX({ as: selection }), ...frame);
  }
  // A raster is Mosaic's quickest heat map: one image, where `rect` would make an element a cell.
  const cells = { x, y, fill: "density", width: BINS, height: BINS, pad: 0 };
  return vg.plot(
    vg.raster(from, { ...cells, imageRendering: "pixelated" }),
    vg.intervalXY({ as: selection }),
    vg.yDomain(LIMITS[y]),
    vg.colorScheme("viridis"),
    ...frame,
  );
}

function countsOf({ marks: [mark] }, [x, y]) {
  if (y) return mark.grids.columns.density[0];
  const [starts, heights] = ["x1", "y"].map(
    (name) => mark.data.columns[mark.channelField(name).as],
  );
  const counts = new Float64Array(BINS);
  starts.forEach((start, i) => (counts[(start - LIMITS[x][0]) / widthOfBins(x)] = heights[i]));
  return counts;
}

/** Lends Mosaic's dashboard, with the `raise`, `show` and `check` of `withOurDashboard`. */
export async function withMosaicDashboard(rows, use) {
  const database = await openDatabase(rows);
  const coordinator = new vgplot.Coordinator(vgplot.wasmConnector(database), { logger: null });
  const vg = vgplot.createAPIContext({ coordinator });
  const selection = vg.Selection.crossfilter();
  const brushes = new Map();
  try {
    return await withBoxes(async (boxes, raise) => {
      const plots = CHARTS.map(
        (columns, i) => boxes[i].appendChild(plotOf(vg, columns, selection)).value,
      );
      while (!plots.every(({ marks, element }) => marks[0].data && element.firstChild)) {
        await new Promise(requestAnimationFrame);
      }
      const pixelsOf = (chart) => plots[chart].interactors[0].scale.range;

      /** `publish` is what a drag calls. Mosaic draws in an animation frame, which is then painted. */
      async function show(next) {
        const { chart, ends } = next;
        if (ends) brushes.set(chart, next);
        else brushes.delete(chart);
        const [left, right] = pixelsOf(chart);
        plots[chart].interactors[0].publish(ends?.map((share) => left + share * (right - left)));
        await selection.pending("value");
        await nextTask();
      }
      async function check() {
        const usesIndex = [...coordinator.preaggregator.entries.values()].map((one) => one?.result);
        if (usesIndex.filter(Boolean).length < CHARTS.length - 1) {
          throw new Error("Mosaic did not pre-aggregate, so the race was not fair.");
        }
        // Mosaic rounds a brush to whole pixels.
        const [left, right] = pixelsOf(0);
        const counts = plots.map((one, i) => countsOf(one, CHARTS[i]));
        checkCounts("Mosaic", counts, { rows, brushes, slack: 1.01 / (right - left) });
      }
      return use({ raise, show, check });
    });
  } finally {
    coordinator.clear();
    await database.duckdb.terminate();
  }
}
