/**
 * The way into the GPU's aggregations. Some drivers compute wrong answers without an error, so each
 * combination of shaders first aggregates a few known rows, and must agree with the CPU.
 */
import { Job } from "../core/job.js";
import { Scope } from "../core/scope.js";
import { run, runNow } from "../core/steps.js";
import { finishedBins } from "../cpu/bin.js";
import { exactDensity } from "../cpu/density.js";
import type { Floats } from "../data/column.js";
import { WrongAnswer } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import { evenEdges, hexesOver } from "../grid/cells.js";
import { directAxis, spreadAxis } from "../grid/kernel-plan.js";
import type { Bins } from "../grid/requests.js";
import { finiteRangeOf, type Range } from "../scale/axis.js";
import { drawBins, type BinsWork } from "./bins.js";
import { drawDensities, type DensityWork } from "./density.js";
import type { GpuGrids } from "./grids.js";
import { MOST_SLAB_ROWS, sortIntoSlabs } from "./slabs.js";
import { columnsOf, definesOf, Upload, type Input, type InputColumns } from "./upload.js";

export type Work = BinsWork | DensityWork;

/** The first rows crowd into one cell, so that a driver that cuts loops short gets that cell wrong. */
const CROWDED_ROWS = MOST_SLAB_ROWS + 100;
const KNOWN_ROWS = CROWDED_ROWS + 400;
/** The known rows lie within this distance of their origin, but for two far outliers. */
const EXTENT = 4;

/** Makes the draws of work that has been prepared for. It waits for nothing. */
export function draw(inputs: Input[], work: Work): GpuGrids {
  return work.kind === "bins" ? drawBins(inputs, work) : drawDensities(inputs, work);
}

/** A column of known rows, of the same precision as `like`. */
function knownColumn(like: unknown, valueAt: (row: number) => number): Floats {
  const values = Float64Array.from({ length: KNOWN_ROWS }, (_, row) => valueAt(row));
  return like instanceof Float64Array ? values : new Float32Array(values);
}

/** Far enough from zero that only exact comparisons and differences give the right answer. */
function limitsOf(column: Floats): Range {
  const origin = column instanceof Float64Array ? 1.7e12 : -1024;
  return [origin, origin + EXTENT];
}

/** Many of the rows lie exactly on edges, and on the borders of hexagons. */
function knownPositions(like: Floats, period: number): Floats {
  const [origin] = limitsOf(like);
  const positions = knownColumn(
    like,
    (row) => origin + (row % period) / (row < CROWDED_ROWS ? 256 : 4),
  );
  positions.set([-3.4e38, 1e34], KNOWN_ROWS - period);
  return positions;
}

/** Known rows that take the same shaders as `like` does, and which of them pass their filter. */
function knownRowsLike(like: InputColumns): { columns: InputColumns; passes: Uint8Array } {
  const passes = new Uint8Array(KNOWN_ROWS).fill(1);
  const tests = like.tests.map(({ values, isList }, i) => {
    const period = 23 + i;
    for (let row = 0; row < KNOWN_ROWS; row += period) passes[row] = 0;
    const intervals: Range[] = isList
      ? [
          [1, 9],
          [10, period],
        ]
      : [[1, period]];
    return { values: knownColumn(values, (row) => row % period), intervals, isList };
  });
  const mask = like.mask && passes.map((_, row) => Number(row % 7 > 0));
  const columns = {
    x: knownPositions(like.x, 17),
    y: knownPositions(like.y, 13),
    values: like.values && knownColumn(like.values, (row) => 1e7 + (row % 97) + 0.1),
    tests,
    mask,
  };
  return { columns, passes: passes.map((passed, row) => passed & (mask?.[row] ?? 1)) };
}

/** Work on the known rows that takes the same shaders as `like` does, and the CPU's answers to it. */
async function knownWorkLike(like: Work, { x, y, values }: InputColumns, passes: Uint8Array) {
  const scope = new Scope();
  const chunk = {
    x,
    y,
    z: values,
    weights: values,
    length: KNOWN_ROWS,
    xRange: finiteRangeOf(x),
    yRange: finiteRangeOf(y),
    scope,
  };
  const rows = [{ chunk, mask: passes, rows: passes.reduce((sum, passed) => sum + passed) }];
  const [xlim, ylim] = [limitsOf(x), limitsOf(y)];

  if (like.kind === "bins") {
    const rectangles = {
      shape: "rect",
      xEdges: evenEdges(...xlim, 4),
      yEdges: evenEdges(...ylim, 4),
    } as const;
    const cells = like.grids[0].cells.shape === "hex" ? hexesOver(xlim, ylim, 4, 1) : rectangles;
    const work: Work = { ...like, minCount: 1, grids: [{ part: 0, cells }] };
    return { work, expected: await run(finishedBins(rows, { ...work, cells }), new Job()) };
  }
  const [xNodes, yNodes] = [xlim, ylim].map(([lo, hi]) => ({ lo, hi, count: 5 }));
  const totalWeight = passes.reduce((sum, passed, row) => sum + passed * (values?.[row] ?? 1), 0);
  const plan = { x: spreadAxis(xNodes, 2, chunk.xRange), y: directAxis(yNodes, 1) };
  const work: Work = { kind: "density", grids: [{ part: 0, plan, totalWeight }] };
  const request = {
    kind: "density",
    x: xNodes,
    y: yNodes,
    sd: [2, 1] as [number, number],
  } as const;
  return { work, expected: await run(exactDensity(rows, request), new Job()) };
}

function agrees(found: Bins, expected: { values: Float64Array; count?: Float64Array }): boolean {
  const [, peak] = finiteRangeOf(expected.values);
  return expected.values.every((value, cell) => {
    if (!expected.count) return Math.abs(found.values[cell] - value) <= 2e-3 * peak;
    if (found.count[cell] !== expected.count[cell]) return false;
    if (Number.isNaN(value)) return Number.isNaN(found.values[cell]);
    return Math.abs(found.values[cell] - value) <= 1e-9 * Math.abs(value) + 1e-6;
  });
}

async function passesCheck(like: Input, work: Work): Promise<boolean> {
  const { device } = like.upload;
  const { columns, passes } = knownRowsLike(like);
  const known = await knownWorkLike(work, columns, passes);
  const byPart = { places: Uint32Array.from(passes.keys()), sizes: [KNOWN_ROWS] };
  const sorted = runNow(sortIntoSlabs(columns, byPart, () => MOST_SLAB_ROWS));
  const scope = new Scope();
  const job = new Job();
  try {
    const upload = new Upload(device, sorted, scope);
    await upload.send(columnsOf(columns), job);
    const grids = draw([{ ...columns, upload, parts: [0] }], known.work).holdFor(scope);
    const [found] = await grids.read(false);
    // A failure that the driver reports is no lie, so it must not be remembered as one.
    device.checkErrors("run a check with a known answer");
    return agrees(found, known.expected);
  } finally {
    scope.close();
  }
}

const newChecks = () => ({ verdicts: new Map<string, Promise<boolean>>(), passed: new Set() });

/** Work and columns of the same variant take the same shaders. */
function variantOf(columns: InputColumns, work: Work): string {
  const reduction = work.kind === "bins" ? [work.statistic, work.grids[0].cells.shape] : [];
  return [...reduction, ...definesOf(columns)].join();
}

export function isChecked(device: Device, columns: InputColumns, work: Work): boolean {
  return device.cached(newChecks).passed.has(variantOf(columns, work));
}

/** Compiles and checks the shaders that this work needs, unless the device has done so already. */
async function checkShaders(device: Device, inputs: Input[], work: Work): Promise<void> {
  const { verdicts, passed } = device.cached(newChecks);
  for (const input of inputs) {
    const variant = variantOf(input, work);
    if (!verdicts.has(variant)) verdicts.set(variant, passesCheck(input, work));
    const isRight = await verdicts.get(variant)!.catch((error: unknown) => {
      verdicts.delete(variant);
      throw error;
    });
    if (!isRight) throw new WrongAnswer(device.renderer);
    passed.add(variant);
  }
}

/** Sends what the device lacks of the inputs' columns, and checks the shaders that will read them. */
export async function prepareFor(inputs: Input[], work: Work, job: Job): Promise<void> {
  await checkShaders(inputs[0].upload.device, inputs, work);
  for (const input of inputs) await input.upload.send(columnsOf(input), job);
}
