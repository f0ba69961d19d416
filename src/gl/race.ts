/** How `backend: "auto"` chooses: it times the same work on each side, and stays with the faster. */
import { getOrInsert } from "../core/maps.js";
import { isHidden } from "./context.js";

export type Side = "cpu" | "gpu";

/** A side's first time includes compiling its code, so it gets a second try before it is judged. */
const TRIES = 2;
/** One slow frame among this many is not held against a side. */
const TIMES_KEPT = 3;

let compiles = 0;

export function noteCompile(): void {
  compiles++;
}

/**
 * Gives a function that tells the milliseconds since this call. It gives undefined if any plot had a
 * shader compiled meanwhile, since that holds them all up, and happens only once.
 */
export function startStopwatch(): () => number | undefined {
  const [start, compilesBefore] = [performance.now(), compiles];
  return () => (compiles === compilesBefore ? performance.now() - start : undefined);
}

export class Race {
  private readonly times: Record<Side, number[]> = { cpu: [], gpu: [] };

  record(side: Side, milliseconds: number): void {
    if (isHidden()) return;
    this.times[side] = [...this.times[side], milliseconds].slice(-TIMES_KEPT);
  }

  /** The median of the side's latest times, or the lower of two. Undefined until it has run. */
  timeOf(side: Side): number | undefined {
    const sorted = this.times[side].toSorted((a, b) => a - b);
    return sorted[(sorted.length - 1) >> 1];
  }

  hasTried(side: Side): boolean {
    return this.times[side].length >= TRIES;
  }

  /**
   * The side that should do the work next. Once both have had their tries, the loser runs again only
   * if the leader becomes slower than the loser was.
   */
  next(first: Side): Side {
    const second = first === "cpu" ? "gpu" : "cpu";
    if (!this.hasTried(first)) return first;
    if (!this.hasTried(second)) return second;
    return this.timeOf("gpu")! < this.timeOf("cpu")! ? "gpu" : "cpu";
  }
}

/** A race for each kind of work, since a GPU may win one and lose another. */
export class Races {
  private readonly races = new Map<string, Race>();

  of(kind: string): Race {
    return getOrInsert(this.races, kind, () => new Race());
  }
}

/** Amounts of work in the same class are within a factor of four, and so share a race. */
export function sizeClassOf(amount: number): number {
  return Math.round(Math.log2(Math.max(1, amount)) / 2);
}
