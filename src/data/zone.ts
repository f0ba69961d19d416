/**
 * Time zones. An *instant* is epoch milliseconds. A *clock time* is what the clocks of a zone show,
 * as the epoch milliseconds at which UTC's clocks show the same, so that `getUTCHours` and d3's UTC
 * formats can take it apart. Wherever a zone's name is absent, the zone is UTC.
 */
import { getOrInsert } from "../core/maps.js";
import { DAY_MS } from "../core/numbers.js";
import { rule } from "../core/options.js";
import { inRuns, type Steps } from "../core/steps.js";
import type { Floats } from "./column.js";

/** No zone changed its offset before this. */
const FIRST = Date.UTC(1800, 0);
/** The calendar repeats every 400 years, and from 2100 on so do the rules of every zone. */
const CYCLE = 146_097 * DAY_MS;
const SPAN = Date.UTC(2100, 0) + CYCLE - FIRST;
/** About three days. No zone has changed its offset twice within one such period. */
const PERIOD = 2 ** 28;
const PERIODS = Math.ceil(SPAN / PERIOD);

/**
 * The offsets of one zone. `Intl` takes microseconds a call, so it is asked once for each period
 * that some time falls in, and a row then costs two reads of an array.
 */
class Offsets {
  private readonly format: Intl.DateTimeFormat;
  /** The offset as each period starts. */
  private readonly atStart = new Int32Array(PERIODS + 1);
  /** When the next period's offset takes over, counted from `FIRST`; 0 until that is known. */
  private readonly changes = new Float64Array(PERIODS);
  /** The offset of each period that is far from any change, and Infinity of the rest; NaN until known. */
  private readonly steady = new Float64Array(PERIODS).fill(NaN);

  constructor(timeZone: string) {
    this.format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  }

  at(instant: number): number {
    let since = instant - FIRST;
    if (since >= SPAN) since = SPAN - CYCLE + ((since - SPAN) % CYCLE);
    if (!(since > 0)) since = 0;
    const period = (since / PERIOD) | 0;
    const change = this.changes[period] || this.learn(period);
    return this.atStart[since < change ? period : period + 1];
  }

  /**
   * Writes `convert` of each time to `out`. Most times lie far from any change, where converting
   * only adds the offset or, if `sign` is -1, takes it away.
   */
  convertAll(
    times: Floats,
    out: Float64Array,
    sign: number,
    convert: (time: number) => number,
  ): void {
    const { steady } = this;
    for (let i = 0; i < times.length; i++) {
      const time = times[i];
      const place = (time - FIRST) / PERIOD;
      const offset = place >= 1 && place < PERIODS - 1 ? steady[place | 0] : Infinity;
      if (offset < Infinity) {
        out[i] = time + sign * offset;
        continue;
      }
      out[i] = convert(time);
      if (Number.isNaN(offset)) this.learnSteady(place | 0);
    }
  }

  private learnSteady(period: number): void {
    const middle = FIRST + (period + 0.5) * PERIOD;
    // A clock time is less than a day from its instant.
    const around = [-1, -0.5, 0, 0.5, 1].map((periods) => this.at(middle + periods * PERIOD));
    this.steady[period] = around.every((offset) => offset === around[0]) ? around[0] : Infinity;
  }

  private ask(since: number): number {
    const text = this.format.format(FIRST + since);
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([-−+])(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
    const size = 1000 * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
    return sign === "+" ? size : -size;
  }

  private learn(period: number): number {
    const { atStart, changes } = this;
    const [start, end] = [period * PERIOD, (period + 1) * PERIOD];
    if (!changes[period - 1]) atStart[period] = this.ask(start);
    if (!changes[period + 1]) atStart[period + 1] = this.ask(end);
    const isSteady = atStart[period] === atStart[period + 1];
    return (changes[period] = isSteady ? end : firstChange(start, end, (at) => this.ask(at)));
  }
}

/** The first whole millisecond after `from` with another offset, given that `to` has another. */
function firstChange(from: number, to: number, offsetOf: (time: number) => number): number {
  const before = offsetOf(from);
  let [low, high] = [Math.floor(from), Math.ceil(to)];
  while (high - low > 1) {
    const middle = low + Math.floor((high - low) / 2);
    if (offsetOf(middle) === before) low = middle;
    else high = middle;
  }
  return high;
}

export interface Zone {
  /** How far the zone's clocks are ahead of UTC's at an instant, in milliseconds. */
  offsetAt(instant: number): number;
  toClock(instant: number): number;
  /**
   * A clock time that came twice is the earlier instant. One that the clocks skipped moves on by
   * the length of the gap, so 02:30 becomes 03:30. `Date` and Temporal do the same.
   */
  toInstant(clock: number): number;
  /** These two convert many times at once, several times faster. `out` may be the same array. */
  toClocks(instants: Floats, out: Float64Array): void;
  toInstants(clocks: Floats, out: Float64Array): void;
  /** The instants in `(from, to]` at which a new offset starts. It costs a step for every 3 days. */
  changesIn(from: number, to: number): number[];
}

const UTC: Zone = {
  offsetAt: () => 0,
  toClock: (instant) => instant,
  toInstant: (clock) => clock,
  toClocks: (instants, out) => out.set(instants),
  toInstants: (clocks, out) => out.set(clocks),
  changesIn: () => [],
};

function zoneWith(offsets: Offsets): Zone {
  const offsetAt = (instant: number): number => offsets.at(instant);
  const toClock = (instant: number): number => instant + offsets.at(instant);
  function toInstant(clock: number): number {
    const before = offsets.at(clock - DAY_MS);
    const after = offsets.at(clock - before);
    return after !== before && offsets.at(clock - after) === after ? clock - after : clock - before;
  }
  return {
    offsetAt,
    toClock,
    toInstant,
    toClocks: (instants, out) => offsets.convertAll(instants, out, 1, toClock),
    toInstants: (clocks, out) => offsets.convertAll(clocks, out, -1, toInstant),

    changesIn(from, to) {
      const changes: number[] = [];
      for (let start = Math.max(from, FIRST); start < to; start += PERIOD) {
        const end = Math.min(start + PERIOD, to);
        if (offsetAt(start) !== offsetAt(end)) changes.push(firstChange(start, end, offsetAt));
      }
      return changes;
    },
  };
}

const zones = new Map([["UTC", UTC]]);

/** The zone of a name that `TIME_ZONE` accepts. A loop over rows should look it up once. */
export function zoneOf(timeZone = "UTC"): Zone {
  return getOrInsert(zones, timeZone, () => zoneWith(new Offsets(timeZone)));
}

export function isUtc(timeZone: string | undefined): boolean {
  return zoneOf(timeZone) === UTC;
}

/** Writes the instants of some clock times to `instants`, which may be the same array. */
export function placeClocks(clocks: Floats, instants: Float64Array, timeZone?: string): Steps {
  const { toInstants } = zoneOf(timeZone);
  return inRuns(clocks.length, (start, end) =>
    toInstants(clocks.subarray(start, end), instants.subarray(start, end)),
  );
}

export const TIME_ZONE = rule('the IANA name of a time zone, such as "Europe/Paris"', (name) => {
  try {
    return typeof name === "string" && zoneOf(name) !== undefined;
  } catch {
    return false;
  }
});
