/** Mouse, pen, fingers and wheel: hover, click, pan, zoom and brush. */
import { clamp } from "../core/numbers.js";
import type { Box, Point } from "../trellis/figure.js";
import type { Overlay } from "./overlay.js";
import {
  between,
  distance,
  moveOf,
  panelAt,
  type Brush,
  type Controller,
  type Surface,
} from "./surface.js";

/** A press that strays no further than this is a click. */
const SLOP = { mouse: 3, touch: 8 };
/** The least distance between a lasso's corners, each of which costs time for every row. */
const LASSO_STEP = 3;

interface Press {
  start: Point;
  panel: number;
  /** The panel as it was at the start, since labels may resize it on the way. None in a margin. */
  box?: Box;
  action: Controller["drag"];
  hasMoved: boolean;
  brush?: Brush;
}

/**
 * Whether a press has become a drag. A finger that sets off up or down scrolls the page instead,
 * though the browser says so only later.
 */
function isDrag(from: Point, to: Point, pointerType: string): boolean {
  const [across, up] = from.map((start, i) => Math.abs(to[i] - start));
  if (pointerType === "touch" && up > across) return false;
  return distance(from, to) > (pointerType === "mouse" ? SLOP.mouse : SLOP.touch);
}

function extendBrush(press: Press, shape: Brush["shape"], [x, y]: Point): Brush {
  const box = press.box!;
  const point: Point = [clamp(x, box.x, box.x + box.width), clamp(y, box.y, box.y + box.height)];
  press.brush ??= { shape, panel: press.panel, points: [press.start] };
  const { points } = press.brush;
  if (shape === "box") points[1] = point;
  else if (distance(points.at(-1)!, point) >= LASSO_STEP) points.push(point);
  return press.brush;
}

export function watchPointers(surface: Surface, plot: Controller): void {
  const { canvas } = surface;
  /** Where each pointer that is down was last acted on. */
  const held = new Map<number, Point>();
  let press: Press | undefined;

  function showCursor(point: Point): void {
    const isOnPanel = panelAt(plot.layout, point) >= 0;
    const isPanning = press?.hasMoved && press.action === "pan";
    const atRest = isOnPanel && plot.drag ? "crosshair" : "";
    canvas.style.cursor = isPanning ? "grabbing" : atRest;
  }

  /** Nothing more comes of the press, unless it is a pinch. */
  function abandon(): void {
    if (!press) return;
    Object.assign(press, { action: false, hasMoved: true, brush: undefined });
    plot.sketch();
  }

  surface.style("cursor", "");
  surface.on("pointerdown", (event) => {
    if (event.isPrimary) held.clear();
    if (event.button !== 0 || held.size === 2) return;
    const { point } = surface.spotOf(event);
    held.set(event.pointerId, point);
    // A pointer that a script made up cannot be captured.
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    const [first, second = first] = held.values();
    const candidates = [between(first, second), first, second];
    const panel = candidates.map((at) => panelAt(plot.layout, at)).find((i) => i >= 0) ?? -1;
    const isPinch = held.size === 2;
    const action = plot.drag && (event.shiftKey || isPinch) ? "pan" : plot.drag;
    press = { start: point, panel, box: plot.layout?.panels[panel], action, hasMoved: isPinch };
    plot.sketch();
    if (isPinch) plot.hover();
  });

  function drag(press: Press, { pointerId, pointerType }: PointerEvent, point: Point): void {
    const { box, action } = press;
    if (!press.hasMoved) {
      if (!isDrag(press.start, point, pointerType)) return;
      press.hasMoved = true;
      plot.hover();
    }
    const last = held.get(pointerId)!;
    const other = [...held].find(([id]) => id !== pointerId)?.[1];
    held.set(pointerId, point);
    if (!box || distance(last, point) === 0) return;
    if (other) {
      const [before, after] = [last, point].map((at) => Math.max(1, distance(at, other)));
      plot.move(moveOf(box, between(last, other), between(point, other), after / before));
    } else if (action === "pan") {
      plot.move(moveOf(box, last, point));
    } else if (action) {
      plot.sketch(extendBrush(press, action === "lasso" ? "lasso" : "box", point));
    }
  }

  surface.on("pointermove", (event) => {
    const spot = surface.spotOf(event);
    if (press && held.has(event.pointerId)) drag(press, event, spot.point);
    else if (event.pointerType !== "touch") plot.hover(spot);
    showCursor(spot.point);
  });

  function release(event: PointerEvent): void {
    if (!held.delete(event.pointerId) || held.size > 0 || !press) return;
    const { hasMoved, brush } = press;
    const spot = surface.spotOf(event);
    press = undefined;
    showCursor(spot.point);
    plot.sketch();
    if (event.type !== "pointerup") return;
    if (brush) plot.select(brush);
    if (hasMoved) return;
    if (plot.drag === "box" || plot.drag === "lasso") plot.deselect();
    plot.click(spot);
  }
  surface.on("pointerup", release);
  surface.on("pointercancel", release);
  surface.on("lostpointercapture", release);

  // A finger leaves as it lifts, and what it tapped should stay on show.
  surface.on("pointerleave", (event) => event.pointerType === "touch" || plot.hover());
  surface.on("dblclick", () => plot.reset());
  surface.on("keydown", (event) => event.key === "Escape" && abandon());
  // Safari would scroll under two fingers, whatever `touch-action` says.
  surface.on("touchmove", (event) => {
    if (held.size === 2 && event.cancelable) event.preventDefault();
  });
}

/** By `deltaMode`: pixels, lines and pages. */
const PIXELS_PER_UNIT = [1, 33, 400];
const LARGEST_TURN = 600;
/** A pinch on a trackpad comes as Ctrl and a wheel, in steps much smaller than a notch. */
const LARGEST_PINCH = 25;
const RATE = { wheel: 0.002, pinch: 0.01 };
const HINT_MS = 1500;

/** A plain wheel scrolls the page until the plot has the focus, and then it zooms. */
export function watchWheel(surface: Surface, plot: Controller, overlay: Overlay): void {
  const modifier = /Mac|iP/.test(navigator.platform) ? "⌘" : "Ctrl";
  surface.on("wheel", (event) => {
    const { point } = surface.spotOf(event);
    const box = plot.layout?.panels[panelAt(plot.layout, point)];
    const turn = event.deltaY * PIXELS_PER_UNIT[event.deltaMode];
    if (!box || turn === 0) return;
    if (!event.ctrlKey && !event.metaKey && !surface.hasFocus) {
      return overlay.hint(`To zoom, click the plot or hold ${modifier}`, HINT_MS);
    }
    event.preventDefault();
    overlay.hint();
    const rate = event.ctrlKey && Math.abs(turn) < LARGEST_PINCH ? RATE.pinch : RATE.wheel;
    const magnification = Math.exp(-rate * clamp(turn, -LARGEST_TURN, LARGEST_TURN));
    plot.move(moveOf(box, point, point, magnification));
  });
}
