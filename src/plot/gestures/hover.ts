/** Shows what the pointer or the keys are reading, as an event, a tooltip and marks on the figure. */
import { callbackError, toPlotError } from "../../core/errors.js";
import { isEqual } from "../../core/values.js";
import type { HoverInfo } from "../../interact/events.js";
import { Drawing, Tooltip, type Overlay, type TooltipContent } from "../../interact/overlay.js";
import { panelAt, spotAt, type Spot } from "../../interact/surface.js";
import type { Point } from "../../trellis/figure.js";
import type { Host } from "./host.js";
import type { Cursor } from "../readout/stepping.js";
import { allReaders, loadAllReaders, readoutAt, type Readout } from "../readout/readout.js";

export class Hover {
  /** The place that is being read, and what is there. */
  spot?: Spot;
  readout?: Readout;
  /** Whether the arrows step from value to value, and so do not pan. */
  isReading = false;
  /** Where the keys have led. Unlike a spot, it tells apart rows that lie on one another. */
  private cursor?: Cursor;
  private readonly drawing?: Drawing;
  private readonly tooltip: Tooltip;
  /** A formatter that throws is reported once, and not at every move. */
  private faulty?: unknown;

  /** A host that does not show the picture as it is gives only a `root`, and gets no outlines. */
  constructor(
    protected readonly chart: Host,
    overlay: Overlay | Pick<Overlay, "root">,
  ) {
    if ("add" in overlay) this.drawing = new Drawing(overlay);
    this.tooltip = new Tooltip(overlay.root);
  }

  private get info(): HoverInfo | null {
    return this.readout?.info ?? null;
  }

  /** The pointer takes over from the keys. */
  moveTo(spot?: Spot): void {
    this.isReading = false;
    if (spot ?? this.spot) this.goTo(spot);
  }

  click(spot: Spot): void {
    if (spot !== this.spot) this.goTo(spot);
    this.chart.events.emit("click", this.info);
  }

  readoutAt(spot: Spot): Readout | undefined {
    const { frame } = this.chart.renderer;
    return spot === this.spot ? this.readout : frame && readoutAt(frame, spot.point);
  }

  /** False if the key is left to others. Enter is: it clicks, and reading goes on from there. */
  key(key: string): boolean {
    const wasReading = this.isReading;
    if (key === "Enter" || key === " ") this.isReading = true;
    if (key === "Escape" && wasReading) this.moveTo();
    else if (key === " " && wasReading && this.spot) this.click(this.spot);
    else if (key === " " || (wasReading && /^(Arrow|Page)/.test(key))) void this.step(key);
    else return false;
    return true;
  }

  /** The picture has changed under a pointer at rest. */
  refresh(): void {
    if (!this.spot) return;
    const before = this.info;
    this.show();
    if (!isEqual(before, this.info)) this.chart.events.emit("hover", this.info);
  }

  /** Keys that are pressed while the code loads take their turns once it has. */
  private async step(key: string): Promise<void> {
    const { chart } = this;
    const loaded =
      allReaders ?? (await loadAllReaders().catch((error) => chart.report(toPlotError(error))));
    const numbers = chart.renderer.frame?.numbers;
    if (!loaded || !numbers || !this.isReading) return;
    const panel = this.spot && panelAt(numbers.layout, this.spot.point);
    // After Enter, the first arrow leads on from what it has read.
    const hasRead = key !== " " && this.readout;
    const from = this.cursor ?? (hasRead && loaded.step(numbers, " ", undefined, panel));
    const cursor = loaded.step(numbers, key, from || undefined, panel);
    // With nothing in view to read, the arrows are needed to find something.
    if (cursor) this.goTo(this.spotAt(cursor.point), cursor);
    else this.moveTo();
  }

  private spotAt(point: Point): Spot {
    const { mount, renderer } = this.chart;
    return spotAt(point, mount.canvas as HTMLCanvasElement, renderer.frame!.scene.layout);
  }

  private goTo(spot?: Spot, cursor?: Cursor): void {
    this.spot = spot;
    this.cursor = cursor;
    this.show();
    this.chart.events.emit("hover", this.info);
  }

  protected read(): Readout | undefined {
    const { frame } = this.chart.renderer;
    if (!frame || !this.spot) return undefined;
    if (!this.cursor) return readoutAt(frame, this.spot.point);
    // A gesture's frame may have nothing to read. The cursor then waits for the next.
    const { follow, readoutOf } = allReaders!;
    const cursor = follow(frame.numbers, this.cursor);
    if (!cursor) return undefined;
    this.cursor = cursor;
    this.spot = this.spotAt(cursor.point);
    return readoutOf(frame.scene, cursor.sheet, cursor.hits);
  }

  private show(): void {
    const readout = (this.readout = this.read());
    const content = readout && this.contentOf(readout);
    // The keys have no pointer to show where they are, so they get the outline in any case.
    this.drawing?.show(readout && (content || this.cursor) ? readout.outlines : []);
    const { frame } = this.chart.renderer;
    if (content) this.tooltip.show(content, this.spot!.client, frame!.scene.theme);
    else this.tooltip.hide();
  }

  private contentOf({ info, lines }: Readout): TooltipContent {
    const format = this.chart.scheduler.state?.settings.tooltip ?? true;
    if (typeof format !== "function") return format ? lines : "";
    try {
      return String(format(info) ?? "");
    } catch (error) {
      const isNews = format !== this.faulty;
      this.faulty = format;
      if (isNews) this.chart.report(callbackError("tooltip", error));
      return "";
    }
  }
}
