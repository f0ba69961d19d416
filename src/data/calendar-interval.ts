/**
 * Calendar intervals in a time zone, such as 15 minutes or 3 months: the edges of bins and the
 * ticks of a time axis. d3-time knows only UTC and the machine's own zone.
 */
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../core/numbers.js";
import { zoneOf, type Zone } from "./zone.js";

/** The usual length of each unit. */
export const UNIT_MS = {
  millisecond: 1,
  second: 1000,
  minute: MINUTE_MS,
  hour: HOUR_MS,
  day: DAY_MS,
  week: 7 * DAY_MS,
  month: 30.436875 * DAY_MS,
  year: 365.2425 * DAY_MS,
};

export type TimeUnit = keyof typeof UNIT_MS;

/** All times are instants. Beyond the span of a `Date`, months and years give NaN. */
export interface CalendarInterval {
  /** The last edge at or before a time. */
  floor(time: number): number;
  /** The edge that lies `steps` edges after `floor(time)`, or before it if that is negative. */
  offset(time: number, steps: number): number;
  /** The edges from `from` to `to`, both included. The caller sees to it that they are few enough. */
  range(from: number, to: number): number[];
}

interface Edges {
  floor(time: number): number;
  /** The first edge after a time. */
  next(time: number): number;
}

/** The month of a clock time, counted from January of the year 0. */
export function monthIndexOf(clock: number): number {
  const date = new Date(clock);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

/** The clock time at which the month with such an index starts. */
export function startOfMonth(index: number): number {
  return new Date(0).setUTCFullYear(0, index);
}

/** The epoch was a Thursday. */
const A_MONDAY = -3 * DAY_MS;

/** Edges at each instant when the clock shows a multiple of `width`, or jumps over one. */
function clockEdges(width: number, zone: Zone): Edges {
  const multipleBelow = (clock: number): number => Math.floor(clock / width) * width;
  function floor(time: number): number {
    const clock = multipleBelow(zone.toClock(time));
    const edge = clock - zone.offsetAt(time);
    const change = zone.changesIn(edge, time).at(-1);
    if (change === undefined) return edge;
    return clock > zone.toClock(change - 1) ? change : floor(change - 1);
  }
  function next(time: number): number {
    const edge = multipleBelow(zone.toClock(time)) + width - zone.offsetAt(time);
    const [change] = zone.changesIn(time, edge);
    if (change === undefined) return edge;
    return floor(change) === change ? change : next(change);
  }
  return { floor, next };
}

/** Edges at the start of every `count`th day, week, month or year. */
function dateEdges(unit: TimeUnit, count: number, zone: Zone): Edges {
  const months = unit === "year" ? 12 * count : unit === "month" ? count : 0;
  const [origin, width] = [unit === "week" ? A_MONDAY : 0, count * UNIT_MS[unit]];
  function indexAt(time: number): number {
    const clock = Math.floor(zone.toClock(time));
    if (!months) return Math.floor((clock - origin) / width);
    return Math.floor(monthIndexOf(clock) / months);
  }
  function edgeAt(index: number): number {
    const clock = months ? startOfMonth(index * months) : origin + index * width;
    return zone.toInstant(clock);
  }
  // Clocks that go back across midnight show yesterday again, after today has begun.
  function lastIndex(time: number): number {
    const index = indexAt(time);
    return edgeAt(index + 1) <= time ? index + 1 : index;
  }
  return { floor: (time) => edgeAt(lastIndex(time)), next: (time) => edgeAt(lastIndex(time) + 1) };
}

/**
 * Intervals of `count` units by the zone's clocks, so that a day may have 23 hours. Weeks start on
 * Monday. Months and years are counted from the year 0, and the other units from 1970.
 */
export function calendarInterval(unit: TimeUnit, count = 1, timeZone?: string): CalendarInterval {
  const zone = zoneOf(timeZone);
  const { floor, next } =
    UNIT_MS[unit] < DAY_MS ? clockEdges(count * UNIT_MS[unit], zone) : dateEdges(unit, count, zone);
  return {
    floor,
    offset(time, steps) {
      let edge = floor(time);
      for (let step = 0; step < steps; step++) edge = next(edge);
      for (let step = 0; step > steps; step--) edge = floor(edge - 1);
      return edge;
    },
    range(from, to) {
      const edges: number[] = [];
      let edge = floor(from) === from ? from : next(from);
      // Far from 1970, float64 may be too coarse to reach a next edge.
      for (; edge <= to && edge !== edges.at(-1); edge = next(edge)) edges.push(edge);
      return edges;
    },
  };
}
