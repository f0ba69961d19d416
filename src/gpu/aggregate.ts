/**
 * Aggregates the rows of any number of grids in the same few draws: gather, reduce and finish.
 *
 * - A cell takes the rows that lie in both of its *windows*, a stretch `(low, high]` of each axis.
 * - The grids' rows of cells lie one above another, as a *stack*.
 * - A *segment* is a row of cells and a slab that overlap. Listing the segments is all the planning
 *   that a frame needs, and there are only about as many as rows of cells and slabs together.
 * - A *block* is as many rows of cells as the working textures hold, and a *dispatch* as many of a
 *   block's segments, all of one page. Most frames have one block, and a dispatch for each page.
 */
import { bisectRight } from "d3-array";
import finishFrag from "../../shaders/finish.frag?raw";
import frameGlsl from "../../shaders/frame.glsl?raw";
import gatherFrag from "../../shaders/gather.frag?raw";
import reduceFrag from "../../shaders/reduce.frag?raw";
import { getOrInsert } from "../core/maps.js";
import { ARRAY_WIDTH, arrayShape, sortKeyOf, TexelTable, writeArray } from "../gl/array.js";
import { GpuFailure } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import { drawRows, drawSpan } from "../gl/pass.js";
import type { Uniforms } from "../gl/shader.js";
import { scratchOf, type Target } from "../gl/texture.js";
import { definesOf, uniformsOf, type Input } from "./upload.js";

export interface CellWindow {
  low: number;
  high: number;
  /** A row's offset is `(value - centre) / unit + shift`. The shift undoes the centre's rounding. */
  centre?: number;
  shift?: number;
}

/** Grids that share this object share its place in the table too. */
export interface GridWindows {
  x: CellWindow[];
  /** Where the odd rows of cells have other windows than the even ones. */
  oddX?: CellWindow[];
  y: CellWindow[];
  /** The units of the rows' offsets along x and y, where a reduction needs them. */
  units?: [number, number];
}

export interface Grid {
  /** The part of the row set whose rows it takes. */
  part: number;
  windows: GridWindows;
  /** Writes the texel that the shader gets as `parameters`. */
  writeParameters?(table: TexelTable, texel: number): void;
}

/** What becomes of a cell's rows. */
export interface Reduction {
  /** GLSL that defines `Partial`, `start`, `addRow`, `merge` and `finish`. */
  sources: string[];
  defines: string[];
  /** How many texels a partial result takes. */
  texels: number;
  /** How many rows of cells above and below its own `finish` reads. */
  margin: number;
  uniforms: Uniforms;
}

/** The working textures hold this many partial results, in 4 MB a texel of each. */
const MOST_PARTIALS = 2 ** 18;
/** A draw visits no more rows than this, so that the system never takes a slow GPU for a hung one. */
const MOST_DISPATCH_ROWS = 2 ** 22;
/** A segment's second word holds its number of rows in this many bits, below its row of cells. */
const ROW_COUNT_BITS = 13;
/** Beyond this many units from zero, float64 itself cannot tell places within a cell apart. */
const FARTHEST_CENTRE = 2 ** 50;

/** The point `steps` steps from `origin`, as the centre of a window. */
export function centreAt(origin: number, step: number, steps: number) {
  const centre = origin + steps * step;
  return { centre, shift: (centre - origin) / step - steps };
}

/** The columns and rows that each grid of the stack has space for: those of the largest. */
export function gridSizeOf(grids: Grid[]): [number, number] {
  const most = (axis: "x" | "y") =>
    grids.reduce((most, { windows }) => Math.max(most, windows[axis].length), 0);
  return [most("x"), most("y")];
}

/** Two texels a window: the keys of its ends; then its centre and shift. */
function addWindows(table: TexelTable, windows: CellWindow[], unit = 1): number {
  const first = table.reserve(2 * windows.length);
  for (const [i, { low, high, centre = 0, shift = 0 }] of windows.entries()) {
    if (!(Math.abs(centre / unit) < FARTHEST_CENTRE)) {
      throw new GpuFailure("cannot resolve cells so small and so far from zero");
    }
    const texel = first + 2 * i;
    table.setWords(texel, sortKeyOf(low));
    table.setWords(texel, sortKeyOf(high), 2);
    table.setDoubles(texel + 1, [centre]);
    table.setFloats(texel + 1, [shift], 2);
  }
  return first;
}

/**
 * The table starts with three texels a grid: the places of its even x, odd x and y windows, and its
 * number of columns; its units; and its parameters.
 */
function tableOf(grids: Grid[]): TexelTable {
  const table = new TexelTable();
  const places = new Map<GridWindows, number[]>();
  table.reserve(3 * grids.length);
  for (const [i, { windows, writeParameters }] of grids.entries()) {
    const { x, oddX, y, units } = windows;
    const placesOfWindows = getOrInsert(places, windows, () => {
      const even = addWindows(table, x, units?.[0]);
      const odd = oddX ? addWindows(table, oddX, units?.[0]) : even;
      return [even, odd, addWindows(table, y, units?.[1]), x.length];
    });
    table.setWords(3 * i, placesOfWindows);
    table.setDoubles(3 * i + 1, units ?? []);
    writeParameters?.(table, 3 * i + 2);
  }
  return table;
}

interface Dispatch {
  input: Input;
  page: number;
  /** Two words a segment, as `segmentAt` in shaders/frame.glsl reads them. */
  words: number[];
  rows: number;
}

interface Block {
  /** The rows of the stack that it finishes, and those that it gathers, which include the margins. */
  finished: [number, number];
  gathered: [number, number];
  dispatches: Dispatch[];
}

/** The segments of some rows of the stack, in dispatches. Those of a dispatch are in the order of their rows. */
function dispatchesOf(
  input: Input,
  grids: Grid[],
  gridSize: number[],
  [start, end]: number[],
): Dispatch[] {
  const [columns, gridRows] = gridSize;
  const dispatches: Dispatch[] = [];
  const open: Dispatch[] = [];
  const isFull = ({ words, rows }: Dispatch) =>
    (words.length / 2 + 1) * columns > MOST_PARTIALS || rows >= MOST_DISPATCH_ROWS;

  for (let stackRow = start; stackRow < end; stackRow++) {
    const { part, windows } = grids[Math.floor(stackRow / gridRows)];
    const window = windows.y[stackRow % gridRows];
    const place = input.parts[part];
    if (place === undefined || !window || !(window.low < window.high)) continue;
    const { slabs, lows, highs } = input.upload.sorted.parts[place];
    const slabsEnd = bisectRight(lows, window.high);
    for (let i = bisectRight(highs, window.low); i < slabsEnd; i++) {
      const { page, firstRow, rows } = slabs[i];
      if (!open[page] || isFull(open[page])) {
        open[page] = { input, page, words: [], rows: 0 };
        dispatches.push(open[page]);
      }
      open[page].words.push(firstRow, (stackRow - start) * 2 ** ROW_COUNT_BITS + rows);
      open[page].rows += rows;
    }
  }
  return dispatches;
}

function blocksOf(inputs: Input[], grids: Grid[], margin: number): Block[] {
  const gridSize = gridSizeOf(grids);
  const stackRows = grids.length * gridSize[1];
  const blockRows = Math.max(1, Math.floor(MOST_PARTIALS / gridSize[0]) - 2 * margin);
  const blocks: Block[] = [];
  for (let start = 0; start < stackRows; start += blockRows) {
    const end = Math.min(stackRows, start + blockRows);
    const gathered: Block["gathered"] = [
      Math.max(0, start - margin),
      Math.min(stackRows, end + margin),
    ];
    const dispatches = inputs.flatMap((input) => dispatchesOf(input, grids, gridSize, gathered));
    // A block that no row falls in must still have its cells started.
    if (dispatches.length === 0) dispatches.push({ input: inputs[0], page: 0, words: [], rows: 0 });
    blocks.push({ finished: [start, end], gathered, dispatches });
  }
  return blocks;
}

function uploadSegments(device: Device, dispatches: Dispatch[]) {
  const words = new Uint32Array(
    dispatches.reduce((length, dispatch) => length + dispatch.words.length, 0),
  );
  let filled = 0;
  for (const dispatch of dispatches) {
    words.set(dispatch.words, filled);
    filled += dispatch.words.length;
  }
  const [texture] = scratchOf(device).target(
    "segments",
    arrayShape("rg32ui", words.length / 2),
  ).textures;
  writeArray(texture, words);
  return texture;
}

/** The rows of a texture that hold this many partial results. See `partialTexelOf` in the shaders. */
function heightFor(partials: number): number {
  return 4 * Math.ceil(partials / (4 * ARRAY_WIDTH));
}

/** The uniforms `name0`, `name1` and `name2`. A sampler needs a texture even where it is not read. */
function samplersOf(name: string, { textures }: Target): Uniforms {
  return Object.fromEntries([0, 1, 2].map((i) => [name + i, (textures[i] ?? textures[0]).sampler]));
}

/** Fills the array `into` with what `finish` gives for each cell of the stack. It waits for nothing. */
export function aggregate(inputs: Input[], grids: Grid[], reduction: Reduction, into: Target[]) {
  const { device } = inputs[0].upload;
  const gridSize = gridSizeOf(grids);
  const [columns] = gridSize;
  const blocks = blocksOf(inputs, grids, reduction.margin);
  const dispatches = blocks.flatMap((block) => block.dispatches);

  const defines = [...reduction.defines, `TEXELS ${reduction.texels}`];
  const sources = [frameGlsl, ...reduction.sources];
  const reduce = { defines: [...defines, "STORES"], sources: [...sources, reduceFrag] };
  const finish = { defines, sources: [...sources, finishFrag] };
  const gatherOf = (input: Input) => ({
    defines: [...reduce.defines, ...definesOf(input)],
    sources: [...sources, gatherFrag],
  });

  const partialsFor = (name: string, rows: number) => {
    const shape = {
      format: "rgba32ui",
      width: ARRAY_WIDTH,
      height: heightFor(rows * columns),
    } as const;
    return scratchOf(device).target(name, shape, reduction.texels);
  };
  const blockRows = Math.max(...blocks.map(({ gathered: [start, end] }) => end - start));
  const gathered = partialsFor(
    "gathered",
    dispatches.reduce((most, { words }) => Math.max(most, words.length / 2), 1),
  );
  // No float blending is needed, since each dispatch reads the cells from one target and writes another.
  let [cells, nextCells] = [partialsFor("cells", blockRows), partialsFor("next cells", blockRows)];

  const shared = {
    ...reduction.uniforms,
    gridSize,
    table: tableOf(grids).upload(device).sampler,
    segments: uploadSegments(device, dispatches).sampler,
  };
  let firstSegment = 0;
  for (const block of blocks) {
    const blockStart = block.gathered[0];
    const blockCells = (block.gathered[1] - blockStart) * columns;
    for (const [i, { input, page, words }] of block.dispatches.entries()) {
      const segments = words.length / 2;
      const uniforms = {
        ...shared,
        ...samplersOf("cells", cells),
        blockStart,
        blockCells,
        dispatch: [firstSegment, segments],
      };
      drawRows(
        gathered,
        gatherOf(input),
        { ...uniforms, ...uniformsOf(input, page) },
        { height: heightFor(segments * columns) },
      );
      drawRows(
        nextCells,
        reduce,
        { ...uniforms, ...samplersOf("gathered", gathered), isFirstDispatch: i === 0 },
        { height: heightFor(blockCells) },
      );
      [cells, nextCells] = [nextCells, cells];
      firstSegment += segments;
    }
    const [start, end] = block.finished;
    const uniforms = {
      ...shared,
      ...samplersOf("cells", cells),
      blockCells,
      marginCells: (start - blockStart) * columns,
    };
    drawSpan(into, finish, uniforms, [start * columns, (end - start) * columns]);
  }
}
