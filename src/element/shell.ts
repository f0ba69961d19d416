/** The element's shadow tree: a place for the plot, and for progress, errors and warnings. */
import { isOnPaper, type Length } from "../core/lengths.js";
import type { Scope } from "../core/scope.js";
import { areSame } from "../core/values.js";
import { PREFERS_DARK, SCHEME_TRANSITION, schemeAt } from "../plot/page/scheme.js";
import { givenSizeOf, themeNameOf } from "../plot/spec/page.js";
import type { Spec } from "../plot/spec/spec.js";
import { DEFAULT_SIZE } from "../plot/stages/framing.js";
import { parseColor } from "../scale/color.js";
import { FONT_FAMILY } from "../trellis/text.js";
import { THEMES } from "../trellis/themes.js";

/** These options may be faulty, since the chart has yet to check them. */
type Look = Partial<Record<"theme" | "background" | "width" | "height", unknown>>;

const ERROR_COLORS = { light: "#b42331", dark: "#ff9aa2" };
const WARNING_COLOR = "#d99a1c";
const USUAL_HEIGHT = "clamp(320px, 75vw, 480px)";

/** A length that only the page can work out. It sizes the element, and the figure follows. */
const PAGE_LENGTH = /^(auto|\d*\.?\d+(%|r?em|ch|[sld]?v(w|h|min|max)))$/;

const isPageLength = (length: unknown) => typeof length === "string" && PAGE_LENGTH.test(length);

/**
 * Only the strut is in the flow. It asks for the element's size, yet can be squeezed to nothing, so
 * neither a figure nor a long message can widen a flex or grid parent. `all: initial` keeps out what
 * the page's styles would pass down.
 */
const STYLES = `
  :host {
    display: block; min-width: 0;
    max-width: 100%; max-width: -moz-available; max-width: -webkit-fill-available; max-width: stretch;
  }
  :host([hidden]) { display: none }
  .room { position: relative; height: 100% }
  .strut { display: grid; max-height: 100%; overflow: hidden }
  .frame {
    all: initial; position: absolute; inset: 0; display: flex; flex-direction: column; direction: ltr;
    visibility: inherit; font: 13px/1.45 ${FONT_FAMILY}; transition: ${SCHEME_TRANSITION};
  }
  .stage { flex: 1; min-height: 0; position: relative; overflow: clip }
  .plot { height: 100%; transform-origin: top left }
  .warnings { flex: none; max-height: min(8.5em, 30%); overflow: auto; font-size: 12px; color: var(--muted) }
  .warnings div {
    margin: 6px 12px; padding-left: 8px; border-left: 3px solid ${WARNING_COLOR}; overflow-wrap: anywhere;
  }
  .message {
    position: absolute; inset: 0; display: grid; place-content: safe center; justify-items: center;
    gap: 10px; padding: 16px; overflow: auto; background: var(--paper); color: var(--muted);
    box-shadow: inset 0 0 0 1px var(--line);
  }
  .message[hidden], .bar[hidden] { display: none }
  .message.over { inset: 0 0 auto; max-height: 50%; padding: 8px 16px }
  .message[role="alert"] { color: var(--error) }
  .words { max-width: 64ch; white-space: pre-wrap; overflow-wrap: anywhere }
  span { white-space: nowrap }
  .excerpt { justify-self: stretch; overflow: auto; white-space: pre; font: 12px/1.3 ui-monospace, monospace }
  .excerpt:empty { display: none }
  .bar { width: 160px; max-width: 100%; height: 3px; border-radius: 2px; overflow: hidden; background: var(--line) }
  .done { height: 100%; background: var(--mark) }
`;

function sizeStyles(look: Look): string {
  const { width, height } = givenSizeOf(look as Spec);
  const inCss = (given: unknown, pixels?: number) =>
    isPageLength(given) ? (given as string) : pixels && `${pixels}px`;
  const [wide, high] = [inCss(look.width, width), inCss(look.height, height)];
  // A figure for paper keeps its shape where it has to be shown smaller.
  const keepsShape = width && height && isOnPaper(look.width as Length);
  return `
    :host {
      width: ${wide && wide !== "auto" ? `min(${wide}, 100%)` : "auto"};
      height: ${keepsShape ? "auto" : high || USUAL_HEIGHT};
    }
    .strut { grid-template-columns: minmax(0, ${width || DEFAULT_SIZE.width}px) }
    .strut div { ${keepsShape ? `aspect-ratio: ${width} / ${height}` : `height: ${USUAL_HEIGHT}`} }`;
}

function colorOf(background: unknown): string | undefined {
  try {
    const [red, green, blue, alpha] = parseColor(background as string);
    return `rgba(${red}, ${green}, ${blue}, ${alpha / 255})`;
  } catch {
    return undefined;
  }
}

function colorStyles(look: Look, host: Element): string {
  const background = look.background === undefined ? undefined : colorOf(look.background);
  const theme = (["light", "dark", "auto"] as const).find((name) => name === look.theme);
  const scheme = theme === "auto" ? schemeAt(host) : undefined;
  const name = themeNameOf({ theme, background }, { ...DEFAULT_SIZE, scheme });
  const { background: paper, muted, strip, mark } = THEMES[name];
  return `
    .frame {
      --paper: ${paper}; --muted: ${muted}; --line: ${strip}; --mark: ${mark};
      --error: ${ERROR_COLORS[name]}; background: ${background ?? paper};
      color-scheme: ${theme === "auto" ? "inherit" : "normal"};
    }
    .warnings, .message { color-scheme: ${name} }`;
}

function addDiv(parent: ParentNode, className: string): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement("div"), { className }));
}

/** A line must not break at the hyphen of a name such as `date-order`. */
function setWords(element: HTMLElement, text: string): void {
  const parts = text.split(/(?<= )([a-z]{1,8}-[a-z]{1,8})\b/).map((part, i) => {
    const isName = i % 2 === 1;
    return isName ? Object.assign(document.createElement("span"), { textContent: part }) : part;
  });
  element.replaceChildren(...parts);
}

export class Shell {
  readonly plotArea: HTMLElement;
  /** While it is true, a message lies over the picture's top, and not in its place. */
  hasPicture = false;
  private readonly sheet = new CSSStyleSheet();
  private css = "";
  private look: Look = {};
  /** Whether the figure was last given less than its width. */
  private isNarrowed = false;
  private readonly frame: HTMLElement;
  private readonly stage: HTMLElement;
  private readonly warnings: HTMLElement;
  private readonly message: HTMLElement;
  private readonly words: HTMLElement;
  private readonly excerpt: HTMLElement;
  private readonly bar: HTMLElement;
  private readonly done: HTMLElement;

  constructor(private readonly root: ShadowRoot) {
    // Unlike a style element, a constructed sheet passes a strict Content Security Policy.
    root.adoptedStyleSheets = [this.sheet];
    const room = addDiv(root, "room");
    addDiv(addDiv(room, "strut"), "");
    this.frame = addDiv(room, "frame");
    this.stage = addDiv(this.frame, "stage");
    this.plotArea = addDiv(this.stage, "plot");
    this.message = addDiv(this.stage, "message");
    this.words = addDiv(this.message, "words");
    this.excerpt = addDiv(this.message, "excerpt");
    this.bar = addDiv(this.message, "bar");
    this.done = addDiv(this.bar, "done");
    this.warnings = addDiv(this.frame, "warnings");
    this.warnings.role = "group";
    this.warnings.ariaLive = "polite";
    this.warnings.ariaLabel = "Warnings";
    this.warnings.part.add("warnings");
    this.setLook({});
    this.clear();
  }

  /** Follows the page's room and colour scheme. `onRefit` is called when `fitted` would change. */
  watch(scope: Scope, onRefit: () => void): void {
    const observer = new ResizeObserver(() => {
      this.shrinkToFit();
      if (this.isNarrowed !== this.isTooNarrow()) onRefit();
    });
    observer.observe(this.stage);
    scope.defer(() => observer.disconnect());

    const recolor = (): void => this.setLook(this.look);
    const sources = { change: matchMedia(PREFERS_DARK), transitionend: this.frame };
    for (const [event, source] of Object.entries(sources)) {
      source.addEventListener(event, recolor);
      scope.defer(() => source.removeEventListener(event, recolor));
    }
  }

  setLook({ theme, background, width, height }: Look): void {
    const look = (this.look = { theme, background, width, height });
    const css = STYLES + sizeStyles(look) + colorStyles(look, this.root.host);
    if (css === this.css) return;
    this.sheet.replaceSync((this.css = css));
    this.shrinkToFit();
  }

  /** The size for the chart's spec. A side that is left out follows the element. */
  fitted(): Pick<Look, "width" | "height"> {
    const { width, height } = this.look;
    this.isNarrowed = this.isTooNarrow();
    return {
      width: this.isNarrowed || isPageLength(width) ? undefined : width,
      height: isPageLength(height) ? undefined : height,
    };
  }

  showLoading(fraction = 0): void {
    this.show("status", "Loading…");
    this.bar.hidden = false;
    this.done.style.width = `${Math.round(100 * fraction)}%`;
  }

  showNotice(message: string): void {
    this.show("status", message);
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
    for (const message of messages) setWords(addDiv(warnings, ""), message);
    // A long list scrolls, which must work from the keyboard too.
    if (warnings.scrollHeight > warnings.clientHeight) warnings.tabIndex = 0;
    else warnings.removeAttribute("tabindex");
    this.shrinkToFit();
  }

  freeRoom(): void {
    this.warnings.style.minHeight = "";
    this.shrinkToFit();
  }

  clear(): void {
    this.message.hidden = true;
    this.words.textContent = this.excerpt.textContent = "";
  }

  /** A width in pixels gives way, since a figure that is laid out afresh keeps its text readable. */
  private isTooNarrow(): boolean {
    const { width = 0 } = givenSizeOf(this.look as Spec);
    const room = this.stage.clientWidth;
    return room > 0 && room < width && !isOnPaper(this.look.width as Length);
  }

  /** Any other size that is given is kept, for exports too, and the figure is shown smaller. */
  private shrinkToFit(): void {
    const { width, height } = givenSizeOf(this.look as Spec);
    const { clientWidth, clientHeight } = this.stage;
    const wide = width && !this.isTooNarrow() ? Math.round(width) : clientWidth;
    const high = height ? Math.round(height) : clientHeight;
    const scale = Math.min(1, clientWidth / wide, clientHeight / high) || 1;
    const left = (clientWidth - scale * wide) / 2;
    this.plotArea.style.transform = scale < 1 ? `translateX(${left}px) scale(${scale})` : "";
  }

  private show(role: "status" | "alert", text: string): void {
    this.message.setAttribute("role", role);
    this.message.classList.toggle("over", this.hasPicture);
    this.message.hidden = false;
    this.bar.hidden = true;
    // A formula's error ends in lines that point at the fault, and only line up in a fixed font.
    const [words, ...lines] = text.split("\n");
    // The words are set only once, or a screen reader would repeat them with each step of the bar.
    if (this.words.textContent !== words) setWords(this.words, words);
    this.excerpt.textContent = lines.join("\n");
  }
}
