/** The crossfilter's public calls. They check their arguments, and the coordinator does the work. */
import { Emitter } from "../core/emitter.js";
import { callbackError, PlotError, toPlotError } from "../core/errors.js";
import * as is from "../core/options.js";
import { areSame } from "../core/values.js";
import type { CellValue, Data } from "../data/column.js";
import { KEEP_RULE, type Keep } from "../grid/keep.js";
import { OPEN_SOURCE, type Source } from "../grid/source.js";
import type { Filter } from "../interact/events.js";
import { LINK } from "../plot/link.js";
import { handled } from "../plot/page/backlog.js";
import { settingsOf } from "../plot/spec/settings.js";
import { keptBy, openSource } from "../source/index.js";
import { Coordinator } from "./coordinator.js";
import { checkAges } from "./meaning.js";
import { Questions, type RowsOptions } from "./questions.js";

export interface CrossfilterOptions {
  /** Drops the oldest rows, of `data` and then as rows are appended. Only in memory. */
  keep?: Keep;
}

/** Rows that charts share as their `data`. Each chart shows those that pass the others' selections. */
export interface Crossfilter {
  /** All the tests in force. */
  readonly filter: Filter;
  /** Sets a filter that belongs to no chart. null removes it. A bad filter throws. */
  set(name: string, filter: Filter | null): void;
  /** Removes every filter, and the selections of the charts. */
  clear(): void;
  /** The number of rows that pass. A call that a newer one overtakes may resolve with it. */
  count(): Promise<number>;
  /** Rows that pass. Times are epoch milliseconds, and a missing value is null. */
  rows(options?: RowsOptions): Promise<Record<string, CellValue>[]>;
  /** Adds rows, and resolves once every chart shows them or has failed. It rejects if they are refused. */
  append(rows: Data): Promise<void>;
  /** Resolves when the picture of every chart is exact, and rejects with a chart's error. */
  settled(): Promise<void>;
  /** Hears of each change to the filter or the rows. Returns the function that unsubscribes. */
  on(event: "change", listener: (detail: { filter: Filter }) => void): () => void;
  /** Destroys the charts too. It is safe twice, and in mid-work. */
  destroy(): void;
}

/** An instance of a class, so that specs compare it by identity. Each method works by itself. */
class LinkedRows implements Crossfilter {
  readonly #link: Coordinator;
  readonly #questions: Questions;
  readonly #events = new Emitter<{ change: { filter: Filter } }>((event, error) =>
    console.warn(callbackError(`the "${event}" listener`, error)),
  );

  constructor(source: Source) {
    this.#link = new Coordinator(source, () => {
      if (this.#events.has("change")) this.#events.emit("change", { filter: this.filter });
    });
    this.#questions = new Questions(this.#link);
  }

  get [LINK](): Coordinator {
    return this.#link;
  }

  [OPEN_SOURCE](): unknown {
    this.#link.checkAlive();
    return this.#link.source;
  }

  get filter(): Filter {
    return structuredClone(this.#link.filter);
  }

  readonly set = (name: string, filter: Filter | null): void => {
    this.#link.checkAlive();
    if (!is.TEXT.accepts(name)) throw is.badOption("A filter's name", is.TEXT.expected, name);
    this.#link.select(name, settingsOf({ filter }).filter ?? []);
  };

  readonly clear = (): void => {
    this.#link.checkAlive();
    this.#link.clear();
  };

  readonly count = (): Promise<number> => this.#attempt(() => this.#questions.count());

  readonly rows = (options: RowsOptions = {}): Promise<Record<string, CellValue>[]> =>
    this.#attempt(() => this.#questions.rows(options));

  readonly append = (rows: Data): Promise<void> =>
    this.#attempt(async () => {
      const frames = this.#addRows(rows);
      await this.#link.tidied;
      // The rows are in, whatever a chart makes of them. A caller who tried again would add them twice.
      await Promise.allSettled(frames);
    });

  readonly settled = (): Promise<void> =>
    this.#attempt(async () => {
      // A listener may select anew while the slower charts are still at work.
      let before: Filter;
      do {
        before = this.#link.filter;
        await Promise.all([this.#link.checkingAll(), this.#chartsSettled()]);
      } while (!areSame(before, this.#link.filter));
    });

  readonly on: Crossfilter["on"] = (event, listener) => {
    if (event !== "change") {
      const message = `A crossfilter has no event "${String(event)}". Its one event is "change".`;
      throw new PlotError("unknown-option", message);
    }
    if (!is.FUNCTION.accepts(listener)) {
      throw is.badOption("A listener", is.FUNCTION.expected, listener);
    }
    return this.#events.on(event, listener);
  };

  readonly destroy = (): void => {
    this.#events.clear();
    this.#link.destroy();
    this.#questions.destroy();
  };

  /** Work that the crossfilter's end cuts short rejects as "destroyed". */
  #attempt<T>(work: () => Promise<T>): Promise<T> {
    const attempt = async (): Promise<T> => {
      this.#link.checkAlive();
      try {
        return await work();
      } catch (error) {
        throw toPlotError(error);
      } finally {
        this.#link.checkAlive();
      }
    };
    return handled(attempt());
  }

  /** A stream seldom waits for its appends, so a refusal goes to the console too. */
  #addRows(rows: Data): Iterable<Promise<void>> {
    try {
      return this.#link.addRows(rows).values();
    } catch (error) {
      console.warn(error);
      throw error;
    }
  }

  /** Waits for every chart, even if one fails. The failure of a chart that has left does not count. */
  async #chartsSettled(): Promise<void> {
    const charts = [...this.#link.charts];
    const outcomes = await Promise.allSettled(charts.map((chart) => chart.settled()));
    for (const [i, outcome] of outcomes.entries()) {
      if (outcome.status === "rejected" && this.#link.charts.has(charts[i])) throw outcome.reason;
    }
  }
}

/** The rule may be given as `{ keep }`, or by itself. */
function keepOf(options: CrossfilterOptions | Keep): Keep | undefined {
  if (!is.OBJECT.accepts(options)) {
    throw is.badOption("The second argument of crossfilter", "an object", options);
  }
  const isBare = Object.keys(KEEP_RULE.fields!).some((name) => name in options);
  const { keep } = settingsOf({ keep: isBare ? options : (options as CrossfilterOptions).keep });
  if (!isBare) is.checkNames(options, ["keep"]);
  return keep;
}

/** Links the charts that are given the result as their `data`. */
export function crossfilter(data: Data, options: CrossfilterOptions | Keep = {}): Crossfilter {
  if (LINK in Object(data)) {
    const message = "data is a crossfilter already. Give it to the charts as it is.";
    throw new PlotError("bad-data", message);
  }
  const [source, keep] = [openSource(data), keepOf(options)];
  const kept = keep ? keptBy(source, keep) : source;
  if (keep && "column" in keep) checkAges(keep.column, source.schema!);
  return new LinkedRows(kept);
}
