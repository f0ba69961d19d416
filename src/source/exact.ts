/** Exact answers on the CPU: spreads, quantiles and aggregates. */
import { PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { run, type Steps } from "../core/steps.js";
import { exactDensity } from "../cpu/density.js";
import { describe, pool, type Description } from "../cpu/describe.js";
import { quantiles } from "../cpu/quantiles.js";
import { countRows, type MaskedValues } from "../cpu/scan.js";
import type { Columns, Subset } from "../grid/chunk.js";
import { isMerging, type Answer, type Request, type RequestOf } from "../grid/requests.js";
import type { AnswerContext } from "../grid/source.js";
import { warnOfFallback } from "./choice.js";
import { keyOf, Recent } from "./recent.js";

type Variable = RequestOf<"spread">["of"];

const QUANTILE_SETS_KEPT = 16;

/** Spreads and quantiles are remembered for as long as the subsets that they describe. */
const descriptions = new WeakMap<Subset, Partial<Record<Variable, Description>>>();
/**
 * The key is a part's last subset, which tells the filter and how far the data had grown. The number
 * of rows, in the inner key, tells how many older ones have been dropped.
 */
const knownQuantiles = new WeakMap<Subset, Recent<number[]>>();

export function checkHasZ({ z }: Columns): void {
  if (z) return;
  throw new PlotError("missing-z", "This panel needs z. Put a term before the ~ of the formula.");
}

function valuesOf(subset: Subset, of: Variable): MaskedValues {
  if (of === "z") checkHasZ(subset.chunk);
  return { values: subset.chunk[of]!, mask: subset.mask };
}

export function isDescribed(subset: Subset, of: Variable): boolean {
  return descriptions.get(subset)?.[of] !== undefined;
}

export function* describeAll(rows: Subset[], of: Variable): Steps<Description> {
  const all: Description[] = [];
  for (const subset of rows) {
    const known = getOrInsert(descriptions, subset, () => ({}));
    known[of] ??= yield* describe(valuesOf(subset, of));
    all.push(known[of]);
  }
  return pool(all);
}

function quantilesKeyOf(rows: Subset[], { of, probs }: RequestOf<"quantiles">): string {
  return keyOf([of, probs, countRows(rows)]);
}

export function quantilesIfKnown(
  rows: Subset[],
  request: RequestOf<"quantiles">,
): number[] | undefined {
  const recent = knownQuantiles.get(rows[rows.length - 1]);
  return recent?.get(quantilesKeyOf(rows, request))?.slice();
}

export function* quantilesOf(rows: Subset[], request: RequestOf<"quantiles">): Steps<number[]> {
  const known = quantilesIfKnown(rows, request);
  if (known) return known;
  const { of, probs } = request;
  const { count, min, max } = yield* describeAll(rows, of);
  const columns = rows.map((subset) => valuesOf(subset, of));
  const found = yield* quantiles(columns, { count, range: [min, max] }, probs);
  const last = rows[rows.length - 1];
  const recent = getOrInsert(knownQuantiles, last, () => new Recent(QUANTILE_SETS_KEPT));
  return recent.set(quantilesKeyOf(rows, request), found).slice();
}

type Aggregation = RequestOf<"bins"> | RequestOf<"density"> | RequestOf<"moments">;

export function isAggregation(request: Request): request is Aggregation {
  return request.kind === "bins" || request.kind === "density" || request.kind === "moments";
}

function noteCpuOnly(what: string, { backend, job }: AnswerContext): void {
  if (backend === "gpu") warnOfFallback(job, `The GPU has no pass for ${what}.`);
}

/** `job` is the share of the context's job that this request has. */
export async function aggregate(
  rows: Subset[],
  request: Aggregation,
  context: AnswerContext,
  job: Job,
): Promise<Answer> {
  // Moments with no z, which a trend asks for, only describe x and y. Like spreads and quantiles they
  // are always the CPU's work, so they are no fallback and do not count as the figure's aggregation.
  const onlyDescribes = request.kind === "moments" && !rows[0].chunk.z;
  if (!onlyDescribes) context.ranOn.add("cpu");
  if (request.kind === "density") {
    const occupied = rows.filter((subset) => subset.rows > 0);
    return run(exactDensity(occupied, request), job);
  }
  if (request.kind === "moments") {
    if (!onlyDescribes) noteCpuOnly("the smooth's moments", context);
    const { moments } = await import("../cpu/moments.js");
    return run(moments(rows, { shape: "rect", ...request }), job);
  }
  const { statistic } = request;
  if (!isMerging(statistic)) {
    noteCpuOnly(typeof statistic === "function" ? "a function statistic" : "quantiles", context);
  }
  const { exactBins } = await import("./exact-bins.js");
  return exactBins(rows, request, job);
}
