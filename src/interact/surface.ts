/** The canvas as an input device: its events, and where in the figure they fall. */
import type { Scope } from "../core/scope.js";
import type { Range } from "../scale/axis.js";
import type { Box, Point } from "../trellis/figure.js";
import type { Layout } from "../trellis/layout.js";
import { isInBox } from "../trellis/points.js";

/** The next view, as shares of the present one: 0 is the left or the bottom, and 1 the other end. */
export interface Move extends Record<"x" | "y", Range> {
  /** For a pointer's move: the panel that these are shares of, and where the pointer took hold. */
  hand?: { box: Box; point: Point };
}

/** A place that is pointed at. */
export interface Spot {
  point: Point;
  /** The same place in the browser's viewport. */
  client: Point;
}

/** A press that may make, move or resize a selection. */
export interface SelectingDrag {
  readonly cursor: string;
  /** Whether a finger that sets off up or down is dragging, and not scrolling the page. */
  readonly goesUpAndDown: boolean;
  moveTo(point: Point): void;
  end(): void;
  /** Puts back the selection that there was before. */
  cancel(): void;
}

export type Drag = "pan" | "x" | "y" | "box" | "lasso" | false;

export function selects(drag: Drag | undefined): drag is Exclude<Drag, "pan" | false> {
  return Boolean(drag) && drag !== "pan";
}

/** What gestures do to a plot's selection. */
export interface Selector {
  /** The keys that work just now, in a plot that selects. */
  readonly hint: string | undefined;
  cursorAt(point: Point): string | undefined;
  /** Undefined where there is nothing to hold or to brush. */
  press(point: Point, isTouch: boolean): SelectingDrag | undefined;
  /** Selects all that a panel has in view. */
  selectView(panel: number): void;
  /** Moves or resizes the selection by an arrow key. False if there is nothing for it to move. */
  nudge(key: string, resizes: boolean): boolean;
  /** False if there was no selection. */
  clear(): boolean;
}

/** What gestures need of a plot, and what they do to it. */
export interface Controller {
  readonly layout: Layout | undefined;
  readonly drag: Drag;
  /** Absent until the plot first selects or has a selection. */
  readonly selection?: Selector;
  /** Set while a pointer that is down moves the view. */
  isPanning: boolean;
  move(move: Move): void;
  reset(): void;
  hover(spot?: Spot): void;
  click(spot: Spot, isTouch?: boolean): void;
  /** Offers a key to the reading of values. False if that has no use for it. */
  read(key: string): boolean;
}

export class Surface {
  readonly window: Window;
  private readonly suggested = new Set<string>();

  constructor(
    readonly canvas: HTMLCanvasElement,
    readonly scope: Scope,
  ) {
    this.window = canvas.ownerDocument.defaultView!;
  }

  get hasFocus(): boolean {
    return (this.canvas.getRootNode() as Document).activeElement === this.canvas;
  }

  on<Name extends keyof HTMLElementEventMap>(
    name: Name,
    listener: (event: HTMLElementEventMap[Name]) => void,
    target: EventTarget = this.canvas,
  ): void {
    // Capturing, since scroll events do not bubble.
    const options = { passive: false, capture: true };
    target.addEventListener(name, listener as EventListener, options);
    this.scope.defer(() => target.removeEventListener(name, listener as EventListener, options));
  }

  /** Hears when the page, or a box around the canvas, scrolls. */
  onScroll(listener: () => void): void {
    const isAround = (scroller: Node, node: Node | undefined): boolean =>
      node !== undefined &&
      (scroller.contains(node) || isAround(scroller, (node.getRootNode() as ShadowRoot).host));
    const hear = ({ target }: Event) => isAround(target as Node, this.canvas) && listener();
    this.on("scroll", hear, this.canvas.ownerDocument);
  }

  /** Sets an attribute for the plot's lifetime, unless the page has set it. */
  suggest(name: string, value: string): void {
    const { canvas, suggested } = this;
    if (!suggested.has(name)) {
      if (canvas.hasAttribute(name)) return;
      suggested.add(name);
      this.scope.defer(() => canvas.removeAttribute(name));
    }
    if (canvas.getAttribute(name) !== value) canvas.setAttribute(name, value);
  }

  /** Sets a style for the plot's lifetime. */
  style(name: string, value: string): void {
    const { style } = this.canvas;
    const before = style.getPropertyValue(name);
    style.setProperty(name, value);
    this.scope.defer(() => style.setProperty(name, before));
  }

  /** The browser has undone any CSS transform in `offsetX` and `offsetY`. */
  spotOf({ offsetX, offsetY, clientX, clientY }: MouseEvent): Spot {
    const { paddingLeft, paddingTop } = this.window.getComputedStyle(this.canvas);
    return {
      point: [offsetX - parseFloat(paddingLeft), offsetY - parseFloat(paddingTop)],
      client: [clientX, clientY],
    };
  }
}

/** The spot at a point of the figure, for the keys, which have no pointer to give one. */
export function spotAt(point: Point, canvas: HTMLCanvasElement, { figure }: Layout): Spot {
  const { x, y, width } = canvas.getBoundingClientRect();
  const scale = width / figure.width;
  return { point, client: [x + point[0] * scale, y + point[1] * scale] };
}

/** The index of the panel at a point, or -1 outside every panel. */
export function panelAt(layout: Layout | undefined, point: Point): number {
  return layout?.panels.findIndex((box) => isInBox(point, box)) ?? -1;
}

/** The move that takes what is at `from` to `to`, and magnifies around it. A drag began at `point`. */
export function moveOf(box: Box, from: Point, to: Point, magnification = 1, point = from): Move {
  const along = (before: number, after: number): Range => {
    const start = before - after / magnification;
    return [start, start + 1 / magnification];
  };
  const bottom = box.y + box.height;
  return {
    x: along((from[0] - box.x) / box.width, (to[0] - box.x) / box.width),
    y: along((bottom - from[1]) / box.height, (bottom - to[1]) / box.height),
    hand: { box, point },
  };
}
