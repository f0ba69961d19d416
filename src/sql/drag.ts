/**
 * The steps of a brush along one axis. When a drag starts, one scan groups the rows by what is asked
 * and by their pixel along that axis. Each step then merges the groups that lie between the brush's
 * ends, and asks nothing.
 *
 * A group lies where its rows do, and not where its pixel does. So whole numbers that each have a
 * pixel to themselves are counted rightly wherever the ends fall.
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
import { aggregate, double, extend, onlyIf, restrict, select, type Columns } from "./text.js";

/** More groups than this cost more to send and to hold than a statement a step does. */
const MOST_GROUPS = 1_000_000;
/** Most combinations of cell and pixel have no rows. But past this many, a try is seldom repaid. */
const MOST_COMBINATIONS = 20 * MOST_GROUPS;

/** Where a group lies. Unlike a mean, it is exactly the value of a group that has only one. */
const MIDDLE = "min(brushed) / 2e0 + max(brushed) / 2e0";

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

/** Rows past the outermost stops are in no group, so an end may stand only a pixel beyond them. */
function covers(stops: Float64Array, [lo, hi]: Range): boolean {
  const last = stops.length - 1;
  return lo >= 2 * stops[0] - stops[1] && hi <= 2 * stops[last] - stops[last - 1];
}

/**
 * The groups, or one row with no slot if there are too many. The engine counts them, so that none
 * are sent in vain.
 */
function fewEnough(groups: string, names: string[]): string {
  const counted = extend(groups, { total: "count(*) OVER ()", place: "row_number() OVER ()" });
  const fits = `total <= ${MOST_GROUPS}`;
  return select(restrict(counted, [`(${fits} OR place = 1)`]), {
    slot: onlyIf(fits, "slot"),
    ...Object.fromEntries(names.map((name) => [name, name])),
  });
}

/** One position of the brush. */
export class DragStep {
  /** Whether any answer has come from groups, and so may be off by part of a pixel. */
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
    const combinations = Math.min(rows.count, rows.slots * stops.length);
    // The reply has no means, without which variances cannot be merged.
    const merges = STATISTICS[statistic].accumulator !== "variance";
    if (!merges || !covers(stops, this.range) || combinations > MOST_COMBINATIONS) return undefined;

    const columns = { ...partialColumns(statistic), middle: MIDDLE };
    const groups = this.group(rows.sql, ["slot"], columns);
    const reply = await this.ask(fewEnough(groups, Object.keys(prefixed(columns))));
    const slots = reply.numbers("slot");
    if (Number.isNaN(slots[0])) return undefined;

    const { middle, ...fields } = reply.fields(columns);
    const [lo, hi] = this.range;
    const chosen = startMerges(reply.length);
    for (let group = 0; group < reply.length; group++) {
      if (middle[group] < lo || middle[group] > hi) continue;
      chosen.sources[chosen.length] = group;
      chosen.targets[chosen.length++] = slots[group];
    }
    const accumulator = accumulatorOf(statistic);
    const partials = startPartials(accumulator, rows.slots);
    accumulator.merge(partials, fields as Partials, chosen);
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
    const reply = await this.ask(this.group(rows, [], columns));
    const { n, least, most } = reply.fields(columns);
    const overlaps = (group: number): boolean => most[group] >= lo && least[group] <= hi;
    const isDivided = (group: number): boolean =>
      overlaps(group) && (least[group] < lo || most[group] > hi);
    if (n.some((_, group) => isDivided(group))) return undefined;
    return sum(n.filter((_, group) => overlaps(group)));
  }

  private group(rows: string, keys: string[], columns: Columns): string {
    const { dialect } = this.session;
    const literal = ([value]: number[]): string => double(value);
    const { steps, bin } = axisIndex("brushed", [this.track.stops], literal, dialect);
    return aggregate(extend(rows, ...steps, { pixel: bin }), [...keys, "pixel"], prefixed(columns));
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
