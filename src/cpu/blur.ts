/** Filters a density's working lattice at the output nodes, one axis after the other. */
import type { Job } from "../core/job.js";
import { Spare } from "../core/spare.js";
import { tapsOf, type AxisPlan, type KernelPlan, type Taps } from "../grid/kernel-plan.js";
import { simd } from "./simd-loader.js";
import { inRuns, run, type Steps } from "../core/steps.js";

const PRODUCTS_PER_STEP = 2 ** 19;

/** Lines are filtered this many at a time, so that each tap is loaded once for them all. */
const GANG = 4;

const halfwayRoom = new Spare();

/** Node `ix, iy` is at `ix + iy * stride`. */
export interface Lattice {
  values: Float64Array;
  stride: number;
  /** Lets other work have its memory. Call it once at most. */
  release?(): void;
}

/** `lines` lines of `length` values in. They come out transposed, ready for the other axis. */
export interface Pass {
  input: Float64Array;
  output: Float64Array;
  length: number;
  stride: number;
  lines: number;
}

export interface LineFilter {
  /** How many lines `filter` takes at a time. */
  gang: number;
  filter(firstLine: number): void;
}

/** The first place in a line that is not zero, and the place after the last. */
function occupiedPart(input: Float64Array, start: number, length: number): [number, number] {
  let from = 0;
  let to = length;
  while (from < to && input[start + from] === 0) from++;
  while (to > from && input[start + to - 1] === 0) to--;
  return from < to ? [from, to] : [length, 0];
}

function filterGang(pass: Pass, taps: Taps, firstLine: number): void {
  const { input, output, length, stride, lines } = pass;
  const { first, width, weights } = taps;
  // A short last gang repeats its last line.
  const gang = Array.from({ length: GANG }, (_, i) => Math.min(lines - 1, firstLine + i));
  const parts = gang.map((line) => occupiedPart(input, line * stride, length));
  const from = Math.min(...parts.map((part) => part[0]));
  const to = Math.max(...parts.map((part) => part[1]));
  const [a, b, c, d] = gang.map((line) => input.subarray(line * stride, line * stride + length));
  for (let node = 0; node < first.length; node++) {
    const end = Math.min(to, first[node] + width) | 0;
    const offset = (node * width - first[node]) | 0;
    let sumA = 0;
    let sumB = 0;
    let sumC = 0;
    let sumD = 0;
    for (let at = Math.max(from, first[node]) | 0; at < end; at++) {
      const weight = weights[(offset + at) | 0];
      sumA += weight * a[at];
      sumB += weight * b[at];
      sumC += weight * c[at];
      sumD += weight * d[at];
    }
    output[node * lines + gang[0]] = sumA;
    output[node * lines + gang[1]] = sumB;
    output[node * lines + gang[2]] = sumC;
    output[node * lines + gang[3]] = sumD;
  }
}

/** A "direct" axis is at its nodes already: its filter only transposes. */
function unitTaps({ count }: AxisPlan): Taps {
  const first = new Int32Array(count).map((_, node) => node);
  return { first, width: 1, weights: new Float64Array(count).fill(1) };
}

/** Fills `output`, which has room for the axis's nodes on each line. */
function* filterAxis(
  { values, stride }: Lattice,
  axis: AxisPlan,
  output: Float64Array,
): Steps<Lattice> {
  const taps = axis.mode === "spread" ? tapsOf(axis) : unitTaps(axis);
  const lines = output.length / axis.nodes.count;
  const pass = { input: values, output, length: axis.count, stride, lines };
  const { gang, filter } = simd?.lineFilter(pass, taps) ?? {
    gang: GANG,
    filter: (line: number) => filterGang(pass, taps, line),
  };
  const gangsPerStep = Math.ceil(PRODUCTS_PER_STEP / (gang * (taps.weights.length + axis.count)));
  const filterLines = (start: number, end: number): void => {
    for (let line = start; line < end; line += gang) filter(line);
  };
  yield* inRuns(lines, filterLines, gangsPerStep * gang);
  return { values: output, stride: lines };
}

export function* blurSteps(lattice: Lattice, { x, y }: KernelPlan): Steps<Float64Array> {
  if (x.mode === "direct" && y.mode === "direct") return lattice.values;
  const length = y.count * x.nodes.count;
  const room = halfwayRoom.take(length * Float64Array.BYTES_PER_ELEMENT);
  const halfway = yield* filterAxis(lattice, x, new Float64Array(room, 0, length));
  const { values } = yield* filterAxis(halfway, y, new Float64Array(x.nodes.count * y.nodes.count));
  halfwayRoom.giveBack(room);
  return values;
}

/** From the lattice, `ix + iy * plan.x.count`, to the output nodes, before `densityFactor`. */
export function blur(working: Float64Array, plan: KernelPlan, job: Job): Promise<Float64Array> {
  return run(blurSteps({ values: working, stride: plan.x.count }, plan), job);
}
