/** Keeps one chart in step with an element, from when it nears the viewport until it is removed. */
import { PlotError, toPlotError, type Warning } from "../core/errors.js";
import { Scope } from "../core/scope.js";
import { areSame } from "../core/values.js";
import { LINK } from "../plot/link.js";
import { publicMethodsOf, type Plot } from "../plot/plot.js";
import { keyOfData } from "../plot/spec/input.js";
import { withChanges } from "../plot/spec/settings.js";
import type { Spec, SpecChanges } from "../plot/spec/spec.js";
import { handled } from "../plot/page/backlog.js";
import { Chart } from "../plot/page/chart.js";
import { lookOf, readOptionsOf, specOf } from "./attributes.js";
import type { LinkGroup } from "./links.js";
import { errorInTagTerms, unknownAttributesOf, warningInTagTerms } from "./messages.js";
import { RemoteFile } from "./remote-file.js";
import type { Shell } from "./shell.js";

interface Host extends HTMLElement {
  spec: unknown;
  panel: unknown;
  data: unknown;
}

type Options = Record<string, unknown>;

const NEAR_VIEWPORT = "300px";
const PASSED_ON = ["hover", "click", "selecting", "select", "view", "progress"] as const;
const NO_SOURCE =
  "There is no data to plot. Set the attribute src to a file, or the property data.";

export class Controller {
  chart?: Plot;
  /** What `chart` is the public face of. */
  private made?: Chart;
  private group?: LinkGroup;
  /** What the element last gave the chart as `data`. */
  private rows: unknown;
  private readonly scope = new Scope();
  private readonly file: RemoteFile;
  private isAwake = false;
  private turn = 0;
  private work: Promise<void> = Promise.resolve();
  /** Set while a call of `chart.update` waits for further columns of the file. */
  private fetching?: Promise<unknown>;
  /** The error on show, as it came and in the tag's words. */
  private failure?: { error: PlotError; worded: PlotError };
  /** The warnings of the picture on show. */
  private pictureWarnings: readonly Warning[] = [];
  /** The messages of the attributes and of the file that listeners have heard. */
  private told = new Set<string>();

  constructor(
    private readonly host: Host,
    private readonly shell: Shell,
  ) {
    this.file = new RemoteFile((fraction) => {
      shell.showLoading(fraction);
      if (fraction !== undefined) this.dispatch("progress", { fraction });
    });
    const nearness = new IntersectionObserver(
      (entries) => entries.some(({ isIntersecting }) => isIntersecting) && this.wake(),
      { rootMargin: NEAR_VIEWPORT },
    );
    nearness.observe(host);
    // An element is told only of the attributes that it knows.
    const attributes = new MutationObserver(() => this.showWarnings());
    attributes.observe(host, { attributes: true });
    const wake = (): void => this.wake();
    addEventListener("beforeprint", wake);
    this.scope.defer(() => {
      nearness.disconnect();
      attributes.disconnect();
      removeEventListener("beforeprint", wake);
    });
    shell.watch(this.scope, () => this.refresh());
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
        if (isCurrent()) throw this.fail(error);
      }
    };
    this.work = handled(attempt());
  }

  /** After a failure, fetches the file again. It may have been mended, or the network may have. */
  retry(): void {
    if (!this.failure) return;
    this.file.discard();
    this.refresh();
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
    this.chart = this.made = this.group = this.rows = undefined;
    this.shell.hasPicture = false;
    this.shell.showWarnings([]);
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
    this.showWarnings();
    if (!this.made) shell.setLook(lookOf(host));
    const spec = specOf(host, host);
    // The element takes its size even out of sight, so the page does not jump when the plot comes.
    shell.setLook(spec);
    if (!this.isAwake) return;

    await this.withRows(spec, isCurrent, (data) => {
      const whole = { ...spec, ...shell.fitted(), data } as Spec;
      const hasRows = [whole, ...[whole.panel].flat()].some((part) => part?.data);
      // This is no error, since rows may yet be given as a property.
      if (!hasRows && !spec.matrix && typeof spec.x !== "object") {
        shell.showNotice(NO_SOURCE);
        return undefined;
      }
      return this.made ? this.made.setSpec(whole) : this.start(whole);
    });
  }

  /** Gets the rows that the spec needs, and has `draw` give them to the chart, if it can. */
  private async withRows(
    spec: Options,
    isCurrent: () => boolean,
    draw: (data: unknown) => Promise<void> | undefined,
  ): Promise<void> {
    const { host, shell } = this;
    const src = host.getAttribute("src");
    const given = host.data ?? spec.data;
    const url = given || !src ? undefined : this.urlOf(src);
    const rows = url ? await this.file.tableFor(url, readOptionsOf(host, spec), spec) : given;
    if (!isCurrent()) return;
    if (!url) this.file.release();
    this.showWarnings();

    const name = host.getAttribute("link");
    const isLinkable = name && rows instanceof Object && !(LINK in rows);
    const links = isLinkable ? await import("./links.js") : undefined;
    if (!isCurrent()) return;
    const group = links?.groupOf(name!, url ?? rows!);
    const staysInGroup = group !== undefined && group === this.group;
    if (group !== this.group) this.group?.leave(this);
    this.group = group;
    if (!group) this.rows = rows;
    else this.rows = url ? group.joinWithFile(this, rows!, spec) : group.joinWithData(this, rows!);

    // A group that needs more columns makes a new crossfilter, which should not cost a tag its brush.
    const isMoved = staysInGroup && this.rows !== this.made?.scheduler.state?.settings.data;
    const brushed = isMoved && !spec.selection && this.made?.selected;
    const drawn = draw(this.rows);
    if (!drawn) return;
    if (brushed) this.made!.setSelected(brushed, false);
    await drawn;
    if (!isCurrent()) return;
    this.failure = undefined;
    shell.hasPicture = true;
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
      this.pictureWarnings = warnings;
      this.showWarnings();
    });
    const plain = publicMethodsOf(this.made);
    const inTurn = <Given extends unknown[], Value>(call: (...given: Given) => Promise<Value>) => {
      const attempt = (...given: Given): Promise<Value> =>
        this.fetching ? handled(this.fetching.then(() => attempt(...given))) : call(...given);
      return attempt;
    };
    this.chart = {
      ...plain,
      update: inTurn((changes) => this.update(changes)),
      setSpec: inTurn(plain.setSpec),
      settled: inTurn(plain.settled),
      zoomTo: inTurn(plain.zoomTo),
      append: inTurn(plain.append),
      read: inTurn(plain.read),
      toPNG: inTurn(plain.toPNG),
      toSVG: inTurn(plain.toSVG),
    };
    for (const event of PASSED_ON) plain.on(event, (detail) => this.dispatch(event, detail));
    plain.on("warning", (warning) => this.dispatch("warning", warningInTagTerms(warning)));
    plain.on("error", (error) => this.fail(error));
    return plain.settled();
  }

  /** A program may ask the chart for any column of the file, though only some have been fetched. */
  private update(changes: SpecChanges): Promise<void> {
    const { made, turn } = this;
    if (!made) return handled(this.settled());
    const spec = this.widerSpec(made, changes);
    if (!spec) return made.update(changes);
    const isCurrent = (): boolean => turn === this.turn && !this.scope.closed;
    const updated = this.withRows(spec, isCurrent, (data) =>
      made.update({ ...changes, data } as SpecChanges),
    ).catch((error: unknown) => {
      if (isCurrent()) throw this.fail(error);
    });
    this.fetching = updated.catch(() => undefined).then(() => (this.fetching = undefined));
    return updated;
  }

  /** The spec that the changes make, if it needs more of the file than is held. */
  private widerSpec(made: Chart, changes: SpecChanges): Options | undefined {
    try {
      const { data, ...spec } = withChanges(made.scheduler.state?.settings, changes);
      const showsFile = areSame(keyOfData(data), keyOfData(this.rows));
      return showsFile && this.file.lacksColumns(spec) ? spec : undefined;
    } catch {
      // The chart refuses faulty changes itself.
      return undefined;
    }
  }

  /** Lists all warnings, and announces the new ones that the chart does not announce itself. */
  private showWarnings(): void {
    const own = [...unknownAttributesOf(this.host), ...this.file.warnings.map(warningInTagTerms)];
    const all = [...own, ...this.pictureWarnings.map(warningInTagTerms)];
    this.shell.showWarnings([...new Set(all.map(({ message }) => message))]);
    const fresh = new Map(own.map((warning) => [warning.message, warning]));
    const { told } = this;
    this.told = new Set(fresh.keys());
    for (const [message, warning] of fresh) {
      if (!told.has(message)) this.dispatch("warning", warning);
    }
  }

  /** Shows and announces an error, and gives it in the tag's words. */
  private fail(thrown: unknown): PlotError {
    const error = toPlotError(thrown);
    // A chart's failure comes both as an event and as a rejection.
    const known = this.failure?.error === error ? this.failure.worded : undefined;
    const worded = known ?? errorInTagTerms(error);
    this.failure = { error, worded };
    this.shell.showError(worded.message);
    if (!known) this.dispatch("error", worded);
    return worded;
  }

  /** An "error" that bubbled would reach `window.onerror`, as if nobody had dealt with it. */
  private dispatch(type: string, detail: unknown): void {
    const bubbles = type !== "error";
    this.host.dispatchEvent(new CustomEvent(type, { detail, bubbles, composed: bubbles }));
  }
}
