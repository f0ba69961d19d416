/** Importing this registers `<trellis-plot>`. On a server it does nothing. */
import { PlotError } from "../core/errors.js";
import { handled } from "../plot/page/backlog.js";
import type { Plot } from "../plot/plot.js";
import type { Spec } from "../plot/spec/spec.js";
import { ATTRIBUTES } from "./attributes.js";
import { Controller } from "./controller.js";
import { Shell } from "./shell.js";

export type {} from "./jsx.js";

/** `<trellis-plot>`. Its chart's events come as `CustomEvent`s, with the payload in `detail`. */
export interface TrellisPlotElement extends HTMLElement {
  /** The URL of a file to read. */
  src: string;
  formula: string;
  /** A short name such as "density", or panels as in a spec. */
  panel: string | Spec["panel"];
  /** Any further options; or their JSON. */
  spec: string | Spec | undefined;
  /** Rows to use instead of `src`. */
  data: Spec["data"];
  /** Undefined until the element has rows and is near the viewport. */
  readonly chart: Plot | undefined;
  /** Draws now, wherever the element is, and resolves when the picture is exact. */
  settled(): Promise<void>;
}

const PROPERTIES = ["src", "formula", "panel", "spec", "data"];

/** The class is made in a function, since a server has no `HTMLElement` to extend. */
function elementClass(): CustomElementConstructor {
  return class extends HTMLElement implements TrellisPlotElement {
    static readonly observedAttributes = ATTRIBUTES;
    readonly #shell: Shell;
    #controller?: Controller;
    #given: Partial<Pick<TrellisPlotElement, "panel" | "spec" | "data">> = {};

    constructor() {
      super();
      const root = this.attachShadow({ mode: "open" });
      this.#shell = new Shell(root);
      // The chart's "click" stands in for the browser's, so that listeners hear one.
      root.addEventListener("click", (event) => this.chart && event.stopPropagation());
    }

    get src(): string {
      return this.getAttribute("src") ?? "";
    }
    set src(src: string) {
      this.#reflect("src", src);
    }

    get formula(): string {
      return this.getAttribute("formula") ?? "";
    }
    set formula(formula: string) {
      this.#reflect("formula", formula);
    }

    get panel(): TrellisPlotElement["panel"] {
      return this.#given.panel;
    }
    set panel(panel) {
      this.#set({ panel: panel || undefined });
    }

    get spec(): TrellisPlotElement["spec"] {
      return this.#given.spec;
    }
    set spec(spec) {
      this.#set({ spec: spec || undefined });
    }

    get data(): TrellisPlotElement["data"] {
      return this.#given.data;
    }
    set data(data) {
      this.#set({ data: data || undefined });
    }

    get chart(): Plot | undefined {
      return this.#controller?.chart;
    }

    settled(): Promise<void> {
      const absent = new PlotError("bad-target", "The element is not in a page. Append it first.");
      return handled(this.#controller?.settled() ?? Promise.reject(absent));
    }

    attributeChangedCallback(name: string, before: string | null, value: string | null): void {
      if (name === "panel" || name === "spec") this[name] = value ?? undefined;
      else if (value !== before) this.#controller?.refresh();
      else if (name === "src") this.#controller?.retry();
    }

    connectedCallback(): void {
      // What was set before this class was registered hides its accessors.
      for (const name of PROPERTIES.filter((property) => Object.hasOwn(this, property))) {
        const value: unknown = Reflect.get(this, name);
        Reflect.deleteProperty(this, name);
        Reflect.set(this, name, value);
      }
      this.#controller ??= new Controller(this, this.#shell);
    }

    disconnectedCallback(): void {
      // An element that is only moved is back before this runs, and keeps its picture.
      queueMicrotask(() => {
        if (this.isConnected) return;
        this.#controller?.destroy();
        this.#controller = undefined;
      });
    }

    #reflect(attribute: string, value: string | null | undefined): void {
      if (value) this.setAttribute(attribute, value);
      else this.removeAttribute(attribute);
    }

    #set(changes: Partial<Pick<TrellisPlotElement, "panel" | "spec" | "data">>): void {
      this.#given = { ...this.#given, ...changes };
      this.#controller?.refresh();
    }
  };
}

declare global {
  interface HTMLElementTagNameMap {
    "trellis-plot": TrellisPlotElement;
  }
}

if (typeof customElements !== "undefined" && !customElements.get("trellis-plot")) {
  customElements.define("trellis-plot", elementClass());
}
