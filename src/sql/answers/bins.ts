/** Answers the requests that group rows by cell: bins and moments. */
import { PlotError } from "../../core/errors.js";
import { clamp, sum } from "../../core/numbers.js";
import {
  boundsOf,
  cellCount,
  type Cells,
  type HexCells,
  type RectCells,
} from "../../grid/cells.js";
import { emptyMoments, isMerging, type Bins, type Moments } from "../../grid/requests.js";
import { finishPartials, type MergingStatistic, type Partials } from "../../grid/statistic.js";
import { AXES, unionOf } from "../../scale/axis.js";
import { hexIndex, partialColumns, rectIndex } from "../cells.js";
import { findQuantiles, gaugeOf } from "../quantiles.js";
import { eachRow, prefixed } from "../reply.js";
import { Scan, Slots, type Ask, type FrameContext } from "../scan.js";
import { isRectRequest, keyOfRequest } from "../survey.js";
import { aggregate, double, extend, select, type Columns } from "../text.js";

type Fields = Record<string, Float64Array>;

/**
 * A scan that finds the cell of each row, in grids of one shape, each over a part. Each grid has one
 * more slot, for its part's rows that are in no cell, so that the same scan can count the part.
 */
class CellScan {
  readonly slots: Slots;
  /** The rows, with the column `slot`. */
  readonly rows: string;
  private readonly scan: Scan;
  private readonly steps: Columns[];
  /** Whether `rows` leaves none out for being out of view. */
  private readonly isWhole: boolean;

  constructor(
    private readonly frame: FrameContext,
    private readonly asks: readonly { part: number }[],
    private readonly grids: Cells[],
  ) {
    this.scan = new Scan(frame, asks);
    const { steps, index } =
      grids[0].shape === "hex"
        ? hexIndex(grids as HexCells[], this.scan.each)
        : rectIndex(grids as RectCells[], this.scan.each, frame.session.dialect);
    const outside = Math.max(...grids.map(cellCount));
    this.slots = new Slots(grids.length, outside + 1);
    this.steps = [...steps, { slot: this.slots.of(`coalesce(${index}, ${double(outside)})`) }];

    // Once the parts are counted, a view lets the engine skip rows. But the view that counted them
    // is written as it was then, so that a return to it finds its reply.
    const whole = extend(this.scan.rows(), ...this.steps);
    const known = asks.map(({ part }) => frame.counted.get(part));
    this.isWhole = frame.filter.length > 0 && known.some((count) => !count || count.scan === whole);
    const inView = extend(this.scan.rows({ views: grids.map(boundsOf) }), ...this.steps);
    this.rows = this.isWhole ? whole : inView;
  }

  /** For each grid, an array of each aggregate, which is 0 where it is NULL or there are no rows. */
  async aggregate(columns: Columns): Promise<Fields[]> {
    const { session } = this.frame;
    const reply = await session.ask(aggregate(this.rows, ["slot"], prefixed(columns)));
    const slots = reply.numbers("slot");
    const bySlot: Fields = {};
    for (const [name, values] of Object.entries(reply.fields(columns))) {
      const field = (bySlot[name] = new Float64Array(this.slots.count));
      await eachRow(reply, session.job, (row) => (field[slots[row]] = values[row] || 0));
    }
    return this.byGrid(bySlot);
  }

  /** The partials of each grid. In a drag they come from its groups, if they can. */
  async partials(statistic: MergingStatistic): Promise<Fields[]> {
    const merged = await this.scan.mergeStep(this.steps, this.slots.count, statistic);
    return merged ? this.byGrid(merged) : this.aggregate(partialColumns(statistic));
  }

  /** Cuts arrays that have a value for each slot into those of each grid, and counts the parts. */
  byGrid(bySlot: Fields): Fields[] {
    const { stride } = this.slots;
    return this.grids.map((cells, ask) => {
      const start = ask * stride;
      const { part } = this.asks[ask];
      if (this.isWhole && !this.frame.counted.has(part)) {
        const rows = sum(bySlot.count.subarray(start, start + stride));
        this.frame.counted.set(part, { rows, scan: this.rows });
      }
      const own = (values: Float64Array) => values.slice(start, start + cellCount(cells));
      return Object.fromEntries(Object.entries(bySlot).map(([name, all]) => [name, own(all)]));
    });
  }
}

function scanOf(frame: FrameContext, asks: Ask<"bins">[]): CellScan {
  return new CellScan(
    frame,
    asks,
    asks.map((ask) => ask.request.cells),
  );
}

async function mergingBins(
  frame: FrameContext,
  asks: Ask<"bins">[],
  statistic: MergingStatistic,
): Promise<Bins[]> {
  const partials = (await scanOf(frame, asks).partials(statistic)) as Partials[];
  const answers: Bins[] = [];
  for (const [i, { request }] of asks.entries()) {
    const values = finishPartials(statistic, partials[i], request.minCount);
    answers.push({ values, count: partials[i].count });
    await frame.session.job.breathe();
  }
  return answers;
}

async function quantileBins(
  frame: FrameContext,
  asks: Ask<"bins">[],
  prob: number,
): Promise<Bins[]> {
  const { session, table } = frame;
  const scan = scanOf(frame, asks);
  const { rows, slots } = scan;
  const { centre, width } = await gaugeOf(session, rows, "z");
  const sizeOfSet = ({ part, request }: Ask<"bins">) =>
    table.parts[part].rows / cellCount(request.cells);
  const query = {
    rows: select(rows, { slot: "slot", v: "z", centre: double(centre), width: double(width) }),
    probs: [prob],
    sets: slots.count,
    sharesGauge: true,
    setSize: Math.max(...asks.map(sizeOfSet)),
  };
  const values = new Float64Array(slots.count).fill(NaN);
  const counts = new Float64Array(slots.count);
  await findQuantiles(session, query, ({ slot, value, count }) => {
    counts[slot] = count;
    if (count >= asks[slots.askOf(slot)].request.minCount) values[slot] = value;
  });
  return scan.byGrid({ values, count: counts }).map(({ values, count }) => ({ values, count }));
}

/** The requests share their statistic, and the shape of their cells. */
export function bins(frame: FrameContext, asks: Ask<"bins">[]): Promise<Bins[]> {
  const [{ request }] = asks;
  const { firstBins } = frame.table;
  const mayBeKnown = asks.length === 1 && frame.filter.length === 0 && isRectRequest(request);
  if (mayBeKnown && firstBins?.key === keyOfRequest(request)) {
    return Promise.resolve([firstBins.bins]);
  }
  const { statistic } = request;
  if (isMerging(statistic)) return mergingBins(frame, asks, statistic);
  if (typeof statistic !== "function") return quantileBins(frame, asks, statistic.quantile);
  const cure = 'Name a statistic, such as "mean", "sd" or "p90", or load the rows into memory.';
  throw new PlotError("unsupported", `A function as statistic cannot run in a database. ${cure}`);
}

/**
 * x and y are measured from the grids' nearest point to zero. The engines' sums and running means of
 * a million timestamps would otherwise lose the digits that a trend's slope rests on.
 */
function momentColumns(grids: RectCells[], hasZ: boolean): Columns {
  const origins = AXES.map((axis) =>
    clamp(0, ...unionOf(grids.map((grid) => boundsOf(grid)[axis]))),
  );
  const [x0, y0] = origins.map((origin) => double(origin || 0));
  const [x, y] = [`x - ${x0}`, `y - ${y0}`];
  return {
    count: "count(*)",
    x: `avg(${x}) + ${x0}`,
    y: `avg(${y}) + ${y0}`,
    xx: `var_pop(${x})`,
    xy: `covar_pop(${x}, ${y})`,
    yy: `var_pop(${y})`,
    ...(hasZ && { z: "avg(z)", xz: `covar_pop(${x}, z)`, yz: `covar_pop(${y}, z)` }),
  };
}

export async function moments(frame: FrameContext, asks: Ask<"moments">[]): Promise<Moments[]> {
  const grids = asks.map(({ request: { xEdges, yEdges } }): RectCells => ({
    shape: "rect",
    xEdges,
    yEdges,
  }));
  const columns = momentColumns(grids, Boolean(frame.table.variables.z));
  const found = await new CellScan(frame, asks, grids).aggregate(columns);
  return grids.map((cells, ask) => ({ ...emptyMoments(cellCount(cells)), ...found[ask] }));
}
