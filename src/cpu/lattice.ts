/**
 * Chooses the working lattice of an exact density, and keeps it. For many rows it is a window on a
 * lattice that is fixed to the data. A node then gets the same additions in the same order in any
 * window, so one that is kept serves every view within it, and the answer is the same to the bit.
 */
import { areSame } from "../core/equal.js";
import type { Job } from "../core/job.js";
import type { Chunk, Selection } from "../grid/backend.js";
import { planKernel, REACH, STEPS_PER_SD } from "../grid/kernel-plan.js";
import type { AxisPlan, KernelPlan } from "../grid/kernel-plan.js";
import type { RequestOf } from "../grid/requests.js";
import type { Range } from "../scale/axis.js";
import type { Lattice } from "./blur.js";
import { extentOf } from "./density.js";
import { builtSummary, inView } from "./indexed.js";
import { boxInReach, spread, type AxisWindow, type Window } from "./spread.js";
import type { Steps } from "../core/steps.js";

/** Fewer rows are spread again within a frame. */
const FEWEST_ROWS = 2 ** 17;
const MOST_CELLS_PER_ROW = 1 / 4;
const MOST_CELLS = 2 ** 22;
/** Steps are rounded down to this many an octave, so that kernels of nearly one width share one. */
const STEPS_PER_OCTAVE = 16;
/** Nodes at a window's ends miss some rows, so the filter must stop short of them. */
const MARGIN = 5;
/** Nodes are numbered in 32 bits. */
const MOST_NODES = 2 ** 29;
/** Farther from zero than this many steps, a node's place would lose digits that matter. */
const FARTHEST = 2 ** 38;

interface Kept {
  /** The steps, and then each chunk and its mask. */
  made: unknown[];
  window: Window;
  lattice: Lattice;
}

/** One for each part, under its first chunk. */
const kept = new WeakMap<Chunk, Kept>();

function keep(chunk: Chunk, latest: Kept): Kept {
  if (!kept.has(chunk)) {
    chunk.scope.defer(() => {
      kept.get(chunk)?.lattice.release?.();
      kept.delete(chunk);
    });
  }
  if (!chunk.scope.closed) kept.set(chunk, latest);
  return latest;
}

/** The nodes that the rows within `range` touch, as far as the view `growth` times as wide needs. */
function windowOn(plan: AxisPlan, range: Range, growth: number): AxisWindow {
  const { nodes, sd } = plan;
  const level = Math.floor(STEPS_PER_OCTAVE * Math.log2(sd / STEPS_PER_SD));
  const step = 2 ** (level / STEPS_PER_OCTAVE);
  const anchor = range[0] - 2 * step;
  const all = Math.ceil((range[1] - range[0]) / step) + 5;
  const reach = growth * REACH * sd + MARGIN * step + ((growth - 1) * (nodes.hi - nodes.lo)) / 2;
  const first = Math.max(0, Math.min(all - 5, Math.floor((nodes.lo - reach - anchor) / step)));
  const end = Math.min(all, Math.max(first + 5, Math.ceil((nodes.hi + reach - anchor) / step)));
  return { ...plan, step, anchor, first, count: end - first, origin: anchor + first * step };
}

const cellsOf = ({ x, y }: KernelPlan): number => x.count * y.count;

function holds(outer: Window, inner: Window): boolean {
  const along = (a: AxisWindow, b: AxisWindow): boolean =>
    a.first <= b.first && b.first + b.count <= a.first + a.count;
  return along(outer.x, inner.x) && along(outer.y, inner.y);
}

function widest(windowFor: (growth: number) => Window, mostCells: number): Window {
  let growth = 1;
  while (growth < MOST_NODES && cellsOf(windowFor(1.5 * growth)) <= mostCells) growth *= 1.5;
  return windowFor(growth);
}

function partOf({ window: { x, y }, lattice }: Kept, view: Window): Lattice {
  const corner = view.x.first - x.first + (view.y.first - y.first) * x.count;
  return { values: lattice.values.subarray(corner), stride: x.count };
}

async function latticeOver(rows: Selection[], plan: KernelPlan, job: Job): Promise<Steps<Lattice>> {
  return spread(await inView(rows, boxInReach(plan), job), plan);
}

/** `fixed` is absent where the lattice is not worth keeping. */
function planFor(rows: Selection[], request: RequestOf<"density">) {
  const { xRange, yRange, rows: count } = extentOf(rows);
  const plan = planKernel(request, { xRange, yRange, rows: count });
  const canBeFixed = ({ mode, step }: AxisPlan, [lo, hi]: Range): boolean =>
    mode === "spread" && Math.max(-lo, hi) < FARTHEST * step && hi - lo < MOST_NODES * step;
  if (count < FEWEST_ROWS || !canBeFixed(plan.x, xRange) || !canBeFixed(plan.y, yRange)) {
    return { plan };
  }
  const windowFor = (growth: number): Window => ({
    x: windowOn(plan.x, xRange, growth),
    y: windowOn(plan.y, yRange, growth),
  });
  const view = windowFor(1);
  const mostCells = Math.min(MOST_CELLS, MOST_CELLS_PER_ROW * count);
  if (cellsOf(view) > mostCells) return { plan };

  const made = [view.x.step, view.y.step, ...rows.flatMap((one) => [one.chunk, one.mask])];
  const last = kept.get(rows[0].chunk);
  const known = last && areSame(last.made, made) ? last : undefined;
  // A plot that is being explored will want the neighbouring views too.
  const isExplored = known ?? builtSummary(rows[0].chunk);
  const held = known && holds(known.window, view) ? known : undefined;
  const window = held?.window ?? (isExplored ? widest(windowFor, mostCells) : view);
  return { plan, fixed: { view, window, made, held } };
}

/** Whether the exact density needs only the filter. */
export function isLatticeKept(rows: Selection[], request: RequestOf<"density">): boolean {
  return planFor(rows, request).fixed?.held !== undefined;
}

export async function latticeFor(
  rows: Selection[],
  request: RequestOf<"density">,
  job: Job,
): Promise<{ plan: KernelPlan; spreading: Steps<Lattice> }> {
  const { plan, fixed } = planFor(rows, request);
  if (!fixed) return { plan, spreading: await latticeOver(rows, plan, job) };
  const { view, window, made, held } = fixed;
  const anew = held ? undefined : await latticeOver(rows, window, job);
  function* spreading(): Steps<Lattice> {
    const lattice = anew ? yield* anew : held!.lattice;
    return partOf(keep(rows[0].chunk, { made, window, lattice }), view);
  }
  return { plan: view, spreading: spreading() };
}
