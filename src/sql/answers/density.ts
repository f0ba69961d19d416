/**
 * A kernel density in SQL. A row lies `t` steps from its nearest lattice point, and spreading weighs
 * it by quadratics in `t`. So the sums of 1, t and t² at each point stand for all the rows near it.
 * One scan gathers those sums, and they are then folded into nodes, one axis after the other.
 */
import { run } from "../../core/steps.js";
import { blur } from "../../cpu/blur.js";
import type { Nodes } from "../../grid/cells.js";
import type { Field } from "../../grid/field.js";
import {
  densityFactor,
  directAxis,
  REACH,
  SPREAD_VARIANCE,
  spreadAxis,
  STEPS_PER_SD,
  type AxisPlan,
  type KernelPlan,
} from "../../grid/kernel-plan.js";
import { AXES, type Range } from "../../scale/axis.js";
import type { Each } from "../cells.js";
import { eachRow } from "../reply.js";
import { Scan, type Ask, type FrameContext } from "../scan.js";
import {
  aggregate,
  asDouble,
  double,
  extend,
  nearestWhole,
  pairWith,
  restrict,
  select,
  type Columns,
} from "../text.js";
import { totalWeights } from "./describe.js";

/** The kernel's variance in lattice steps², less the variance that spreading adds. */
const VARIANCE = STEPS_PER_SD ** 2 - SPREAD_VARIANCE;
const GAIN = STEPS_PER_SD / Math.sqrt(VARIANCE);
const REACH_IN_STEPS = REACH * STEPS_PER_SD;

/** A lattice this small is sent as it is, however few the nodes. */
const SMALL_LATTICE = 64;

/** The SQL that takes rows to their lattice points along one axis, and those to the output. */
interface KernelAxis {
  /** Columns for the rows: the `keys` of their lattice point, and their offset from it. */
  steps: Columns[];
  keys: string[];
  offset: string;
  /** Which rows are near enough to a node to matter. */
  rowTests: string[];
  /** Each point gives to `target` once for each of these values of `tap`, if `tapTests` hold. */
  taps: number[];
  target: string;
  tapTests: string[];
  /** What the target gets of a unit at the point below, at the point, and at the point above. */
  gains: string[];
}

/**
 * A wide kernel's lattice is sent, and filtered here. A narrow one's would be far larger than the
 * grid, so the database filters it, and sends the nodes.
 */
function planAxis(nodes: Nodes, sd: number, rows: Range): AxisPlan {
  const lattice = spreadAxis(nodes, sd, rows);
  return lattice.count <= 2 * nodes.count + SMALL_LATTICE ? lattice : directAxis(nodes, sd);
}

function latticePoint(axis: string, place: string): Pick<KernelAxis, "steps" | "offset"> {
  const steps = [
    { [`${axis}_place`]: place },
    { [`${axis}_point`]: nearestWhole(`${axis}_place`) },
    { [`${axis}_offset`]: `${axis}_place - ${axis}_point` },
  ];
  return { steps, offset: `${axis}_offset` };
}

function toLattice(axis: string, plans: AxisPlan[], each: Each): KernelAxis {
  const origin = each(plans.map((plan) => plan.origin));
  const step = each(plans.map((plan) => plan.step));
  const taps = [-1, 0, 1];
  return {
    ...latticePoint(axis, `(${axis} - ${origin}) / ${step}`),
    keys: [`${axis}_point`],
    rowTests: [],
    taps,
    target: `${axis}_point + tap`,
    tapTests: [],
    gains: taps.map((tap) => asDouble(`tap = ${double(tap)}`)),
  };
}

/** Each node has a lattice of its own, which keeps its digits however narrow the kernel is. */
function toNodes(axis: string, plans: AxisPlan[], each: Each): KernelAxis {
  const origin = each(plans.map((plan) => plan.origin));
  const nodeStep = each(plans.map((plan) => plan.step));
  const step = each(plans.map((plan) => plan.sd / STEPS_PER_SD));
  const node = `${axis}_node`;
  const point = latticePoint(axis, `(${axis} - (${origin} + ${node} * ${nodeStep})) / ${step}`);
  const farthest = Math.floor(
    Math.max(...plans.map((plan) => (REACH * plan.sd) / plan.step)) + 0.5,
  );
  const distance = `(tap * ${nodeStep} / ${step} - ${axis}_point)`;
  const kernelAt = (d: string): string =>
    `${double(GAIN)} * exp(${d} * ${d} / ${double(-2 * VARIANCE)})`;
  return {
    steps: [{ [node]: nearestWhole(`(${axis} - ${origin}) / ${nodeStep}`) }, ...point.steps],
    keys: [node, `${axis}_point`],
    offset: point.offset,
    rowTests: farthest === 0 ? [`abs(${axis}_place) <= ${double(REACH_IN_STEPS)}`] : [],
    taps: Array.from({ length: 2 * farthest + 1 }, (_, i) => i - farthest),
    target: `${node} + tap`,
    tapTests: [`abs${distance} <= ${double(REACH_IN_STEPS + 1)}`],
    gains: [-1, 0, 1].map((side) => kernelAt(`(${distance} - ${double(side)})`)),
  };
}

/** The plans share their mode. */
function kernelAxis(axis: "x" | "y", plans: AxisPlan[], each: Each): KernelAxis {
  return (plans[0].mode === "spread" ? toLattice : toNodes)(axis, plans, each);
}

const POWERS = [0, 1, 2];

export function planOf({ table }: FrameContext, { part, request }: Ask<"density">): KernelPlan {
  const { xRange, yRange } = table.parts[part];
  return {
    x: planAxis(request.x, request.sd[0], xRange),
    y: planAxis(request.y, request.sd[1], yRange),
  };
}

function reachOf({ nodes, sd }: AxisPlan): Range {
  return [nodes.lo - REACH * sd, nodes.hi + REACH * sd];
}

/** `m12` is the weighted sum of the x offset times the square of the y offset. */
function latticeMoments(rows: string, [x, y]: KernelAxis[], isWeighted: boolean): string {
  const moments: Columns = {};
  for (const xPower of POWERS) {
    for (const yPower of POWERS) {
      const factors = [...Array(xPower).fill(x.offset), ...Array(yPower).fill(y.offset)];
      if (isWeighted) factors.push("w");
      moments[`m${xPower}${yPower}`] =
        factors.length > 0 ? `sum(${factors.join(" * ")})` : "count(*)";
    }
  }
  const placed = restrict(extend(rows, ...x.steps, ...y.steps), [...x.rowTests, ...y.rowTests]);
  return aggregate(placed, ["ask", ...x.keys, ...y.keys], moments);
}

interface Fold {
  axis: KernelAxis;
  /** The column of the targets, and SQL for how many there are. */
  name: string;
  count: string;
  kept: string[];
  /** What is left of each moment's name once the power along this axis is taken off. */
  rests: string[];
}

/** Folds one axis. c0, c1 and c2 are the weights (1/2 ∓ t)² / 2 and 3/4 - t², by powers of t. */
function fold(
  { session }: FrameContext,
  points: string,
  { axis, name, count, kept, rests }: Fold,
): string {
  const tapped = pairWith(points, "tap", session.dialect.doubles(axis.taps));
  const pairs = extend(tapped, { [name]: axis.target });
  const [below, at, above] = axis.gains;
  const weighed = extend(
    restrict(pairs, [`${name} >= 0e0`, `${name} < ${count}`, ...axis.tapTests]),
    { g_below: below, g_at: at, g_above: above },
    {
      c0: "(g_below + g_above) / 8e0 + 7.5e-1 * g_at",
      c1: "(g_above - g_below) / 2e0",
      c2: "(g_below + g_above) / 2e0 - g_at",
    },
  );
  const sums = rests.map((rest) => {
    const products = POWERS.map((power) => `c${power} * m${power}${rest}`);
    return [`m${rest}`, `sum(${products.join(" + ")})`];
  });
  return aggregate(weighed, ["ask", name, ...kept], Object.fromEntries(sums));
}

function statementFor(frame: FrameContext, asks: Ask<"density">[], plans: KernelPlan[]): string {
  const scan = new Scan(frame, asks);
  const [x, y] = AXES.map((name) => {
    const axisPlans = plans.map((plan) => plan[name]);
    const count = scan.each(axisPlans.map((plan) => plan.count));
    return { axis: kernelAxis(name, axisPlans, scan.each), name: `i${name}`, count };
  });
  const rows = scan.rows({
    views: plans.map((plan) => ({ x: reachOf(plan.x), y: reachOf(plan.y) })),
  });
  const points = latticeMoments(rows, [x.axis, y.axis], "w" in frame.table.variables);
  const alongX = fold(frame, points, { ...x, kept: y.axis.keys, rests: POWERS.map(String) });
  const alongBoth = fold(frame, alongX, { ...y, kept: ["ix"], rests: [""] });
  return select(alongBoth, { ask: "ask", cell: `ix + iy * ${x.count}`, m: "m" });
}

/** The requests share the mode of each axis. */
export async function density(frame: FrameContext, asks: Ask<"density">[]): Promise<Field[]> {
  const { session } = frame;
  const plans = asks.map((ask) => planOf(frame, ask));
  const weights = await totalWeights(frame, asks);
  const reply = await session.ask(statementFor(frame, asks, plans));

  const lattices = plans.map((plan) => new Float64Array(plan.x.count * plan.y.count));
  const factors = plans.map((plan, ask) => densityFactor(plan, weights[ask]));
  const [owners, cells, sums] = ["ask", "cell", "m"].map((name) => reply.numbers(name));
  await eachRow(reply, session.job, (row) => {
    lattices[owners[row]][cells[row]] = Math.max(0, sums[row]) * factors[owners[row]];
  });
  const fields: Field[] = [];
  for (const [ask, plan] of plans.entries()) {
    const lattice = { values: lattices[ask], stride: plan.x.count };
    fields.push({ values: await run(blur(lattice, plan), session.job) });
  }
  return fields;
}
