/** The source of rows in memory. docs/aggregation.md tells how it works. */
import { PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import { run } from "../core/steps.js";
import { loadSimdFor } from "../cpu/simd-loader.js";
import { isBoolean } from "../data/levels.js";
import { toTable } from "../data/table.js";
import { evaluateTerm } from "../formula/evaluate.js";
import { checkColumns } from "../formula/inspect.js";
import type { Keep } from "../grid/keep.js";
import { OPEN_SOURCE, type Binding, type RowSet, type Source } from "../grid/source.js";
import { bindBatch, type Batch } from "./batch.js";
import { keyOf } from "./recent.js";
import { MemoryRowSet } from "./row-set.js";
import { tablesOf, wholeTable, type Segments } from "./segments.js";
import { TableChain } from "./tables.js";

function canFollow(
  earlier: RowSet | undefined,
  chain: TableChain,
  binding: Binding,
): earlier is MemoryRowSet {
  return (
    earlier instanceof MemoryRowSet &&
    !earlier.scope.closed &&
    earlier.segments.origin === chain.origin &&
    keyOf(earlier.binding) === keyOf(binding)
  );
}

async function bindSegments(
  segments: Segments,
  binding: Binding,
  job: Job,
  earlier?: MemoryRowSet,
): Promise<Batch[]> {
  if (earlier?.segments === segments && !binding.convert) return earlier.batches;
  // If the code cannot be fetched, each append binds all the rows afresh: slower, but right.
  const hasSeveral = segments.list.length > 1;
  const code = hasSeveral ? await import("./bind-each.js").catch(() => undefined) : undefined;
  const batches = await code?.bindEach(segments, binding, job, earlier);
  return batches ?? [await bindBatch(wholeTable(segments, binding.timeZone), binding, job)];
}

async function bind(
  chain: TableChain,
  binding: Binding,
  job: Job,
  earlier?: RowSet,
): Promise<RowSet> {
  const { x, y, z, weights, factors, convert } = binding;
  const terms = [
    z,
    ...(convert ? [] : [x.term, y.term]),
    weights,
    ...factors.map(({ term }) => term),
  ];
  checkColumns(
    terms.filter((term) => term !== undefined),
    chain.origin.table.names,
  );

  const segments = await chain.segments();
  await loadSimdFor(segments.length);
  if (canFollow(earlier, chain, binding)) {
    const batches = await bindSegments(segments, binding, job, earlier);
    // Had the earlier row set been destroyed meanwhile, its chunks could hold no textures.
    if (!earlier.scope.closed) return new MemoryRowSet(segments, binding, batches, earlier.lineage);
  }
  return new MemoryRowSet(segments, binding, await bindSegments(segments, binding, job));
}

function sourceOf(chain: TableChain): Source {
  const { origin } = chain;
  return {
    isRemote: false,
    get schema() {
      return origin.table;
    },
    columnNames: () => Promise.resolve(origin.table.names),
    async isText(term) {
      const column = evaluateTerm(term, wholeTable(await chain.segments()));
      return column.kind === "category" && !isBoolean(column);
    },
    async isBoolean(name, job) {
      const { table } = origin;
      const column = table.read ? await run(table.read(name), job) : table.column(name);
      return column.kind === "category" && column.levels.length > 0 && isBoolean(column);
    },
    bind: (binding, job, earlier) => bind(chain, binding, job, earlier),
    appended: (rows, needed) => sourceOf(chain.appended(rows, needed)),
    keeping: (keep) => sourceOf(chain.keeping(keep)),
    async tables(timeZone) {
      const segments = await chain.segments();
      return { tables: tablesOf(segments, timeZone), whole: () => wholeTable(segments, timeZone) };
    },
  };
}

export function openSource(data: unknown): Source {
  const open = (data as { [OPEN_SOURCE]?: () => Source } | null | undefined)?.[OPEN_SOURCE];
  return open ? open.call(data) : sourceOf(TableChain.of(toTable(data)));
}

/** The source under a rule for `keep`, or under none. */
export function keptBy(source: Source | undefined, keep: Keep | undefined): Source {
  if (source?.keeping) return source.keeping(keep);
  const cure = "For a crossfilter, give it as the second argument. For a database, use filter.";
  throw new PlotError("unsupported", `keep needs rows of its own, in memory. ${cure}`);
}
