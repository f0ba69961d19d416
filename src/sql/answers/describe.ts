/** Answers the requests that describe whole parts: counts, total weights, spreads and quantiles. */
import type { Spread } from "../../grid/requests.js";
import { findQuantiles, gaugeOf, type Gauge } from "../quantiles.js";
import { Scan, type Ask, type FrameContext } from "../scan.js";
import { aggregate, double, select, type Columns } from "../text.js";

/** Each part once, in order, so that the same parts always make the same statement. */
function partsOf(asks: readonly { part: number }[]): { part: number }[] {
  return [...new Set(asks.map((ask) => ask.part))].sort((a, b) => a - b).map((part) => ({ part }));
}

function noteCount({ counted }: FrameContext, part: number, rows: number): void {
  if (!counted.has(part)) counted.set(part, { rows });
}

/**
 * Aggregates and counts each part, and gives a function that reads a result: NaN for a part with no
 * rows.
 */
async function aggregateParts(
  frame: FrameContext,
  asks: readonly { part: number }[],
  columns: Columns,
): Promise<(part: number, column: string) => number> {
  const parts = partsOf(asks);
  const sql = aggregate(new Scan(frame, parts).rows(), ["ask"], { n: "count(*)", ...columns });
  const reply = await frame.session.ask(sql);
  const rows = new Map(Array.from(reply.numbers("ask"), (ask, row) => [parts[ask].part, row]));
  const read = (part: number, column: string): number =>
    rows.has(part) ? reply.numbers(column)[rows.get(part)!] : NaN;
  for (const { part } of parts) noteCount(frame, part, read(part, "n") || 0);
  return read;
}

/** Counts and weights come from one statement, so that the cache serves whichever is second. */
function weigh(frame: FrameContext, asks: readonly { part: number }[]) {
  return aggregateParts(frame, asks, frame.table.variables.w ? { w: "sum(w)" } : {});
}

/** Another scan under the same filter has usually counted the parts already. */
export async function counts(
  frame: FrameContext,
  asks: readonly { part: number }[],
): Promise<number[]> {
  const { table, filter, counted } = frame;
  if (filter.length === 0) return asks.map((ask) => table.parts[ask.part].rows);
  const parts = partsOf(asks).filter(({ part }) => !counted.has(part));
  if (parts.length > 0) {
    const merged = await new Scan(frame, parts).mergeStep([{ slot: "ask" }], parts.length, "count");
    if (merged) parts.forEach(({ part }, ask) => noteCount(frame, part, merged.count[ask]));
    else await weigh(frame, parts);
  }
  return asks.map((ask) => counted.get(ask.part)!.rows);
}

export async function totalWeights(
  frame: FrameContext,
  asks: readonly { part: number }[],
): Promise<number[]> {
  if (!frame.table.variables.w) return counts(frame, asks);
  const read = await weigh(frame, asks);
  return asks.map((ask) => read(ask.part, "w") || 0);
}

export async function spreads(frame: FrameContext, asks: Ask<"spread">[]): Promise<Spread[]> {
  const columns: Columns = {};
  for (const of of asks.map((ask) => ask.request.of).sort()) {
    columns[`${of}_min`] = `min(${of})`;
    columns[`${of}_max`] = `max(${of})`;
    columns[`${of}_mean`] = `avg(${of})`;
    columns[`${of}_sd`] = `stddev_samp(${of})`;
  }
  const read = await aggregateParts(frame, asks, columns);
  return asks.map(({ part, request: { of } }) => {
    const [min, max, mean, sd] = ["min", "max", "mean", "sd"].map((name) =>
      read(part, `${of}_${name}`),
    );
    // Rounding must not give a constant column a width.
    return min === max ? { min, max, mean: min, sd: 0 } : { min, max, mean, sd };
  });
}

/** Quantiles are exact even where `rough` would do: the engines' sketches are no quicker. */
export async function quantiles(
  frame: FrameContext,
  asks: Ask<"quantiles">[],
): Promise<number[][]> {
  const scan = new Scan(frame, asks);
  const rows = scan.rows();
  const columns = [...new Set(asks.map((ask) => ask.request.of))];
  const places = asks.map((ask) => columns.indexOf(ask.request.of));
  const gauges: Gauge[] = [];
  for (const column of columns) gauges.push(await gaugeOf(frame.session, rows, column));
  const choices = columns.map((column, place) => `WHEN ${double(place)} THEN ${column}`);
  const values = select(rows, {
    slot: "ask",
    v: columns.length === 1 ? columns[0] : `CASE ${scan.each(places)} ${choices.join(" ")} END`,
    centre: scan.each(places.map((place) => gauges[place].centre)),
    width: scan.each(places.map((place) => gauges[place].width)),
  });

  const probs = [...new Set(asks.flatMap((ask) => ask.request.probs))];
  const setSize = Math.max(...asks.map((ask) => frame.table.parts[ask.part].rows));
  const answers = asks.map((ask) => ask.request.probs.map(() => NaN));
  if (probs.length === 0) return answers;
  const sharesGauge = asks.some((ask) => ask.part !== asks[0].part);
  const query = { rows: values, probs, sets: asks.length, setSize, sharesGauge };
  await findQuantiles(frame.session, query, ({ slot, prob, value }) => {
    asks[slot].request.probs.forEach((asked, i) => {
      if (asked === prob) answers[slot][i] = value;
    });
  });
  return answers;
}
