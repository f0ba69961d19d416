/** One drag that makes, moves or resizes a selection. */
import { clamp } from "../../../core/numbers.js";
import { isEqual } from "../../../core/values.js";
import type { Filter } from "../../../grid/filter.js";
import type { SelectingDrag } from "../../../interact/surface.js";
import { dataOf, pixelOf } from "../../../panels/region.js";
import type { Point } from "../../../trellis/figure.js";
import { distance } from "../../../trellis/points.js";
import { testsOfBrush, type BrushShape } from "./brush.js";
import { reshaped, type Grip } from "./reshape.js";
import type { Target } from "./target.js";

/** How a drag turns the pointer's places into selections. */
export interface Follower extends Pick<SelectingDrag, "cursor" | "goesUpAndDown"> {
  /**
   * Undefined while there is no selection yet. It takes the panel afresh, and keeps what is past in
   * data units, because a resize, a zoom or new rows may move the panel under the hand.
   */
  filterAt(pointer: Point, target: Target): Filter | undefined;
}

/** What a drag needs of the selection that it changes. */
export interface DragOwner {
  /** The drag's panel as it is now. Undefined if it has gone, or the plot no longer selects. */
  target(): Target | undefined;
  step(filter: Filter): void;
  /** These two are called only if there was a step. */
  finish(filter: Filter): void;
  undo(): void;
}

/** The least distance between a lasso's corners, each of which costs time for every row. */
const LASSO_STEP = 3;

/** `kept` are the tests that the brush adds to. */
export function brushing(shape: BrushShape, start: Point, first: Target, kept: Filter): Follower {
  const path = [dataOf(first.axes, start)];
  const filterAt: Follower["filterAt"] = (pointer, target) => {
    const { axes } = target;
    const point = axes.map(({ span }, i) => clamp(pointer[i], ...span)) as Point;
    const points = path.map((value) => pixelOf(axes, value));
    if (shape !== "lasso") {
      points.push(point);
    } else if (distance(points.at(-1)!, point) >= LASSO_STEP) {
      points.push(point);
      path.push(dataOf(axes, point));
    }
    const tests = testsOfBrush(shape, points, target);
    return tests.length > 0 ? [...tests, ...kept] : undefined;
  };
  return { filterAt, cursor: "crosshair", goesUpAndDown: shape === "y" };
}

export function reshaping(grip: Grip, start: Point, first: Target, filter: Filter): Follower {
  const held = dataOf(first.axes, start);
  const filterAt: Follower["filterAt"] = (pointer, target) => {
    const by = pixelOf(target.axes, held).map((pixel, i) => pointer[i] - pixel);
    return reshaped(filter, target, grip, by);
  };
  return { filterAt, cursor: cursorOf(grip), goesUpAndDown: grip[1] !== undefined };
}

export function cursorOf([x, y]: Grip): string {
  if (x === "both" || y === "both") return "move";
  if (x && y) return x === y ? "nwse-resize" : "nesw-resize";
  return x ? "ew-resize" : "ns-resize";
}

/** What a drag counts on. If any of it changes, the drag's pixels no longer mean the same rows. */
function basisOf(target: Target | undefined): unknown {
  const kinds = target?.axes.map(({ scale: { kind, categories } }) => [kind, categories]);
  return [target?.columns, kinds];
}

export class Drag implements SelectingDrag {
  readonly cursor: string;
  readonly goesUpAndDown: boolean;
  private readonly basis: unknown;
  private latest?: Filter;
  private isOver = false;

  constructor(
    private readonly follower: Follower,
    private readonly owner: DragOwner,
  ) {
    this.cursor = follower.cursor;
    this.goesUpAndDown = follower.goesUpAndDown;
    this.basis = basisOf(owner.target());
  }

  moveTo(point: Point): void {
    const target = this.check();
    const filter = target && this.follower.filterAt(point, target);
    if (!filter || isEqual(filter, this.latest)) return;
    this.latest = filter;
    this.owner.step(filter);
  }

  end(): void {
    if (!this.check()) return;
    this.drop();
    if (this.latest) this.owner.finish(this.latest);
  }

  cancel(): void {
    if (this.isOver) return;
    this.drop();
    if (this.latest) this.owner.undo();
  }

  /** Ends the drag in silence, where another selection has taken its place. */
  drop(): void {
    this.isOver = true;
  }

  /** Gives the drag's panel, unless the drag is over. It cancels a drag that cannot go on. */
  check(): Target | undefined {
    const target = this.owner.target();
    if (!isEqual(basisOf(target), this.basis)) this.cancel();
    return this.isOver ? undefined : target;
  }
}
