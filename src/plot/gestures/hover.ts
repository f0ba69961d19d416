/** Shows what lies under the pointer as an event, a tooltip and marks on the figure. */
import { callbackError } from "../../core/errors.js";
import { isEqual } from "../../core/values.js";
import type { HoverInfo } from "../../interact/events.js";
import { Drawing, Tooltip, type Overlay, type TooltipContent } from "../../interact/overlay.js";
import type { Spot } from "../../interact/surface.js";
import type { Host } from "./host.js";
import { readoutAt, type Readout } from "./readout.js";

export class Hover {
  /** What is pointed at. */
  private info: HoverInfo | null = null;
  private spot?: Spot;
  private readonly drawing: Drawing;
  private readonly tooltip: Tooltip;
  /** A formatter that throws is reported once, and not at every move. */
  private faulty?: unknown;

  constructor(
    private readonly chart: Host,
    overlay: Overlay,
  ) {
    this.drawing = new Drawing(overlay);
    this.tooltip = new Tooltip(overlay.root);
  }

  moveTo(spot?: Spot): void {
    if (!spot && !this.spot) return;
    this.spot = spot;
    this.show();
    this.chart.events.emit("hover", this.info);
  }

  click(spot: Spot): void {
    this.moveTo(spot);
    this.chart.events.emit("click", this.info);
  }

  /** The picture has changed under a pointer at rest. */
  refresh(): void {
    if (!this.spot) return;
    const before = this.info;
    this.show();
    if (!isEqual(before, this.info)) this.chart.events.emit("hover", this.info);
  }

  private show(): void {
    const { frame } = this.chart.renderer;
    const { spot, tooltip } = this;
    const readout = spot && frame && readoutAt(frame, spot.point);
    const content = readout && this.contentOf(readout);
    this.info = readout?.info ?? null;
    this.drawing.show(content ? readout.outlines : []);
    if (content) tooltip.show(content, spot!.client, frame!.scene.theme);
    else tooltip.hide();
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
