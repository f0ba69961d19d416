/** A table in a database as a source. It answers a frame's requests in as few statements as it can. */
import { PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import { isEqual } from "../core/values.js";
import { columnTerm, type Term } from "../formula/expression.js";
import type { Answer, AnswerOf, Request, RequestKind } from "../grid/requests.js";
import type { AnswerContext, Binding, Query, RowSet, Source } from "../grid/source.js";
import { AXES } from "../scale/axis.js";
import { Recent } from "../source/recent.js";
import { bins, moments } from "./answers/bins.js";
import { density, planOf } from "./answers/density.js";
import { counts, quantiles, spreads, totalWeights } from "./answers/describe.js";
import { near } from "./answers/near.js";
import { rows } from "./answers/rows.js";
import { stepsOf } from "./answers/tally.js";
import { bindTable, type BoundTable } from "./bind.js";
import { isEven, MOST_UNEVEN_EDGES } from "./cells.js";
import { Database, type Connection, type Session } from "./database.js";
import type { ColumnType } from "./dialects.js";
import { Drag } from "./drag.js";
import { SqlReader } from "./reader.js";
import type { Ask, FrameContext } from "./scan.js";
import { writeFilter } from "./terms/filter.js";
import { TermWriter } from "./terms/write.js";

type Answerer<K extends RequestKind> = (
  frame: FrameContext,
  asks: Ask<K>[],
) => Promise<AnswerOf<K>[]>;

const ANSWERERS: { [K in RequestKind]: Answerer<K> } = {
  count: counts,
  weight: totalWeights,
  spread: spreads,
  quantiles,
  bins,
  density,
  moments,
  near,
  rows,
};

/** Each request adds literals to a statement, and Trino takes at most a million characters. */
const MOST_ASKS = 1024;
/** A row set remembers the counts of its parts under this many filters. */
const MOST_COUNTED_FILTERS = 32;

/** Requests that go in one statement, by their places in the frame's list. */
class Group {
  readonly places: number[] = [];
  private readonly unevenEdges = new Set<string>();
  private longest = 0;

  get isFull(): boolean {
    const edgeCount = this.unevenEdges.size * this.longest;
    return this.places.length >= MOST_ASKS || edgeCount > 2 * MOST_UNEVEN_EDGES;
  }

  add(place: number, request: Request): void {
    this.places.push(place);
    for (const edges of edgesOf(request).filter((edges) => !isEven(edges))) {
      this.unevenEdges.add(edges.join());
      this.longest = Math.max(this.longest, edges.length);
    }
  }
}

function edgesOf(request: Request): Float64Array[] {
  const cells = request.kind === "bins" ? request.cells : request;
  return "xEdges" in cells ? [cells.xEdges, cells.yEdges] : [];
}

/** Requests of one shape can share a statement. */
function shapeOf(frame: FrameContext, { part, request }: Query): string {
  if (request.kind === "density") {
    const { x, y } = planOf(frame, { part, request });
    return `density ${x.mode} ${y.mode}`;
  }
  if (request.kind !== "bins") return request.kind;
  return JSON.stringify([request.statistic, edgesOf(request).map(isEven)]);
}

function groupsOf(frame: FrameContext, queries: Query[]): number[][] {
  const groups: Group[] = [];
  const open = new Map<string, Group>();
  for (const [place, query] of queries.entries()) {
    const shape = shapeOf(frame, query);
    let group = open.get(shape);
    // Requests for rows stay in one group, since they share one limit and one sampling rate.
    if (!group || (group.isFull && query.request.kind !== "rows")) {
      group = new Group();
      open.set(shape, group);
      groups.push(group);
    }
    group.add(place, query.request);
  }
  return groups.map((group) => group.places);
}

function checkZ({ table }: FrameContext, request: Request): void {
  const needsZ =
    "of" in request ? request.of === "z" : request.kind === "bins" && request.statistic !== "count";
  if (needsZ && !table.variables.z) {
    throw new PlotError("missing-z", "This panel needs a z. Write the formula as z ~ x * y.");
  }
}

async function answerAll(frame: FrameContext, queries: Query[]): Promise<Answer[]> {
  for (const query of queries) checkZ(frame, query.request);
  const answers = new Array<Answer>(queries.length);
  // Counts come last, since a scan of cells finds them too.
  const isCount = ([first]: number[]): number => Number(queries[first].request.kind === "count");
  const groups = groupsOf(frame, queries).sort((a, b) => isCount(a) - isCount(b));
  for (const [done, places] of groups.entries()) {
    const asks = places.map((place) => queries[place]);
    const answer = ANSWERERS[asks[0].request.kind] as (
      frame: FrameContext,
      asks: Query[],
    ) => Promise<Answer[]>;
    (await answer(frame, asks)).forEach((found, i) => (answers[places[i]] = found));
    frame.session.job.onProgress((done + 1) / groups.length);
  }
  return answers;
}

function categoriesOf(term: Term, binding: Binding, table: BoundTable): string[] | undefined {
  const name = AXES.find((axis) => isEqual(binding[axis].term.expression, term.expression));
  return name && (table[name].numbering ?? table[name].categories);
}

export class SqlSource implements Source {
  readonly isRemote = true;
  readonly reader = new SqlReader(async (job, timeZone) => {
    const session = this.database.session(job);
    return [session, await this.termsFor(session, timeZone)];
  });

  private readonly database: Database;
  private columns: ColumnType[] | undefined;

  constructor(connection: Connection) {
    this.database = new Database(connection);
  }

  async columnNames(job: Job): Promise<readonly string[]> {
    return (await this.termsFor(this.database.session(job))).names;
  }

  async isText(term: Term, job: Job): Promise<boolean> {
    const terms = await this.termsFor(this.database.session(job));
    return (await terms.write(term)).kind === "text";
  }

  async isBoolean(column: string, job: Job): Promise<boolean> {
    const terms = await this.termsFor(this.database.session(job));
    return (await terms.write(columnTerm(column))).kind === "boolean";
  }

  inTurn(startFrame: () => Promise<void>): void {
    this.database.inTurn(startFrame);
  }

  async bind(binding: Binding, job: Job, _earlier?: RowSet, foreseen?: Request): Promise<RowSet> {
    const surveying = this.database.session(job);
    const table = await bindTable(
      surveying,
      binding,
      await this.termsFor(surveying, binding.timeZone),
      foreseen,
    );
    const lifetime = new AbortController();
    const drag = new Drag();
    const byFilter = new Recent<FrameContext["counted"]>(MOST_COUNTED_FILTERS);

    const answer = async (queries: Query[], context: AnswerContext): Promise<Answer[]> => {
      const session = this.database.session(context.job, lifetime.signal);
      const terms = await this.termsFor(session, binding.timeZone);
      const subject = {
        dialect: session.dialect,
        terms,
        categoriesOf: (term: Term) => categoriesOf(term, binding, table),
      };
      const filter = await writeFilter(context.filter, subject);
      const { moving, draft } = context;
      if (!draft && filter.length > 0) drag.end();
      const step =
        draft && moving ? await drag.stepOf(session, subject, context.filter, moving) : undefined;
      // A step's counts may be approximate, so they are not kept.
      const key = filter.join();
      const counted = step ? new Map() : (byFilter.get(key) ?? byFilter.set(key, new Map()));
      context.ranOn.add("sql");
      const answers = await answerAll({ session, table, terms, filter, counted, step }, queries);
      if (step?.isApproximate) context.approximate = true;
      return answers;
    };

    const { x, y, zKind, factors, dropped } = table;
    const parts = table.parts.map(({ levels, rows, xRange, yRange }) => ({
      levels,
      rows,
      xRange,
      yRange,
    }));
    const steps: RowSet["steps"] = (axes, asking) =>
      stepsOf(this.database.session(asking, lifetime.signal), table, axes);
    return { x, y, zKind, factors, parts, dropped, answer, steps, destroy: () => lifetime.abort() };
  }

  private async termsFor(session: Session, timeZone?: string): Promise<TermWriter> {
    const askForText = (sql: string) => session.ask(sql, () => true);
    this.columns ??= await session.dialect.describe(session.from, askForText);
    return new TermWriter(session, this.columns, timeZone);
  }
}
