/**
 * The steps of a brush along one axis. When a drag starts, one scan groups the rows by what is asked
 * and by their *position* along that axis. Each step then merges the groups between the brush's
 * ends, and asks nothing.
 *
 * Rows exactly at stop k have the position 2k, and those between it and the next have 2k + 1. So a
 * range whose ends are on stops gets exactly its rows, even where many lie on an end.
 */
import { sum } from "../core/numbers.js";
import type { MovingRange, RowTest } from "../grid/source.js";
import {
  accumulatorOf,
  startMerges,
  startPartials,
  STATISTICS,
  type MergingStatistic,
  type Partials,
} from "../grid/statistic.js";
import { ascending, type Range } from "../scale/axis.js";
import { axisIndex, MOST_UNEVEN_EDGES, partialColumns } from "./cells.js";
import { fromTable, type Session } from "./database.js";
import { prefixed, type Reply } from "./reply.js";
import { numbersFor, writeFilter, type Subject } from "./terms/filter.js";
import {
  aggregate,
  asDouble,
  double,
  extend,
  itemAt,
  onlyIf,
  restrict,
  select,
  type Columns,
} from "./text.js";

/** More groups than this cost more to send and to hold than a statement a step does. */
const MOST_GROUPS = 1_000_000;
/** Most combinations of cell and position have no rows. But past this many, a try is seldom repaid. */
const MOST_COMBINATIONS = 20 * MOST_GROUPS;

/** What stays the same for a whole drag. */
interface Track {
  /** SQL over the table for the value that the brush tests. */
  value: string;
  stops: Float64Array;
  /** The other tests of the filter, and one that keeps the rows between the outermost stops. */
  filter: string[];
}

/** Rows that are to be merged by their column `slot`. They have the columns of `DragStep.columns`. */
interface SlottedRows {
  sql: string;
  slots: number;
  /** There are at most this many. */
  count: number;
}

function canPlaceRows(stops: Float64Array): boolean {
  const isAscending = stops.every((stop, i) => i === 0 || stop > stops[i - 1]);
  const isFinite = Number.isFinite(stops[stops.length - 1] - stops[0]);
  return stops.length >= 2 && stops.length <= MOST_UNEVEN_EDGES && isAscending && isFinite;
}

/** Undefined for a value more than a pixel past the axis, since the rows there are in no group. */
function nearestStop(stops: Float64Array, value: number): number | undefined {
  const above = Math.max(
    1,
    stops.findIndex((stop, i) => stop >= value || i === stops.length - 1),
  );
  const share = (value - stops[above - 1]) / (stops[above] - stops[above - 1]);
  if (share < -1 || share > 2) return undefined;
  return share < 0.5 ? above - 1 : above;
}

/** The first and last position that stand for a range. */
function positionsOf(stops: Float64Array, [lo, hi]: Range): Range | undefined {
  const [first, last] = [nearestStop(stops, lo), nearestStop(stops, hi)];
  if (first === undefined || last === undefined) return undefined;
  return [2 * first + Number(stops[first] < lo), 2 * last - Number(stops[last] > hi)];
}

/**
 * The groups, or one row with no position if there are too many. The engine counts them,
 * so that none are sent in vain.
 */
function fewEnough(groups: string, names: string[]): string {
  const counted = extend(groups, { total: "count(*) OVER ()", place: "row_number() OVER ()" });
  const fits = `total <= ${MOST_GROUPS}`;
  return select(restrict(counted, [`(${fits} OR place = 1)`]), {
    ...Object.fromEntries(names.map((name) => [name, name])),
    pos: onlyIf(fits, "pos"),
  });
}

/** One position of the brush. */
export class DragStep {
  /** Whether any answer has come from groups, and so may be off by half a pixel. */
  isApproximate = false;

  constructor(
    private readonly session: Session,
    private readonly track: Track,
    private readonly range: Range,
    private readonly replies: Map<string, Reply>,
  ) {}

  /** The tests that stand in for the frame's filter in a scan that is to be grouped. */
  get filter(): string[] {
    return this.track.filter;
  }

  /** The columns that such a scan must add. */
  get columns(): Columns {
    return { brushed: this.track.value };
  }

  /** The partials of each slot, or undefined if this step needs a statement of its own. */
  async merge(rows: SlottedRows, statistic: MergingStatistic): Promise<Partials | undefined> {
    const { stops } = this.track;
    const positions = positionsOf(stops, this.range);
    const combinations = Math.min(rows.count, rows.slots * stops.length);
    // The reply has no means, without which variances cannot be merged.
    const merges = STATISTICS[statistic].accumulator !== "variance";
    if (!positions || !merges || combinations > MOST_COMBINATIONS) return undefined;

    const columns = partialColumns(statistic);
    const groups = this.group(rows.sql, ["slot"], prefixed(columns));
    const reply = await this.ask(fewEnough(groups, ["slot", ...Object.keys(prefixed(columns))]));
    const [slots, places] = [reply.numbers("slot"), reply.numbers("pos")];
    if (Number.isNaN(places[0])) return undefined;

    const [first, last] = positions;
    const chosen = startMerges(reply.length);
    for (let group = 0; group < reply.length; group++) {
      if (places[group] < first || places[group] > last) continue;
      chosen.sources[chosen.length] = group;
      chosen.targets[chosen.length++] = slots[group];
    }
    const accumulator = accumulatorOf(statistic);
    const partials = startPartials(accumulator, rows.slots);
    accumulator.merge(partials, reply.fields(columns) as Partials, chosen);
    this.isApproximate = true;
    return partials;
  }

  /** The table's rows that pass, exactly; or undefined if an end of the range divides a group. */
  async count(): Promise<number | undefined> {
    const { stops } = this.track;
    const [lo, hi] = this.range;
    if (lo < stops[0] || hi > stops[stops.length - 1]) return undefined;
    const rows = fromTable(this.session, this.columns, this.filter);
    const columns = { n: "count(*)", least: "min(brushed)", most: "max(brushed)" };
    const reply = await this.ask(this.group(rows, [], prefixed(columns)));
    const { n, least, most } = reply.fields(columns);
    const overlaps = (group: number): boolean => most[group] >= lo && least[group] <= hi;
    const isDivided = (group: number): boolean =>
      overlaps(group) && (least[group] < lo || most[group] > hi);
    if (n.some((_, group) => isDivided(group))) return undefined;
    return sum(n.filter((_, group) => overlaps(group)));
  }

  private group(rows: string, keys: string[], columns: Columns): string {
    const { stops } = this.track;
    const { dialect } = this.session;
    const { steps, bin } = axisIndex("brushed", [stops], ([value]) => double(value), dialect);
    const isAtTop = asDouble(`brushed = ${itemAt(dialect.doubles(stops.subarray(1)), "pixel")}`);
    const isAtStart = asDouble(`brushed = ${double(stops[0])}`);
    const pos = `2e0 * pixel + 1e0 + ${isAtTop} - ${isAtStart}`;
    return aggregate(extend(rows, ...steps, { pixel: bin }, { pos }), [...keys, "pos"], columns);
  }

  private async ask(sql: string): Promise<Reply> {
    const reply = this.replies.get(sql) ?? (await this.session.ask(sql));
    this.replies.set(sql, reply);
    return reply;
  }
}

/**
 * Holds the grouped replies of the drag in hand. The database's cache has them too, but those of
 * several charts may not fit in it together, and would then push each other out at every step.
 */
export class Drag {
  private key = "";
  private replies = new Map<string, Reply>();

  /** Undefined if the rows cannot be grouped along the moving range. */
  async stepOf(
    session: Session,
    subject: Subject,
    filter: RowTest[],
    moving: MovingRange,
  ): Promise<DragStep | undefined> {
    const { stops } = moving;
    const test = filter[moving.test];
    if (!test || !("range" in test) || !canPlaceRows(stops)) return undefined;
    const onAxis: RowTest = { term: test.term, range: [stops[0], stops[stops.length - 1]] };
    const track = {
      value: (await numbersFor(test.term, subject)).sql,
      stops,
      filter: await writeFilter(filter.with(moving.test, onAxis), subject),
    };
    const key = [stops.length, ...track.filter].join();
    if (key !== this.key) this.end();
    this.key = key;
    return new DragStep(session, track, ascending(test.range), this.replies);
  }

  end(): void {
    this.replies = new Map();
  }
}
