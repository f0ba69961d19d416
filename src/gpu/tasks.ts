/**
 * A *task* is one fragment's work: a bounded share of the rows in the tiles that one cell touches.
 * Drivers end long loops without a word, so a crowded cell has many tasks. An empty one has none.
 */
import type { TileIndex } from "../grid/tiles.js";
import { PAGE_ROWS } from "./pages.js";
import type { PlacedWindows } from "./windows.js";

/** A batch of tasks is a texture of this size, a texel each. */
export const BATCH_SIZE = { width: 32, height: 1024 };

/** The most steps of a task. A step is a visit to a row, or a move to the next strip. */
const TASK_STEPS = 1024;
/** A batch ends with the cell that takes it past either. What is left holds any cell's tasks. */
const BATCH_STEPS = 2 ** 19;
const BATCH_TASKS = BATCH_SIZE.width * BATCH_SIZE.height - (2 * PAGE_ROWS) / TASK_STEPS;
/** Two rows of the texture. */
const BLOCK_TASKS = 2 * BATCH_SIZE.width;

const ROW_BITS = 20;
const ROW_MASK = 2 ** ROW_BITS - 1;

/** Tasks that follow each other are alike, so they share the 2 × 2 block that a driver runs in step. */
export function texelOf(task: number): number {
  return (task & ~63) | ((task & 1) << 5) | ((task & 63) >> 1);
}

function mostTasksOfCell({ order, yCuts }: TileIndex): number {
  return Math.ceil((Math.min(order.length, PAGE_ROWS) + yCuts.length) / TASK_STEPS);
}

/** The cell at which the next batch starts, and the page that it is on. */
export interface Cursor {
  pageStart: number;
  row: number;
  column: number;
}

/** Holds one batch at a time of the cells' work, which goes page by page. */
export class Tasks {
  /**
   * A texel holds the x window, the y window, where the task begins, and where it has ended. Each
   * of those two is a strip, above 20 bits of a row of the page.
   */
  readonly texels: Uint32Array;
  /** The cell of each task. */
  readonly cells: Uint32Array;
  count = 0;
  pageStart = 0;
  private steps = 0;
  private readonly index: TileIndex;
  private readonly tileColumns: number;

  constructor(private readonly windows: PlacedWindows) {
    const { layout, index } = windows;
    this.index = index;
    this.tileColumns = index.xCuts.length - 1;
    const ofCell = mostTasksOfCell(index);
    const most = Math.min(BATCH_TASKS + ofCell, layout.columns * layout.y.count * ofCell);
    const slots = most + BLOCK_TASKS;
    this.texels = new Uint32Array(4 * slots);
    this.cells = new Uint32Array(slots);
  }

  /** The rows of the texture that the batch takes. */
  get height(): number {
    return 2 * Math.ceil(this.count / BLOCK_TASKS);
  }

  /** Takes the next batch, which may be empty, and moves the cursor. False when there is no more. */
  next(cursor: Cursor): boolean {
    const { layout, from, to } = this.windows;
    const { starts } = this.index;
    if (cursor.row === layout.y.count) {
      cursor.row = 0;
      cursor.pageStart += PAGE_ROWS;
    }
    this.pageStart = cursor.pageStart;
    if (this.pageStart >= this.index.order.length) return false;
    this.count = this.steps = 0;
    for (; cursor.row < layout.y.count; cursor.row++, cursor.column = 0) {
      const yWindow = layout.x.count + cursor.row;
      const isOnPage =
        starts[from[yWindow] * this.tileColumns] < this.pageStart + PAGE_ROWS &&
        starts[to[yWindow] * this.tileColumns] > this.pageStart;
      if (isOnPage && !this.addRow(cursor, yWindow)) break;
    }
    const idle = this.height * BATCH_SIZE.width;
    for (let task = this.count; task < idle; task++) this.texels[4 * texelOf(task) + 3] = 0;
    return true;
  }

  /** False if the batch filled first. */
  private addRow(cursor: Cursor, yWindow: number): boolean {
    const { columns, x } = this.windows.layout;
    const firstCell = cursor.row * columns;
    const firstWindow = firstCell % x.count;
    for (; cursor.column < columns; cursor.column++) {
      if (this.steps >= BATCH_STEPS || this.count >= BATCH_TASKS) return false;
      this.addCell(firstCell + cursor.column, firstWindow + cursor.column, yWindow);
    }
    return true;
  }

  private addCell(cell: number, xWindow: number, yWindow: number): void {
    const { from, to } = this.windows;
    const { texels, pageStart, tileColumns } = this;
    const { starts } = this.index;
    let texel = 0;
    let room = 0;
    let steps = 1;
    const left = from[xWindow];
    const right = to[xWindow];
    const pastStrips = to[yWindow];
    for (let strip = from[yWindow]; strip < pastStrips; strip++, room--, steps++) {
      let row = Math.max((starts[strip * tileColumns + left] - pageStart) | 0, 0);
      const end = Math.min((starts[strip * tileColumns + right] - pageStart) | 0, PAGE_ROWS);
      while (row < end) {
        if (room <= 0) {
          texel = 4 * texelOf(this.count);
          this.cells[this.count++] = cell;
          texels[texel] = xWindow;
          texels[texel + 1] = yWindow;
          texels[texel + 2] = (strip << ROW_BITS) | row;
          room = TASK_STEPS;
        }
        const taken = Math.min(room, end - row);
        row += taken;
        room -= taken;
        steps += taken;
        texels[texel + 3] = ((strip + 1) << ROW_BITS) | row;
      }
    }
    this.steps += steps;
  }

  /** The row of the chunk that stands at this row of the page. */
  chunkRow(pageRow: number): number {
    return this.index.order[this.pageStart + pageRow];
  }

  /** Visits every row of the chunk that a task looks at, in its windows or not. */
  forEachRow(task: number, visit: (row: number) => void): void {
    const [xWindow, , begin, end] = this.texels.subarray(4 * texelOf(task));
    for (let strip = begin >> ROW_BITS; strip < end >> ROW_BITS; strip++) {
      const [first, last] = [this.windows.from, this.windows.to].map(
        (tiles) => this.index.starts[strip * this.tileColumns + tiles[xWindow]] - this.pageStart,
      );
      const stop = Math.min(last, end & ROW_MASK);
      for (let row = Math.max(first, begin & ROW_MASK); row < stop; row++)
        visit(this.chunkRow(row));
    }
  }
}
