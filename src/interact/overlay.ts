/**
 * All that is shown over the picture, so that the canvas holds nothing but the figure: the reset
 * button, hints, the progress bar, outlines and the tooltip. Styles are set through the DOM, which
 * a strict Content Security Policy allows.
 */
import type { PathShape } from "../panels/marks.js";
import type { Scene } from "../render/scene.js";
import type { Box, Point } from "../trellis/figure.js";
import { FONT_FAMILY } from "../trellis/text.js";
import { THEMES, type Theme } from "../trellis/themes.js";
import type { Surface } from "./surface.js";

/** `all: initial` keeps the page's styles out. */
const PLAIN = "all:initial;visibility:inherit;pointer-events:none;box-sizing:border-box";

export function element(document: Document, tag: string, css: string): HTMLElement {
  const made = document.createElement(tag);
  made.style.cssText = `${PLAIN};font:12px/1.4 ${FONT_FAMILY};color:inherit;${css}`;
  return made;
}

const CARD = "border:1px solid;border-radius:5px;box-shadow:0 2px 6px #0003";
const NOTE = `${CARD};z-index:1;display:none;padding:3px 8px`;

export function colorCard({ style }: HTMLElement, { background, foreground, frame }: Theme): void {
  Object.assign(style, { background, color: foreground, borderColor: frame });
}

export function showIf({ style }: HTMLElement, isShown: unknown): void {
  style.display = isShown ? "block" : "none";
}

const PROBE = 100;

function centreOf(element: Element): Point {
  const { x, y, width, height } = element.getBoundingClientRect();
  return [x + width / 2, y + height / 2];
}

/**
 * Lays `cover`, an absolutely positioned sibling, over a canvas of the page's, whatever the layout
 * and transforms around them. Its padding box comes to lie on the picture.
 */
export function align(cover: HTMLElement, canvas: HTMLCanvasElement): void {
  const { style } = cover;
  const given = getComputedStyle(canvas);
  const borderWidth = (["Top", "Right", "Bottom", "Left"] as const)
    .map((side) => `calc(${given[`padding${side}`]} + ${given[`border${side}Width`]})`)
    .join(" ");
  const { transform, rotate, scale, zIndex, visibility } = given;
  Object.assign(style, { transform, rotate, scale, zIndex, visibility, borderWidth });
  style.width = `${canvas.offsetWidth}px`;
  style.height = `${canvas.offsetHeight}px`;

  // Three trial places tell how a shift of the cover shows on the screen.
  const centreAt = (x: number, y: number): Point => {
    style.translate = `${x}px ${y}px`;
    return centreOf(cover);
  };
  const origin = centreAt(0, 0);
  const steps = [centreAt(PROBE, 0), centreAt(0, PROBE)].flatMap((centre) =>
    centre.map((at, i) => (at - origin[i]) / PROBE),
  );
  const toShift = new DOMMatrix([...steps, ...origin]).inverse();
  const { x, y } = toShift.transformPoint(new DOMPoint(...centreOf(canvas)));
  style.translate = `${x}px ${y}px`;
}

export const INSET = 6;
/** The progress bar waits this long, so that quick work costs the browser no extra frames. */
const BAR_DELAY_MS = 150;

export class Overlay {
  readonly root: HTMLElement;
  private theme = THEMES.light;
  private readonly button: HTMLElement;
  private readonly note: HTMLElement;
  private readonly bar: HTMLElement;
  private noteTimer?: ReturnType<typeof setTimeout>;
  private barTimer?: ReturnType<typeof setTimeout>;

  /**
   * A canvas that `isBare` is the page's own. It has no box of ours around it, so it is measured.
   */
  constructor(
    readonly surface: Surface,
    private readonly isBare: boolean,
    onReset: () => void,
  ) {
    const { canvas, scope } = surface;
    const place = isBare ? "border:solid transparent" : "inset:0";
    this.root = element(canvas.ownerDocument, "div", `position:absolute;${place}`);
    this.root.style.outlineOffset = "-2px";
    this.button = this.addButton(onReset);
    // A page that has a reset button of its own hides this one by its name.
    this.button.setAttribute("name", "reset");
    this.note = this.add("div", `${NOTE};translate:-50% -100%;width:max-content;text-align:center`);
    this.bar = this.add("div", "left:0;top:0;height:3px;display:none");
    this.bar.role = "progressbar";
    this.bar.ariaLabel = "Drawing";

    surface.onScroll(() => this.place());
    surface.on("resize", () => this.place(), surface.window);
    surface.on("pointerenter", () => this.place());
    scope.defer(() => {
      clearTimeout(this.noteTimer);
      clearTimeout(this.barTimer);
      this.root.remove();
    });
  }

  /** Fits the overlay to a new picture. */
  follow({ layout, theme }: Scene, isZoomed: boolean): void {
    const { button, note } = this;
    const { panels, figure } = layout;
    const right = Math.max(...panels.map(({ x, width }) => x + width));
    const bottom = Math.max(...panels.map(({ y, height }) => y + height));
    this.theme = theme;
    for (const card of [button, note]) colorCard(card, theme);
    button.textContent = isZoomed ? "Reset view" : "";
    button.style.left = `${right - INSET}px`;
    button.style.top = `${panels[0].y + INSET}px`;
    button.style.translate = "-100%";
    showIf(button, isZoomed);
    note.style.left = `${figure.width / 2}px`;
    note.style.top = `${bottom - 2 * INSET}px`;
    note.style.maxWidth = `${figure.width - 2 * INSET}px`;
    this.place();
  }

  /** Shows a hint for a while. With no text, it takes the hint away. */
  hint(text = "", milliseconds = 0): void {
    clearTimeout(this.noteTimer);
    this.note.textContent = text;
    showIf(this.note, text);
    if (text) this.noteTimer = setTimeout(() => this.hint(), milliseconds);
  }

  showRing(isShown: boolean): void {
    this.root.style.outline = isShown ? `2px solid ${this.theme.mark}` : "";
    this.place();
  }

  showProgress(fraction: number): void {
    const { bar } = this;
    if (fraction < 1) {
      this.barTimer ??= setTimeout(() => this.showBar(), BAR_DELAY_MS);
    } else {
      clearTimeout(this.barTimer);
      this.barTimer = undefined;
      showIf(bar, false);
    }
    bar.style.background = this.theme.mark;
    bar.style.width = `${Math.max(4, 100 * fraction)}%`;
    bar.ariaValueNow = String(Math.round(100 * fraction));
  }

  private showBar(): void {
    this.place();
    showIf(this.bar, true);
    this.bar.animate({ opacity: [0, 1] }, 100);
  }

  private place(): void {
    const { canvas, scope } = this.surface;
    if (scope.closed) return;
    if (this.root.parentNode !== canvas.parentNode) canvas.after(this.root);
    if (!this.isBare) return;
    showIf(this.root, canvas.offsetWidth);
    if (canvas.offsetWidth) align(this.root, canvas);
  }

  /** A button that is hidden at first, and that goes again once it has done its work. */
  addButton(onClick: (event: MouseEvent) => void): HTMLElement {
    const pressable = "pointer-events:auto;cursor:pointer;outline:revert;white-space:nowrap";
    const button = this.add("button", `${NOTE};${pressable}`);
    button.setAttribute("type", "button");
    const press = (event: MouseEvent): void => {
      // The button would take the focus with it.
      if (button.matches(":focus-visible")) this.surface.canvas.focus({ preventScroll: true });
      onClick(event);
    };
    this.surface.on("click", press, button);
    return button;
  }

  add(tag: string, css: string): HTMLElement {
    const { root } = this;
    return root.appendChild(element(root.ownerDocument, tag, `position:absolute;${css}`));
  }
}

/** A shape in the figure's pixels, cut to a panel if it has one. */
export type Outline = PathShape & { clip?: Box };

function svgElement(document: Document, tag: string, css: string): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  made.style.cssText = css;
  return made;
}

function svgOf(
  ownerDocument: Document,
  { points, clip, fill = "none", stroke = "none", width = 1 }: Outline,
): SVGElement {
  const box = clip ?? { x: 0, y: 0, width: 1, height: 1 };
  const place = `left:${box.x}px;top:${box.y}px;width:${box.width}px;height:${box.height}px`;
  const overflow = `max-width:none;overflow:${clip ? "hidden" : "visible"}`;
  const svg = svgElement(ownerDocument, "svg", `position:absolute;${place};${overflow}`);
  const paint = `fill:${fill};fill-rule:evenodd;stroke:${stroke};stroke-width:${width}`;
  const polygon = svgElement(ownerDocument, "polygon", `${paint};stroke-linejoin:round`);
  polygon.setAttribute("points", points.map(([x, y]) => [x - box.x, y - box.y]).join(" "));
  svg.ariaHidden = "true";
  svg.append(polygon);
  return svg;
}

export class Drawing {
  private holder?: HTMLElement;

  constructor(private readonly overlay: Overlay) {}

  /** Replaces what was drawn before. */
  show(outlines: Outline[]): void {
    const holder = (this.holder ??= this.overlay.add("div", "left:0;top:0"));
    holder.replaceChildren(...outlines.map((outline) => svgOf(holder.ownerDocument, outline)));
  }
}

/** A line that shows on any colour, since it has the background's on both sides. */
export function haloed(outline: Omit<Outline, "type">, { theme }: Scene): Outline[] {
  return [
    { ...outline, type: "path", stroke: `${theme.background}cc`, width: 3.5 },
    { ...outline, type: "path", stroke: theme.foreground, width: 1.25, fill: "none" },
  ];
}

/** Plain text, or names with their values. */
export type TooltipContent = string | [name: string, value: string][];

const GAP = 14;
const MARGIN = 4;

/** Where the tooltip starts on one axis: after the pointer if it fits there, and else before it. */
function startOf(pointer: number, length: number, limit: number): number {
  const fits = pointer + GAP + length + MARGIN <= limit;
  return Math.max(MARGIN, fits ? pointer + GAP : pointer - GAP - length);
}

/** A popover lies above the whole page, so nothing around the plot can clip or transform it. */
export class Tooltip {
  private readonly card: HTMLElement;

  constructor(parent: HTMLElement) {
    const text = "white-space:pre-line;overflow-wrap:anywhere;padding:6px 9px;gap:1px 12px";
    const size = "width:max-content;max-width:min(360px,100vw - 24px)";
    const css = `${CARD};position:fixed;z-index:2147483647;display:none;${size};${text}`;
    this.card = parent.appendChild(element(parent.ownerDocument, "div", css));
    this.card.style.gridTemplateColumns = "auto auto";
    this.card.role = "tooltip";
    this.card.ariaLive = "polite";
    this.card.popover = "manual";
  }

  show(content: TooltipContent, [x, y]: Point, theme: Theme): void {
    const { card } = this;
    const document = card.ownerDocument;
    if (!card.isConnected) return;
    const cellOf = (text: string, i: number): HTMLElement => {
      const css = i % 2 === 0 ? `color:${theme.muted}` : "font-weight:600;text-align:right";
      return Object.assign(element(document, "span", css), { textContent: text });
    };
    const isText = typeof content === "string";
    card.replaceChildren(...(isText ? [content] : content.flat().map(cellOf)));
    card.style.display = isText ? "block" : "grid";
    colorCard(card, theme);
    card.togglePopover?.(true);

    const { width, height } = card.getBoundingClientRect();
    const viewport = document.defaultView!.visualViewport!;
    const { offsetLeft, offsetTop } = viewport;
    const zoom = card.currentCSSZoom || 1;
    card.style.left = `${(offsetLeft + startOf(x - offsetLeft, width, viewport.width)) / zoom}px`;
    card.style.top = `${(offsetTop + startOf(y - offsetTop, height, viewport.height)) / zoom}px`;
  }

  hide(): void {
    const { card } = this;
    card.replaceChildren();
    showIf(card, false);
    if (card.isConnected) card.togglePopover?.(false);
  }
}
