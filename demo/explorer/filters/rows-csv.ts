/** All the selected rows as CSV, in the table's order. Millions of them are written in slices. */
import { columnInfo, type TableColumn } from "trellis-gl/io";
import { DAY_MS, LAST_TIME } from "../../../src/core/numbers.js";
import { inRuns, type Steps } from "../../../src/core/steps.js";
import { csvLine, isoDate, isoTime, type Value } from "../../../src/data/csv-text.js";
import { zoneOf } from "../../../src/data/zone.js";
import { keysOf, Leaders } from "../../../src/linked/leaders.js";
import type { Dataset } from "../dataset.js";
import type { Open } from "../session.js";
import { counterOf } from "./counter.js";
import { testsOfTops } from "./edit.js";
import type { Order } from "./rows-table.js";

const CELLS_PER_STEP = 2 ** 14;

function readerOf(column: TableColumn, timeZone: string | undefined): (row: number) => Value {
  if (Array.isArray(column)) return (row) => column[row]?.toString();
  const { type, dateOnly } = columnInfo(column);
  if (type !== "time") return (row) => column[row];
  // A date is held as its midnight in UTC, whatever the zone.
  const [write, zone] = dateOnly ? [isoDate, zoneOf()] : [isoTime, zoneOf(timeZone)];
  // Writing a time is slow, and rows in order of time often share one.
  const last = { time: NaN, text: "" };
  return (row) => {
    const time = column[row];
    if (!(Math.abs(time) <= LAST_TIME - DAY_MS)) return time;
    if (time !== last.time) Object.assign(last, { time, text: write(time, zone) });
    return last.text;
  };
}

/** The rows that pass, sorted by the code that sorts the table, so that ties fall the same way. */
function* sortedRows(
  dataset: Dataset,
  mask: Uint8Array | undefined,
  order: Order,
): Steps<number[]> {
  const { length } = dataset;
  const [keys] = keysOf([yield* counterOf(dataset).columnOf(order.column.term)]);
  const leaders = new Leaders(length, order.descending);
  leaders.offer(0, mask ?? new Uint8Array(length).fill(1), keys(0, length));
  yield;
  return leaders.finish().map(({ place }) => place);
}

export function* selectedRowsCSV({ figure, dataset }: Open, order?: Order): Steps<Blob> {
  const tests = [...(figure.spec.filter ?? []), ...(yield* testsOfTops(figure, dataset))];
  const mask = yield* counterOf(dataset).maskOf(tests);
  const sorted = order && (yield* sortedRows(dataset, mask, order));
  const names = dataset.columns.map(({ name }) => name);
  const readers = names.map((name) => readerOf(dataset.table[name], dataset.read.timeZone));
  // One string could not hold the text of a large file.
  const parts = [`${csvLine(names)}\n`];
  function write(start: number, end: number): void {
    const lines: string[] = [];
    for (let place = start; place < end; place++) {
      const row = sorted ? sorted[place] : place;
      if (!mask || mask[row]) lines.push(csvLine(readers.map((read) => read(row))), "\n");
    }
    parts.push(lines.join(""));
  }
  yield* inRuns((sorted ?? dataset).length, write, Math.ceil(CELLS_PER_STEP / names.length));
  return new Blob(parts, { type: "text/csv" });
}
