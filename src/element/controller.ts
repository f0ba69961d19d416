/** Keeps one chart in step with an element, from when it nears the viewport until it is removed. */
import { PlotError, toPlotError, type Warning } from "../core/errors.js";
import { Scope } from "../core/scope.js";
import { LINK } from "../plot/link.js";
import { publicMethodsOf, type Plot } from "../plot/plot.js";
import type { Spec } from "../plot/spec/spec.js";
import { handled } from "../plot/page/backlog.js";
import { Chart } from "../plot/page/chart.js";
import { inAttributeTerms, readOptionsOf, specOf } from "./attributes.js";
import type { LinkGroup } from "./links.js";
import { RemoteFile } from "./remote-file.js";
import type { Shell } from "./shell.js";

interface Host extends HTMLElement {
  spec: unknown;
  panel: unknown;
  data: unknown;
}

const NEAR_VIEWPORT = "300px";
const PASSED_ON = ["hover", "click", "selecting", "select", "view", "progress", "warning"] as const;

export class Controller {
  chart?: Plot;
  /** What `chart` is the public face of. */
  private made?: Chart;
  private group?: LinkGroup;
  private readonly scope = new Scope();
  private readonly file: RemoteFile;
  private isAwake = false;
  private turn = 0;
  private work: Promise<void> = Promise.resolve();
  private lastError?: PlotError;
  /** The warnings of the picture on show. */
  private warnings: readonly Warning[] = [];

  constructor(
    private readonly host: Host,
    private readonly shell: Shell,
  ) {
    this.file = new RemoteFile({
      onProgress: (fraction) => {
        shell.showLoading(fraction);
        if (fraction !== undefined) this.dispatch("progress", { fraction });
      },
      onWarning: (warning) => this.dispatch("warning", warning),
    });
    const observer = new IntersectionObserver(
      (entries) => entries.some(({ isIntersecting }) => isIntersecting) && this.wake(),
      { rootMargin: NEAR_VIEWPORT },
    );
    observer.observe(host);
    const wake = (): void => this.wake();
    addEventListener("beforeprint", wake);
    this.scope.defer(() => {
      observer.disconnect();
      removeEventListener("beforeprint", wake);
    });
    this.refresh();
  }

  /** Changes made in one task are applied together. */
  refresh(): void {
    const turn = ++this.turn;
    const isCurrent = (): boolean => turn === this.turn && !this.scope.closed;
    const attempt = async (): Promise<void> => {
      await Promise.resolve();
      try {
        if (isCurrent()) await this.apply(isCurrent);
      } catch (error) {
        if (!isCurrent()) return;
        this.fail(toPlotError(error));
        throw this.lastError;
      }
    };
    this.work = handled(attempt());
  }

  async settled(): Promise<void> {
    this.wake();
    // A change in the meantime starts newer work, which must be waited for too.
    let awaited: Promise<void>;
    do {
      awaited = this.work;
      await awaited;
    } while (awaited !== this.work);
    if (this.scope.closed) {
      throw new PlotError("destroyed", "The element was removed from the page.");
    }
    await this.chart?.settled();
  }

  destroy(): void {
    this.scope.close();
    this.file.release();
    this.group?.leave(this);
    this.chart?.destroy();
    this.chart = this.made = this.group = undefined;
    this.shell.hasPicture = false;
    this.showWarnings([]);
    this.shell.freeRoom();
    this.shell.clear();
  }

  private wake(): void {
    if (this.isAwake) return;
    this.isAwake = true;
    this.refresh();
  }

  private async apply(isCurrent: () => boolean): Promise<void> {
    const { host, shell } = this;
    const spec = specOf(host, host);
    // The element takes its size even out of sight, so the page does not jump when the plot comes.
    shell.setLook(spec);
    if (!this.isAwake) return;

    const src = host.getAttribute("src");
    spec.data = host.data ?? spec.data;
    const url = spec.data || !src ? undefined : this.urlOf(src);
    const rows = url ? await this.file.tableFor(url, readOptionsOf(host, spec), spec) : spec.data;
    if (!isCurrent()) return;
    if (!url) this.file.release();

    const name = host.getAttribute("link");
    const isLinkable = name && rows instanceof Object && !(LINK in rows);
    const links = isLinkable ? await import("./links.js") : undefined;
    if (!isCurrent()) return;
    const group = links?.groupOf(name!, url ?? rows!);
    const staysInGroup = group !== undefined && group === this.group;
    if (group !== this.group) this.group?.leave(this);
    this.group = group;
    if (!group) spec.data = rows;
    else spec.data = url ? group.joinWithFile(this, rows!, spec) : group.joinWithData(this, rows!);

    // Rows may yet be given as a property.
    const hasRows = [spec, ...[spec.panel].flat()].some((part) => (part as Spec)?.data);
    if (!hasRows && !spec.matrix && typeof spec.x !== "object") return shell.clear();
    // A group that needs more columns makes a new crossfilter, which should not cost a tag its brush.
    const isMoved = staysInGroup && spec.data !== this.made?.scheduler.state?.settings.data;
    const brushed = isMoved && !spec.selection && this.made?.selected;
    const drawn = this.chart ? this.chart.setSpec(spec as Spec) : this.start(spec as Spec);
    if (brushed) this.made!.setSelected(brushed, false);
    await drawn;
    if (!isCurrent()) return;
    shell.hasPicture = true;
    this.showWarnings(this.warnings);
    shell.freeRoom();
    shell.clear();
  }

  private urlOf(src: string): string {
    try {
      return new URL(src, this.host.baseURI).href;
    } catch {
      throw new PlotError("bad-option", `src is "${src}", which is not a URL. Correct it.`);
    }
  }

  private start(spec: Spec): Promise<void> {
    this.made = new Chart(this.shell.plotArea, spec, (warnings) => {
      // The picture may be new because the page's colour scheme is.
      this.shell.setLook();
      this.showWarnings(warnings);
    });
    const chart = (this.chart = publicMethodsOf(this.made));
    for (const event of PASSED_ON) chart.on(event, (detail) => this.dispatch(event, detail));
    chart.on("error", (error) => this.fail(error));
    return chart.settled();
  }

  private showWarnings(ofPicture: readonly Warning[]): void {
    this.warnings = ofPicture;
    this.shell.showWarnings(
      [...this.file.warnings, ...ofPicture].map(({ message }) => inAttributeTerms(message)),
    );
  }

  private fail(error: PlotError): void {
    this.shell.showError(inAttributeTerms(error.message));
    // A chart's failure comes both as an event and as a rejection.
    if (error !== this.lastError) this.dispatch("error", error);
    this.lastError = error;
  }

  /** An "error" that bubbled would reach `window.onerror`, as if nobody had dealt with it. */
  private dispatch(type: string, detail: unknown): void {
    const bubbles = type !== "error";
    this.host.dispatchEvent(new CustomEvent(type, { detail, bubbles, composed: bubbles }));
  }
}
