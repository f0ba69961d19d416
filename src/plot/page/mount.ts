/** A plot's place in the page: its canvas, and the size that the page gives it. */
import { PlotError } from "../../core/errors.js";
import { LIMITS } from "../../core/limits.js";
import type { Scope } from "../../core/scope.js";
import { describeValue } from "../../core/values.js";
import { isNotWorthUsing } from "../../gl/context.js";
import type { Scene } from "../../render/scene.js";
import type { Size } from "../../trellis/figure.js";
import { givenSizeOf, type Room } from "../spec/page.js";
import type { Settings } from "../spec/settings.js";
import type { Numbers } from "../stages/stages.js";
import { DEFAULT_SIZE } from "../stages/framing.js";
import { PREFERS_DARK, SCHEME_TRANSITION, schemeAt } from "./scheme.js";

/** null is what a failed `querySelector` gives. It is refused when it comes, with the cause. */
export type Target = Element | OffscreenCanvas | null;

/** What a host that shows the picture in its own way, as a map does, may decide for a chart. */
export interface Overrides {
  /** Stands in for measuring the canvas. */
  screen?(settings: Settings): Screen;
  /** These two may throw, to refuse a figure that the host cannot show. */
  adaptSpec?(spec: unknown): unknown;
  adaptScene?(scene: Scene, numbers: Numbers): Promise<Scene>;
}

export interface Mount extends Overrides {
  canvas: HTMLCanvasElement | OffscreenCanvas;
  /** The element whose size the figure follows. Absent off screen. */
  box?: HTMLElement;
  /** The size in CSS pixels, or undefined while there is none, as under `display: none`. */
  measure(): Size | undefined;
  /** A size that the spec gives wins over the page's. */
  fix(size: Partial<Size>): void;
  /** Call as a picture of this size lands on the canvas. */
  show(size: Size): void;
}

/** Browsers refuse larger canvases, or silently leave them blank. */
const MOST_CANVAS_PIXELS = 2 ** 26;

const pixels = (length?: number): string => (length === undefined ? "" : `${length}px`);

function sizeOf(element: HTMLElement): Size | undefined {
  const style = getComputedStyle(element);
  const [width, height] = [
    element.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight),
    element.clientHeight - parseFloat(style.paddingTop) - parseFloat(style.paddingBottom),
  ].map((length) => Math.min(Math.round(length), LIMITS.figureSide));
  return width > 0 && height > 0 ? { width, height } : undefined;
}

/** Styles go through the DOM, which a strict Content Security Policy allows. */
function styled<Tag extends "div" | "canvas">(parent: HTMLElement, tag: Tag, css: string) {
  const element = parent.ownerDocument.createElement(tag);
  element.style.cssText = `display:block;margin:0;padding:0;border:0;${css}`;
  return parent.appendChild(element);
}

function inElement(target: HTMLElement, scope: Scope): Mount {
  const box = styled(target, "div", "position:relative;width:100%;height:100%;overflow:hidden");
  scope.defer(() => box.remove());
  // Gives the box a size where the target has none, yet lets a flex or grid item be narrower.
  const { width, height } = DEFAULT_SIZE;
  const strut = styled(box, "div", `display:grid;grid-template-columns:minmax(0,${width}px)`);
  styled(strut, "div", `aspect-ratio:${width}/${height}`);
  const canvas = styled(box, "canvas", "position:absolute;left:0;top:0;max-width:none");
  return {
    canvas,
    box,
    measure: () => sizeOf(box),
    fix(size) {
      box.style.width = pixels(size.width) || "100%";
      box.style.height = pixels(size.height) || "100%";
    },
    show(size) {
      canvas.style.width = pixels(size.width);
      canvas.style.height = pixels(size.height);
    },
  };
}

/**
 * A canvas without a CSS size takes its size from its pixels, and would grow with each picture on a
 * dense screen. Size containment cuts that link, and leaves the page's own sizes in force.
 */
function onCanvas(canvas: HTMLCanvasElement, scope: Scope): Mount {
  const { style } = canvas;
  const before = { width: style.width, height: style.height };
  const natural = { width: canvas.width, height: canvas.height };
  const { contain, containIntrinsicSize, aspectRatio, transition } = style;
  scope.defer(() => {
    Object.assign(style, { ...before, contain, containIntrinsicSize, aspectRatio, transition });
    Object.assign(canvas, natural);
  });
  style.contain = "size";
  style.containIntrinsicSize = `${natural.width}px ${natural.height}px`;
  if (!/^\d/.test(getComputedStyle(canvas).aspectRatio)) {
    style.aspectRatio = `${natural.width} / ${natural.height}`;
  }
  let fixed: Partial<Size> = {};
  return {
    canvas,
    box: canvas,
    measure: () => (canvas.isConnected ? sizeOf(canvas) : natural),
    fix(size) {
      for (const side of ["width", "height"] as const) {
        if (size[side] !== fixed[side]) style[side] = pixels(size[side]) || before[side];
      }
      fixed = size;
    },
    show: () => undefined,
  };
}

function offScreen(canvas: OffscreenCanvas): Mount {
  const size = { width: canvas.width, height: canvas.height };
  return { canvas, measure: () => size, fix: () => undefined, show: () => undefined };
}

/** A canvas's first `getContext` settles whether it lives on the GPU, so it follows the painter. */
function has2dContext(canvas: HTMLCanvasElement, backend: unknown): boolean {
  try {
    const willReadFrequently = backend === "cpu" || isNotWorthUsing();
    return canvas.getContext("2d", { willReadFrequently }) !== null;
  } catch {
    return false;
  }
}

export function mountOn(target: Target, scope: Scope, backend: unknown): Mount {
  const given = (target ?? {}) as Partial<HTMLCanvasElement>;
  if (!given.getContext) {
    if (given.nodeType === 1) return inElement(target as HTMLElement, scope);
    const message = `plot draws in an element or on a canvas, not on ${describeValue(target)}.`;
    throw new PlotError("bad-target", `${message} Check that the element exists by now.`);
  }
  if (!has2dContext(target as HTMLCanvasElement, backend)) {
    const message = "The canvas is in use by another kind of context. Give plot a fresh canvas.";
    throw new PlotError("bad-target", message);
  }
  return given.style
    ? onCanvas(target as HTMLCanvasElement, scope)
    : offScreen(target as OffscreenCanvas);
}

export function largestRatio({ width, height }: Size): number {
  const bySide = LIMITS.figureSide / Math.max(width, height);
  return Math.min(bySide, Math.sqrt(MOST_CANVAS_PIXELS / (width * height)));
}

/** What the page gives a frame. */
export interface Screen extends Room {
  pixelRatio: number;
}

/** Gives the mount any size that the spec has, and measures it. A hidden one keeps the `last` size. */
export function screenOf(mount: Mount, settings: Settings, last: Size = DEFAULT_SIZE): Screen {
  const { box } = mount;
  const ratio = box?.ownerDocument.defaultView?.devicePixelRatio || 1;
  // A size on paper is not a whole number of pixels, and a canvas that is stretched to it would blur.
  const [width, height] = Object.values(givenSizeOf(settings)).map((length) =>
    length && length % 1 ? Math.round(length * ratio) / ratio : length,
  );
  mount.fix({ width, height });
  const room = mount.measure() ?? last;
  const size = { width: width ?? room.width, height: height ?? room.height };

  const isAuto = settings.theme === "auto";
  if (isAuto && box) box.style.transition = SCHEME_TRANSITION;
  const scheme = isAuto ? schemeAt(box) : undefined;
  return { ...size, scheme, pixelRatio: Math.min(ratio, largestRatio(size)) };
}

/** Calls `listener` when the size, the pixel ratio or the colour scheme may have changed. */
export function watchSize(mount: Mount, scope: Scope, listener: () => void): void {
  const view = mount.box?.ownerDocument.defaultView;
  if (!view) return;
  const observer = new view.ResizeObserver(listener);
  observer.observe(mount.box!);
  let query: MediaQueryList | undefined;
  const onRatio = (): void => {
    watchRatio();
    listener();
  };
  const watchRatio = (): void => {
    query?.removeEventListener("change", onRatio);
    query = view.matchMedia(`(resolution: ${view.devicePixelRatio}dppx)`);
    query.addEventListener("change", onRatio);
  };
  watchRatio();
  scope.defer(() => {
    observer.disconnect();
    query?.removeEventListener("change", onRatio);
  });
  const sources = {
    resize: view,
    change: view.matchMedia(PREFERS_DARK),
    transitionend: mount.box!,
  };
  for (const [event, source] of Object.entries(sources)) {
    source.addEventListener(event, listener);
    scope.defer(() => source.removeEventListener(event, listener));
  }
}

/** Names the canvas for screen readers, unless the page has named it already. */
export function labeller({ canvas }: Mount, scope: Scope): (text: Scene["description"]) => void {
  if (!("style" in canvas) || canvas.matches("[aria-label],[aria-labelledby],[role]")) {
    return () => undefined;
  }
  const names = ["role", "aria-label"];
  scope.defer(() => names.forEach((name) => canvas.removeAttribute(name)));
  return ({ name, summary }) => {
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", `${name}. ${summary}`);
  };
}
