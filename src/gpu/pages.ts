/** A chunk's rows on the device, in the order of its tile index, a *page* of them to a texture. */
import { PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import { run } from "../core/steps.js";
import type { Floats } from "../data/column.js";
import type { Device } from "../gl/device.js";
import { checkErrors } from "../gl/failure.js";
import { createTexture, type Texture, type TextureFormat } from "../gl/texture.js";
import type { Chunk } from "../grid/backend.js";
import type { TileIndex } from "../grid/tiles.js";
import { paddedLength, sizeOfList } from "./list.js";
import { packPage } from "./notches.js";

/** Few enough to upload, or to visit, within a frame or two. */
export const PAGE_ROWS = 2 ** 18;

export type ValueColumn = "z" | "weights";

/** By the bytes of a row. Floats travel as their bits, which no driver flushes or rounds. */
const FORMATS: Record<number, TextureFormat> = { 4: "r32ui", 8: "rg32ui", 16: "rgba32ui" };

/** Rounded values must lie this far inside float32's range, so that their sums do too. */
const ROUNDED_RANGE = [1e-25, 1e25];
/** And must spread over this share of their size, or rounding would show in the picture. */
const ROUNDED_SPREAD = 1 / 16;
const SAMPLE_SIZE = 50;

function permuted(
  columns: Floats[],
  rows: Uint32Array,
  Type: typeof Float32Array | typeof Float64Array,
): Floats {
  const stride = columns.length;
  const into = new Type(stride * paddedLength(rows.length));
  for (let channel = 0; channel < stride; channel++) {
    const column = columns[channel];
    // Adding zero turns -0 into 0, whose bits would order differently.
    for (let i = 0; i < rows.length; i++) into[i * stride + channel] = column[rows[i]] + 0;
  }
  return into;
}

/** Whether float32 serves as well as float64 for summing these. */
function bearsRounding(values: Floats, length: number): boolean {
  const [least, most] = ROUNDED_RANGE;
  for (let i = 0; i < length; i++) {
    const size = Math.abs(values[i]);
    if (size > most || (size < least && size > 0)) return false;
  }
  const sample = Float64Array.from(
    { length: SAMPLE_SIZE },
    (_, i) => values[Math.floor((i * length) / SAMPLE_SIZE)],
  ).sort();
  const [low, high] = [sample[0.1 * SAMPLE_SIZE], sample[0.9 * SAMPLE_SIZE]];
  return high - low >= ROUNDED_SPREAD * Math.abs(high);
}

/** Each texture is made when a task first needs it, and then lasts as long as the chunk. */
export class Pages {
  private readonly textures = new Map<string, Texture>();
  private readonly unpackable = new Set<number>();
  private readonly uploadedMasks = new Map<number, WeakRef<Uint8Array>>();

  constructor(
    private readonly device: Device,
    private readonly chunk: Chunk,
    private readonly index: TileIndex,
  ) {}

  private kept(key: string, make: () => Texture): Texture {
    const { scope } = this.chunk;
    if (scope.closed) throw new PlotError("aborted", "The rows were dropped while in use.");
    if (!this.textures.has(key)) this.textures.set(key, scope.own(make()));
    return this.textures.get(key)!;
  }

  private rowsOf(pageStart: number): Uint32Array {
    return this.index.order.subarray(pageStart, pageStart + PAGE_ROWS);
  }

  private upload(items: number, { buffer }: Floats | Uint32Array): Texture {
    const format = FORMATS[buffer.byteLength / paddedLength(items)];
    return createTexture(this.device, {
      format,
      ...sizeOfList(items),
      data: new Uint32Array(buffer),
    });
  }

  private get isNarrow(): boolean {
    return this.chunk.x instanceof Float32Array && this.chunk.y instanceof Float32Array;
  }

  starts(): Texture {
    return this.kept("starts", () => {
      const { starts } = this.index;
      const data = new Uint32Array(paddedLength(starts.length));
      data.set(starts);
      return this.upload(starts.length, data);
    });
  }

  /** x and y. Float32 columns stay so, or this texture alone would be twice their size. */
  points(pageStart: number): Texture {
    return this.kept(`points${pageStart}`, () => {
      const { x, y } = this.chunk;
      const rows = this.rowsOf(pageStart);
      return this.upload(
        rows.length,
        permuted([x, y], rows, this.isNarrow ? Float32Array : Float64Array),
      );
    });
  }

  /** As float64; or, with `mayRound`, as float32 where that saves time and costs nothing to see. */
  values(pageStart: number, column: ValueColumn, mayRound = false): Texture {
    const key = column + pageStart;
    const rows = this.rowsOf(pageStart);
    const exact = () => permuted([this.chunk[column]!], rows, Float64Array);
    const keptExact = (values = exact) => this.kept(key, () => this.upload(rows.length, values()));
    if (!mayRound || this.chunk.length < PAGE_ROWS) return keptExact();
    return this.kept(`rounded ${key}`, () => {
      const values = exact();
      if (!bearsRounding(values, rows.length)) return keptExact(() => values);
      return this.upload(rows.length, new Float32Array(values));
    });
  }

  /** Instead of both `points` and rounded `values`, where z bears rounding and memory is saved. */
  async packed(pageStart: number, job: Job): Promise<Texture | undefined> {
    const { chunk, index, unpackable } = this;
    if (chunk.length < PAGE_ROWS || this.isNarrow || unpackable.has(pageStart)) return undefined;
    const key = `packed${pageStart}`;
    const { length } = this.rowsOf(pageStart);
    let texels: Float32Array;
    if (!this.textures.has(key)) {
      const z = permuted([chunk.z!], this.rowsOf(pageStart), Float64Array);
      if (!bearsRounding(z, length)) return void unpackable.add(pageStart);
      await job.breathe();
      texels = await run(packPage(chunk, index, { pageStart, length, z }), job);
    }
    return this.kept(key, () => this.upload(length, texels));
  }

  /** Valid until the next call for this page, since one texture serves every filter in turn. */
  mask(pageStart: number, mask: Uint8Array): Texture {
    const rows = this.rowsOf(pageStart);
    const texture = this.kept(`mask${pageStart}`, () =>
      createTexture(this.device, { format: "r8ui", ...sizeOfList(rows.length) }),
    );
    if (this.uploadedMasks.get(pageStart)?.deref() === mask) return texture;
    const data = new Uint8Array(paddedLength(rows.length));
    for (let i = 0; i < rows.length; i++) data[i] = mask[rows[i]];
    this.uploadedMasks.delete(pageStart);
    texture.write(data);
    checkErrors(this.device.gl, "take a filter");
    this.uploadedMasks.set(pageStart, new WeakRef(mask));
    return texture;
  }
}

const pagesByChunk = () => new WeakMap<Chunk, Pages>();

export function pagesOf(device: Device, chunk: Chunk, index: TileIndex): Pages {
  const known = device.cached(pagesByChunk);
  if (!known.has(chunk)) known.set(chunk, new Pages(device, chunk, index));
  return known.get(chunk)!;
}
