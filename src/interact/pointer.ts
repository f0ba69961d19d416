/** Mouse, pen, fingers and wheel: hover, click, pan, zoom and brush. */
import { clamp } from "../core/numbers.js";
import type { Box, Point } from "../trellis/figure.js";
import { between, distance } from "../trellis/points.js";
import type { Overlay } from "./overlay.js";
import { moveOf, panelAt, type Controller, type SelectingDrag, type Surface } from "./surface.js";

/** A press that strays no further than this is a click. */
const SLOP = { mouse: 3, touch: 8 };

interface Press {
  start: Point;
  /** The panel as it was at the start, since labels may resize it on the way. None in a margin. */
  box?: Box;
  pans: boolean;
  selecting?: SelectingDrag;
  hasMoved: boolean;
}

/**
 * Whether a press has become a drag. A finger that sets off up or down mostly scrolls the page
 * instead, though the browser says so only later.
 */
function isDrag({ start, selecting }: Press, to: Point, pointerType: string): boolean {
  const [across, up] = start.map((from, i) => Math.abs(to[i] - from));
  if (pointerType === "touch" && up > across && !selecting?.goesUpAndDown) return false;
  return distance(start, to) > (pointerType === "mouse" ? SLOP.mouse : SLOP.touch);
}

export function watchPointers(surface: Surface, plot: Controller): void {
  const { canvas } = surface;
  /** Where each pointer that is down was last acted on. */
  const held = new Map<number, Point>();
  let press: Press | undefined;

  function cursorAt(point: Point): string {
    if (press?.hasMoved && press.pans) return "grabbing";
    const isOnPanel = panelAt(plot.layout, point) >= 0;
    const plain = isOnPanel && plot.drag ? "crosshair" : "";
    return press?.selecting?.cursor ?? plot.selection?.cursorAt(point) ?? plain;
  }

  function showCursor(point: Point): void {
    // A listener may just have destroyed the plot, which gave the canvas its own styles back.
    if (!surface.scope.closed) canvas.style.cursor = cursorAt(point);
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
    const pans = Boolean(plot.drag) && (plot.drag === "pan" || event.shiftKey || isPinch);
    // A second finger turns a brush into a pinch.
    press?.selecting?.cancel();
    const selecting = pans
      ? undefined
      : plot.selection?.press(point, event.pointerType === "touch");
    press = { start: point, box: plot.layout?.panels[panel], pans, selecting, hasMoved: isPinch };
    if (isPinch) plot.hover();
  });

  function drag(press: Press, { pointerId, pointerType }: PointerEvent, point: Point): void {
    const { box, start } = press;
    if (!press.hasMoved) {
      if (!isDrag(press, point, pointerType)) return;
      press.hasMoved = true;
      plot.hover();
    }
    const last = held.get(pointerId)!;
    const other = [...held].find(([id]) => id !== pointerId)?.[1];
    held.set(pointerId, point);
    if (distance(last, point) === 0) return;
    plot.isPanning = Boolean(box && (other ?? press.pans));
    if (box && other) {
      const [before, after] = [last, point].map((at) => Math.max(1, distance(at, other)));
      plot.move(moveOf(box, between(last, other), between(point, other), after / before, start));
    } else if (box && press.pans) {
      plot.move(moveOf(box, last, point, 1, start));
    } else {
      press.selecting?.moveTo(point);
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
    const { hasMoved, selecting } = press;
    const spot = surface.spotOf(event);
    press = undefined;
    plot.isPanning = false;
    if (event.type === "pointerup") {
      selecting?.end();
      if (!hasMoved) plot.click(spot, event.pointerType === "touch");
    } else {
      selecting?.cancel();
    }
    showCursor(spot.point);
  }
  surface.on("pointerup", release);
  surface.on("pointercancel", release);
  surface.on("lostpointercapture", release);

  // A finger leaves as it lifts, and what it tapped should stay on show.
  surface.on("pointerleave", (event) => event.pointerType === "touch" || plot.hover());
  surface.on("dblclick", () => plot.reset());
  // Nothing more comes of the press, unless it is a pinch. The key then does nothing else.
  surface.on("keydown", (event) => {
    if (event.key !== "Escape" || !press) return;
    press.selecting?.cancel();
    Object.assign(press, { pans: false, selecting: undefined, hasMoved: true });
    event.preventDefault();
    event.stopImmediatePropagation();
  });
  // `touch-action` lets a finger scroll up and down, and Safari would scroll under two as well.
  surface.on("touchmove", (event) => {
    const isOurs = held.size === 2 || press?.selecting?.goesUpAndDown;
    if (isOurs && event.cancelable) event.preventDefault();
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
