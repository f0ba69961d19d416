/** The element's shadow tree: a place for the plot, and for progress, errors and warnings. */
import { areSame } from "../core/values.js";
import { schemeAt } from "../plot/page/scheme.js";
import { givenSizeOf } from "../plot/spec/page.js";
import type { Spec } from "../plot/spec/spec.js";
import { FONT_FAMILY } from "../trellis/text.js";
import { THEMES } from "../trellis/themes.js";

interface Look {
  theme?: unknown;
  width?: unknown;
  height?: unknown;
}

const ERROR_COLORS = { light: "#b42331", dark: "#ff9aa2" };
const WARNING_COLOR = "#d99a1c";

/** `all: initial` keeps out what the page's styles would pass down. */
const STYLES = `
  :host([hidden]) { display: none }
  .frame {
    all: initial; display: flex; flex-direction: column; position: relative; height: 100%; direction: ltr;
    visibility: inherit; font: 13px/1.45 ${FONT_FAMILY}; background: var(--background);
  }
  .plot { min-height: 0 }
  .warnings { flex: none; max-height: min(5.5em, 30%); overflow: auto; font-size: 12px; color: var(--muted) }
  .warnings div {
    margin: 4px 12px; padding-left: 8px; border-left: 3px solid ${WARNING_COLOR}; overflow-wrap: anywhere;
  }
  .message {
    position: absolute; inset: 0; display: grid; place-content: center; justify-items: center;
    gap: 10px; padding: 16px; overflow: auto; background: var(--background); color: var(--muted);
  }
  .message[hidden], .bar[hidden] { display: none }
  .message.over { inset: 0 0 auto; max-height: 50%; padding: 8px 16px; box-shadow: 0 1px var(--line) }
  .message[role="alert"] { color: var(--error) }
  .words { max-width: 64ch; white-space: pre-wrap; overflow-wrap: anywhere }
  .bar { width: 160px; height: 3px; border-radius: 2px; overflow: hidden; background: var(--line) }
  .done { height: 100%; background: var(--mark) }
`;

/** A figure whose height is given keeps it, for its exports too, and is shown smaller instead. */
function shrunkToFit(height: number): string {
  return `
    flex: none; height: ${height}px; margin-bottom: calc(var(--taken, 0) * -1px);
    transform-origin: top; scale: calc(1 - var(--taken, 0) / ${height})`;
}

/** The look may be faulty, since the chart has yet to check it. */
function hostStyles(look: Look, host: Element): string {
  const isAuto = look.theme === "auto";
  const isDark = (isAuto ? schemeAt(host) : look.theme) === "dark";
  const themeName = isDark ? "dark" : "light";
  const { width, height } = givenSizeOf(look as Spec);
  const { background, muted, strip, mark } = THEMES[themeName];
  const size = (length: unknown, otherwise: string): string =>
    Number.isFinite(length) ? `${length}px` : otherwise;
  return `
    :host {
      display: block; width: ${size(width, "auto")}; min-width: ${width ? 0 : "min(240px, 100%)"};
      height: ${size(height, "clamp(320px, 75vw, 480px)")};
    }
    .frame {
      --background: ${background}; --muted: ${muted}; --line: ${strip}; --mark: ${mark};
      --error: ${ERROR_COLORS[themeName]};
    }
    div.frame { color-scheme: ${isAuto ? "inherit" : "normal"} }
    .plot { ${Number.isFinite(height) ? shrunkToFit(height as number) : "height: 100%"} }`;
}

function addDiv(parent: ParentNode, className: string): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement("div"), { className }));
}

export class Shell {
  readonly plotArea: HTMLElement;
  /** While it is true, a message lies over the picture's top, and not in its place. */
  hasPicture = false;
  private readonly sheet = new CSSStyleSheet();
  private css = "";
  private look: Look = {};
  private readonly warnings: HTMLElement;
  private readonly message: HTMLElement;
  private readonly words: HTMLElement;
  private readonly bar: HTMLElement;
  private readonly done: HTMLElement;

  constructor(private readonly root: ShadowRoot) {
    // Unlike a style element, a constructed sheet passes a strict Content Security Policy.
    root.adoptedStyleSheets = [this.sheet];
    const frame = addDiv(root, "frame");
    this.plotArea = addDiv(frame, "plot");
    this.warnings = addDiv(frame, "warnings");
    this.warnings.role = "group";
    this.warnings.ariaLive = "polite";
    this.warnings.ariaLabel = "Warnings";
    this.warnings.part.add("warnings");
    new ResizeObserver(() => this.noteRoom()).observe(this.warnings);
    this.message = addDiv(frame, "message");
    this.words = addDiv(this.message, "words");
    this.bar = addDiv(this.message, "bar");
    this.done = addDiv(this.bar, "done");
    this.setLook({});
    this.clear();
  }

  /** With no argument, it looks afresh at the page's colour scheme. */
  setLook(look = this.look): void {
    this.look = look;
    const css = hostStyles(look, this.root.host) + STYLES;
    if (css !== this.css) this.sheet.replaceSync((this.css = css));
  }

  showLoading(fraction = 0): void {
    this.show("status", "Loading…");
    this.done.style.width = `${Math.round(100 * fraction)}%`;
  }

  showError(message: string): void {
    this.show("alert", message);
  }

  /**
   * Lists warnings under the figure. They keep the room that they have taken until `freeRoom`: a
   * warning may depend on the figure's size, and would otherwise come and go for ever.
   */
  showWarnings(messages: string[]): void {
    const { warnings } = this;
    const shown = Array.from(warnings.children, (line) => line.textContent);
    // A screen reader would repeat words that are set again.
    if (areSame(shown, messages)) return;
    warnings.style.minHeight = `${warnings.offsetHeight}px`;
    warnings.replaceChildren();
    for (const message of messages) addDiv(warnings, "").textContent = message;
    // A long list scrolls, which must work from the keyboard too.
    if (warnings.scrollHeight > warnings.clientHeight) warnings.tabIndex = 0;
    else warnings.removeAttribute("tabindex");
    this.noteRoom();
  }

  freeRoom(): void {
    this.warnings.style.minHeight = "";
    this.noteRoom();
  }

  clear(): void {
    this.message.hidden = true;
    this.words.textContent = "";
  }

  private noteRoom(): void {
    this.plotArea.style.setProperty("--taken", String(this.warnings.offsetHeight));
  }

  private show(role: "status" | "alert", words: string): void {
    this.message.setAttribute("role", role);
    this.message.classList.toggle("over", this.hasPicture);
    this.message.hidden = false;
    this.bar.hidden = role === "alert";
    // The words are set only once, or a screen reader would repeat them with each step of the bar.
    if (this.words.textContent !== words) this.words.textContent = words;
  }
}
