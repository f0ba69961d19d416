/** Answers a coordinate system's questions about the rows, on any source, so that it can settle. */
import { termOver } from "../../coords/forward.js";
import type { Survey, Surveyed } from "../../coords/system.js";
import type { Job } from "../../core/job.js";
import { sum } from "../../core/numbers.js";
import { Scope } from "../../core/scope.js";
import type { Term } from "../../formula/expression.js";
import type { RowSet, Source } from "../../grid/source.js";
import { AXES, type AxisName } from "../../scale/axis.js";
import { LINEAR } from "../../scale/transform.js";
import type { SeriesPlace } from "./batch.js";
import { counterOf, rangeOf } from "./counts.js";

/** Rows, or the places of an annotation, and their terms for the system's coordinates. */
export interface Located {
  source: Source;
  coordinates: Term[];
}

function seriesOf(rowSet: RowSet): SeriesPlace[] {
  const name = { groupIndex: 0, zcaseIndex: 0 };
  return rowSet.parts.map((bounds, part) => {
    return { rowSet, part, name, rows: bounds.rows, bounds, sites: { rowSet, part } };
  });
}

export class RowSurvey implements Survey {
  readonly labels: readonly string[];
  /** Owns the row sets that the questions bind. */
  private readonly scope = new Scope();
  /** The rows that each question found. */
  private readonly found: number[] = [];

  constructor(
    private readonly all: Located[],
    private readonly names: readonly string[],
    private readonly job: Job,
    private readonly timeZone?: string,
  ) {
    this.labels = all[0]?.coordinates.map(({ label }) => label) ?? names;
  }

  /** Whether the system asked about the rows, and there were none. */
  get foundNothing(): boolean {
    return this.found.length > 0 && sum(this.found) === 0;
  }

  readonly warn: Survey["warn"] = (code, message) => this.job.warn(code, message);

  readonly of = async (terms: Record<AxisName, string>): Promise<Surveyed> => {
    const { job, timeZone } = this;
    const rowSets: RowSet[] = [];
    for (const { source, coordinates } of this.all) {
      const [x, y] = AXES.map((axis) => {
        return { term: termOver(terms[axis], this.names, coordinates), transform: LINEAR };
      });
      rowSets.push(this.scope.own(await source.bind({ x, y, factors: [], timeZone }, job)));
    }
    const series = rowSets.flatMap(seriesOf);
    const rows = sum(series.map((one) => one.rows));
    this.found.push(rows);
    return {
      x: rangeOf(series, "x"),
      y: rangeOf(series, "y"),
      rows,
      times: AXES.filter((axis) => rowSets.some((rowSet) => rowSet[axis].kind === "time")),
      counts: (edges) => counterOf(job)(series, edges),
    };
  };

  destroy(): void {
    this.scope.close();
  }
}
