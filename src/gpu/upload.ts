/** Columns on the GPU, in the order of their slabs, and how a shader is told to read and filter them. */
import type { Job } from "../core/job.js";
import { justBelow } from "../core/numbers.js";
import type { Scope } from "../core/scope.js";
import type { Floats } from "../data/column.js";
import { ARRAY_WIDTH, arrayShape, sortKeyOf, writeArray } from "../gl/array.js";
import { GpuFailure } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import type { Uniforms } from "../gl/shader.js";
import { createTexture, scratchOf, type Texture, type TextureFormat } from "../gl/texture.js";
import type { Range } from "../scale/axis.js";
import type { SortedRows } from "./slabs.js";

/** Numbers, the codes of categories, or a mask. */
export type ColumnValues = Floats | Int32Array | Uint8Array;

/** As many tests, and intervals in a test, as shaders/gather.frag has uniforms for. */
export const MOST_TESTS = 8;
export const MOST_INTERVALS = 16;

/** A row passes if its value is in any of the intervals, ends included. `[NaN, NaN]` holds NaN. */
export interface IntervalTest {
  values: Floats | Int32Array;
  intervals: Range[];
  /** A list has the same shader however many intervals it holds. A range has one at most. */
  isList: boolean;
}

export interface GpuFilter {
  tests: IntervalTest[];
  /** 1 for each row that passes the tests that are not intervals. */
  mask?: Uint8Array;
}

/** The columns of one batch that an aggregation reads. */
export interface InputColumns extends GpuFilter {
  x: Floats;
  y: Floats;
  /** z, or the weights. */
  values?: Floats;
}

export interface Input extends InputColumns {
  upload: Upload;
  /** For each part of the row set, its place among the upload's parts, if it has rows there. */
  parts: (number | undefined)[];
}

const ROWS_PER_SLICE = 32 * ARRAY_WIDTH;
/** x, y, z, weights, a filter's columns, and one more, so that a plot can go back to the mask before. */
const MOST_COLUMNS_KEPT = 5 + MOST_TESTS;
const MOST_MASKS_KEPT = 2;

/** Codes are sent as float32, which holds them exactly. */
function formatOf(values: ColumnValues): TextureFormat {
  if (values instanceof Uint8Array) return "r8ui";
  return values instanceof Float64Array ? "rg32ui" : "r32ui";
}

function texelsOf(values: ColumnValues, places: Uint32Array): Uint32Array | Uint8Array {
  const Texels =
    { r8ui: Uint8Array, rg32ui: Float64Array }[formatOf(values) as string] ?? Float32Array;
  const texels = new Texels(places.length);
  for (let i = 0; i < places.length; i++) {
    const value = values[places[i]];
    // Shaders know neither -0 nor more than one NaN.
    texels[i] = value === value ? value + 0 : NaN;
  }
  return texels instanceof Uint8Array ? texels : new Uint32Array(texels.buffer);
}

export function columnsOf({ x, y, values, tests, mask }: InputColumns): ColumnValues[] {
  const columns = [x, y, values, ...tests.map((test) => test.values), mask];
  return [...new Set(columns.filter((column) => column !== undefined))];
}

interface UploadedColumn {
  /** One for each page that has been started. */
  textures: Texture[];
  /** How many rows of the last texture have been sent. */
  rowsSent: number;
  isComplete: boolean;
}

/** The textures of one batch's columns on one device. Each column is sent when it is first needed. */
export class Upload {
  /** From the least recently used. */
  private readonly columns = new Map<ColumnValues, UploadedColumn>();

  constructor(
    readonly device: Device,
    readonly sorted: SortedRows,
    private readonly scope: Scope,
    /** How many row sets read these textures, each under a filter of its own. */
    private readonly readers = (): number => 1,
  ) {
    scratchOf(device).holdFor(scope);
    scope.defer(() => this.free([...this.columns.keys()]));
  }

  has(values: ColumnValues): boolean {
    return this.columns.get(values)?.isComplete ?? false;
  }

  /** Jobs share this work: one that is cancelled leaves what it has sent for the next. */
  async send(columns: ColumnValues[], job: Job): Promise<void> {
    for (const values of columns) {
      while (!this.has(values)) {
        if (this.scope.closed) throw new GpuFailure("no longer holds these rows");
        this.sendSlice(values);
        await job.breathe();
      }
      const column = this.columns.get(values)!;
      this.columns.delete(values);
      this.columns.set(values, column);
    }
    const masks = [...this.columns.keys()].filter((values) => values instanceof Uint8Array);
    this.free(masks.slice(0, -MOST_MASKS_KEPT * this.readers()));
    this.free([...this.columns.keys()].slice(0, -MOST_COLUMNS_KEPT * this.readers()));
  }

  textureOf(values: ColumnValues, page: number): Texture {
    if (!this.has(values)) throw new GpuFailure("no longer holds these rows");
    return this.columns.get(values)!.textures[page];
  }

  private sendSlice(values: ColumnValues): void {
    const { pages } = this.sorted;
    const column = this.columns.get(values) ?? { textures: [], rowsSent: 0, isComplete: false };
    this.columns.set(values, column);
    const { textures } = column;
    if (textures.length === 0 || column.rowsSent === pages[textures.length - 1].length) {
      const shape = arrayShape(formatOf(values), pages[textures.length].length);
      textures.push(createTexture(this.device, shape));
      column.rowsSent = 0;
    }
    const page = pages[textures.length - 1];
    const places = page.subarray(column.rowsSent, column.rowsSent + ROWS_PER_SLICE);
    writeArray(textures.at(-1)!, texelsOf(values, places), column.rowsSent);
    column.rowsSent += places.length;
    column.isComplete = textures.length === pages.length && column.rowsSent === page.length;
  }

  private free(columns: ColumnValues[]): void {
    for (const values of columns) {
      for (const texture of this.columns.get(values)!.textures) texture.destroy();
      this.columns.delete(values);
    }
  }
}

/** The macros by which shaders/gather.frag reads these columns. */
export function definesOf({ x, y, values, tests, mask }: InputColumns): string[] {
  const readerOf = (column: ColumnValues) =>
    column instanceof Float64Array ? "float64At" : "float32At";
  const defines = [`X_AT ${readerOf(x)}`, `Y_AT ${readerOf(y)}`];
  if (values) defines.push(`VALUE_AT ${readerOf(values)}`);
  if (mask) defines.push("MASKED");
  if (tests.length > 0) defines.push(`TESTS ${tests.length}`);
  for (const [i, test] of tests.entries()) {
    defines.push(`TEST${i} ${test.isList ? "isInList" : "isInRange"}`);
    defines.push(`TESTED${i}_AT ${readerOf(test.values)}`);
  }
  return defines;
}

/** An interval as the shader's window, which leaves out its lower end. */
function windowKeysOf([low, high]: Range): number[] {
  if (low === -Infinity) return [0, 0, ...sortKeyOf(high)];
  const below = Number.isNaN(low) ? Infinity : justBelow(low);
  return [...sortKeyOf(below), ...sortKeyOf(high)];
}

/** The uniforms by which shaders/gather.frag reads a page of these columns. */
export function uniformsOf(input: Input, page: number): Uniforms {
  const { upload, x, y, values, tests, mask } = input;
  // A sampler needs a texture even where it is not read.
  const samplerOf = (column: ColumnValues = x) => upload.textureOf(column, page).sampler;
  const uniforms: Uniforms = {
    xs: samplerOf(x),
    ys: samplerOf(y),
    values: samplerOf(values),
    mask: samplerOf(mask),
  };
  for (let i = 0; i < MOST_TESTS; i++) uniforms[`tested${i}`] = samplerOf(tests[i]?.values);
  for (const [i, { intervals }] of tests.entries()) {
    for (let slot = 0; slot < MOST_INTERVALS; slot++) {
      const keys = slot < intervals.length ? windowKeysOf(intervals[slot]) : [0, 0, 0, 0];
      uniforms[`accepted[${MOST_INTERVALS * i + slot}]`] = keys;
    }
  }
  return uniforms;
}
