/** The rows of some nodes for a draft, from the compact copy that the summary has of them. */
import { Scope } from "../core/scope.js";
import type { Chunk, Columns } from "../grid/backend.js";
import { fits, rowsInAll, type Grain, type Summarised } from "./cut.js";
import type { Portion } from "./scan.js";
import { BOTTOM, LAST_SPOT, LEAST, LEFT, MOST, RIGHT, TOP } from "./summary.js";
import { CHILD, END, LINKS, START } from "./tree.js";

/** In a leaf of more grains than this, the copy is too coarse and the rows themselves are read. */
const MOST_GRAINS = 12;

export interface Unpacking {
  grain: Grain;
  /** Of more rows than this, only every so many are taken. */
  most: number;
  z: boolean;
  /** Gives memory of at least this size for the rows. By default it is new. */
  roomFor?(bytes: number): ArrayBuffer;
}

/** Rows made up for one draft. */
export function looseChunk(columns: Columns): Chunk {
  const anywhere: Chunk["xRange"] = [-Infinity, Infinity];
  const { length } = columns.x;
  return { length, ...columns, xRange: anywhere, yRange: anywhere, scope: new Scope() };
}

export function unpack(
  { chunk, summary }: Summarised,
  nodes: Uint32Array,
  options: Unpacking,
): Portion {
  const { order, links, boxes, spots, zs, zShares } = summary;
  const rows = rowsInAll(summary, nodes);
  const scale = Math.max(1, Math.ceil(rows / options.most)) | 0;
  const length = Math.ceil(rows / scale);
  const [hasZ, hasWeights] = [Boolean(options.z && chunk.z), Boolean(chunk.weights)];
  const columnBytes = length * Float64Array.BYTES_PER_ELEMENT;
  const bytes = (2 + Number(hasZ) + Number(hasWeights)) * columnBytes;
  const room = options.roomFor?.(bytes) ?? new ArrayBuffer(bytes);
  const columnAt = (place: number) => new Float64Array(room, place * columnBytes, length);
  const [x, y] = [columnAt(0), columnAt(1)];
  const z = hasZ ? columnAt(2) : undefined;
  const weights = hasWeights ? columnAt(2 + Number(hasZ)) : undefined;
  const largest: Grain = [MOST_GRAINS * options.grain[0], MOST_GRAINS * options.grain[1]];
  let filled = 0;
  let skip = 0;
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    const isPacked = links[node * LINKS + CHILD] === 0 && fits(summary, node, largest);
    const left = boxes[node * 4 + LEFT];
    const bottom = boxes[node * 4 + BOTTOM];
    const xUnit = (boxes[node * 4 + RIGHT] - left) / LAST_SPOT;
    const yUnit = (boxes[node * 4 + TOP] - bottom) / LAST_SPOT;
    const least = z ? zs![node * 4 + LEAST] : 0;
    const zUnit = z ? zs![node * 4 + MOST] - least : 0;
    const end = links[node * LINKS + END];
    let place = links[node * LINKS + START] + skip;
    for (; place < end; place += scale, filled++) {
      x[filled] = isPacked ? left + spots[2 * place] * xUnit : chunk.x[order[place]];
      y[filled] = isPacked ? bottom + spots[2 * place + 1] * yUnit : chunk.y[order[place]];
      if (z) z[filled] = isPacked ? least + zShares![place] * zUnit : chunk.z![order[place]];
      if (weights) weights[filled] = chunk.weights![order[place]];
    }
    skip = place - end;
  }
  return { chunk: looseChunk({ x, y, z, weights }), rows: length, scale };
}
