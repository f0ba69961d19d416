/** Answers requests for the rows themselves: all of a small table, a sample, or those in view. */
import { PlotError } from "../../core/errors.js";
import { formatCount } from "../../core/limits.js";
import { sum } from "../../core/numbers.js";
import { parseTerm } from "../../formula/parse.js";
import type { Rows } from "../../grid/requests.js";
import { MOST_DIRECT_ROWS } from "../../panels/loess/sample.js";
import { AXES } from "../../scale/axis.js";
import { eachRow } from "../reply.js";
import { Scan, type Ask, type FrameContext } from "../scan.js";
import { columnsOf, type Variables } from "../survey.js";
import { isCategory } from "../terms/values.js";
import { between, double, limit, restrict, select, type Columns } from "../text.js";
import { counts } from "./describe.js";

/** The most rows that one layer fetches, over all its panels. */
const MOST_ROWS = 100_000;

/** The share of the rows to fetch. It is one for all panels, so that they still compare. */
function shareToFetch(frame: FrameContext, asks: Ask<"rows">[], sizes: number[]): number {
  const total = sum([...new Map(asks.map((ask, i) => [ask.part, sizes[i]])).values()]);
  const maySample = asks.every((ask) => ask.request.sample);
  // A smooth fits small panels row by row, however many of them there are.
  const areAllSmall = sizes.every((size) => size <= MOST_DIRECT_ROWS);
  if (total <= MOST_ROWS || (areAllSmall && !maySample)) return 1;
  const [all, most] = [formatCount(total), formatCount(MOST_ROWS)];
  if (!maySample) {
    const trouble = `This panel needs the rows themselves, and ${all} are more than the ${most} that are fetched from a database.`;
    const cure =
      "Use binPlot, hexBin, kernelDensity or surfaceSmooth without a function of your own, or filter the rows.";
    throw new PlotError("limit-exceeded", `${trouble} ${cure}`);
  }
  const warning = `Only a random sample is drawn: about ${most} of the table's ${all} rows.`;
  frame.session.job.warn("sampled", `${warning} Use binPlot or kernelDensity to show them all.`);
  return MOST_ROWS / total;
}

/** The SQL of the rows to fetch, and the most that the statement may give. */
interface Choice {
  kept: string;
  most: number;
}

async function allRows(frame: FrameContext, asks: Ask<"rows">[], extra: Columns): Promise<Choice> {
  const sizes = await counts(frame, asks);
  const share = shareToFetch(frame, asks, sizes);
  const all = new Scan(frame, asks).rows({ extra });
  const kept = restrict(all, share < 1 ? [`random() < ${double(share)}`] : []);
  // The limit binds only if the table has grown since it was counted.
  return { kept, most: Math.ceil(sum(sizes) * share) + MOST_ROWS };
}

/** The scan keeps to the bounds of all requests together, and each then keeps to its own. */
function rowsWithin(frame: FrameContext, asks: Ask<"rows">[], extra: Columns): Choice {
  const wishes = asks.map(({ request }) => request.within!);
  const views = wishes.map(({ bounds }) => bounds);
  const scan = new Scan(frame, asks);
  const tests = AXES.map((axis) => {
    const [from, to] = [0, 1].map((end) => scan.each(views.map((view) => view[axis][end])));
    return between(axis, from, to);
  });
  const most = wishes.reduce((largest, { enough }) => Math.max(largest, enough), 0);
  return { kept: restrict(scan.rows({ views, extra }), tests), most };
}

export async function rows(frame: FrameContext, asks: Ask<"rows">[]): Promise<Rows[]> {
  const { session, table, terms } = frame;
  const texts = [...new Set(asks.flatMap((ask) => ask.request.terms ?? []))];
  const columnOf = (text: string): string => `term${texts.indexOf(text)}`;
  const extra: Variables = {};
  for (const text of texts) extra[columnOf(text)] = await terms.write(parseTerm(text, terms.names));

  const choose = asks.every((ask) => ask.request.within) ? rowsWithin : allRows;
  const { kept, most } = await choose(frame, asks, columnsOf(extra));
  const names = ["ask", "x", "y", ...(table.variables.z ? ["z"] : []), ...Object.keys(extra)];
  const chosen = select(kept, Object.fromEntries(names.map((name) => [name, name])));
  const isText = (name: string): boolean => name in extra && isCategory(extra[name]);
  const reply = await session.ask(limit(chosen, most), isText);

  const owners = reply.numbers("ask");
  const places = asks.map((): number[] => []);
  await eachRow(reply, session.job, (row) => places[owners[row]].push(row));
  return asks.map(({ request }, ask) => {
    const numbers = (name: string): Float64Array => {
      const column = reply.numbers(name);
      return Float64Array.from(places[ask], (row) => column[row]);
    };
    const values = (name: string): Rows["terms"][number] =>
      isText(name) ? places[ask].map((row) => reply.texts(name)[row]) : numbers(name);
    return {
      x: numbers("x"),
      y: numbers("y"),
      ...(table.variables.z && { z: numbers("z") }),
      terms: (request.terms ?? []).map((text) => values(columnOf(text))),
      areTimes: request.terms?.map((text) => extra[columnOf(text)].kind === "time"),
    };
  });
}
