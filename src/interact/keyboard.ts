/** The keys that pan, zoom, reset, read and select while the plot has the focus. */
import type { Range } from "../scale/axis.js";
import type { Overlay } from "./overlay.js";
import { selects, spotAt, type Controller, type Move, type Surface } from "./surface.js";

const STAY: Range = [0, 1];
const BACK: Range = [-0.1, 0.9];
const ON: Range = [0.1, 1.1];
/** Each undoes the other. */
const IN: Move = { x: [0.1, 0.9], y: [0.1, 0.9] };
const OUT: Move = { x: [-0.125, 1.125], y: [-0.125, 1.125] };

const MOVES: Record<string, Move | undefined> = {
  ArrowLeft: { x: BACK, y: STAY },
  ArrowRight: { x: ON, y: STAY },
  ArrowDown: { x: STAY, y: BACK },
  ArrowUp: { x: STAY, y: ON },
  "+": IN,
  "=": IN,
  "-": OUT,
  _: OUT,
};

const HINT = "Arrows pan · + and − zoom · 0 resets · Space reads";
const HINT_MS = 5000;

/** Tells screen readers of the keys that work just now. */
export function describeKeys(surface: Surface, hint = HINT): void {
  surface.suggest("aria-description", hint.replaceAll(" ·", ","));
}

export function watchKeys(surface: Surface, plot: Controller, overlay: Overlay): void {
  const { canvas } = surface;
  /** Enter reads the panels in turn. */
  let presses = 0;

  /** Selects all that is in view, or reads the middle of a panel. */
  function pick(): void {
    const { layout, drag } = plot;
    if (!layout) return;
    const panel = presses++ % layout.panels.length;
    if (selects(drag)) return plot.selection?.selectView(panel);
    const { x, y, width, height } = layout.panels[panel];
    plot.click(spotAt([x + width / 2, y + height / 2], canvas, layout));
  }

  /** False if the key is left to the page. */
  function act({ key, shiftKey, altKey }: KeyboardEvent): boolean {
    const { selection } = plot;
    if (altKey) return selection?.nudge(key, true) ?? false;
    // Shift and an arrow always pan, as Shift and a drag do.
    if (!shiftKey && (plot.read(key) || selection?.nudge(key, false))) return true;
    if (key === "Escape") {
      plot.hover();
      return selection?.clear() ?? false;
    }
    const move = MOVES[key];
    if (move) plot.move(move);
    else if (key === "0" || key === "Home") plot.reset();
    else if (key === "Enter") pick();
    else return false;
    return true;
  }

  surface.suggest("tabindex", "0");
  describeKeys(surface);
  // The overlay draws the ring, where neither the page's styles nor its clipping can hide it.
  surface.style("outline-style", "none");
  surface.on("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || !act(event)) return;
    event.preventDefault();
    overlay.showRing(true);
  });
  surface.on("focus", () => {
    const isByKeyboard = canvas.matches(":focus-visible");
    overlay.showRing(isByKeyboard);
    overlay.hint(isByKeyboard ? (plot.selection?.hint ?? HINT) : "", HINT_MS);
  });
  surface.on("blur", () => {
    overlay.showRing(false);
    overlay.hint();
    plot.hover();
  });
}
