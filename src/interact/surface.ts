/** The canvas as an input device: its events, and where in the figure they fall. */
import type { Scope } from "../core/scope.js";
import type { Range } from "../scale/axis.js";
import type { Box, Point } from "../trellis/figure.js";
import type { Layout } from "../trellis/layout.js";

/** The next view, as shares of the present one: 0 is the left or the bottom, and 1 the other end. */
export type Move = Record<"x" | "y", Range>;

/** A place that is pointed at. */
export interface Spot {
  point: Point;
  /** The same place in the browser's viewport. */
  client: Point;
}

/** A box by two opposite corners, or a lasso by its path. */
export interface Brush {
  shape: "box" | "lasso";
  panel: number;
  points: Point[];
}

/** What gestures need of a plot, and what they do to it. */
export interface Controller {
  readonly layout: Layout | undefined;
  readonly drag: "pan" | "x" | "y" | "box" | "lasso" | false;
  move(move: Move): void;
  reset(): void;
  hover(spot?: Spot): void;
  click(spot: Spot): void;
  /** Shows a brush while it is drawn; none takes it away. */
  sketch(brush?: Brush): void;
  select(brush: Brush): void;
  /** False if there was no selection. */
  deselect(): boolean;
}

export class Surface {
  readonly window: Window;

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
    if (this.canvas.hasAttribute(name)) return;
    this.canvas.setAttribute(name, value);
    this.scope.defer(() => this.canvas.removeAttribute(name));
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

/** -1 outside every panel. */
export function panelAt(layout: Layout | undefined, [x, y]: Point): number {
  const holds = (box: Box): boolean =>
    x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;
  return layout?.panels.findIndex(holds) ?? -1;
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

export function between(a: Point, b: Point, share = 0.5): Point {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/** The move that takes what is at `from` to `to`, and magnifies around it. */
export function moveOf(box: Box, from: Point, to: Point, magnification = 1): Move {
  const along = (before: number, after: number): Range => {
    const start = before - after / magnification;
    return [start, start + 1 / magnification];
  };
  const bottom = box.y + box.height;
  return {
    x: along((from[0] - box.x) / box.width, (to[0] - box.x) / box.width),
    y: along((bottom - from[1]) / box.height, (bottom - to[1]) / box.height),
  };
}
