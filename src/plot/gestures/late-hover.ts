/** Fetches the code for hovering at its first need, and keeps what the pointer does meanwhile. */
import type { Overlay } from "../../interact/overlay.js";
import type { Spot } from "../../interact/surface.js";
import type { Chart } from "../page/chart.js";
import type { Frame } from "../page/renderer.js";
import type { Hover } from "./hover.js";

type Action = (hover: Hover, frame?: Frame) => void;

export class LateHover {
  private hover?: Hover;
  /** Each with the picture that the pointer was on, which a later gesture may have replaced. */
  private readonly waiting: [Action, Frame?][] = [];

  constructor(
    private readonly chart: Chart,
    private readonly overlay: Overlay,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** It never rejects. After a failure, the next need tries again. */
  async load(): Promise<void> {
    if (this.hover) return;
    const code = await import("./hover.js").catch(this.onFailure);
    const waiting = this.waiting.splice(0);
    if (!code || this.chart.scope.closed) return;
    const hover = (this.hover ??= new code.Hover(this.chart, this.overlay));
    for (const [act, frame] of waiting) act(hover, frame);
    hover.refresh();
  }

  moveTo(spot?: Spot): void {
    const isIdle = !spot && !this.hover && this.waiting.length === 0;
    if (!isIdle) this.whenLoaded((hover, frame) => hover.moveTo(spot, frame));
  }

  click(spot: Spot): void {
    this.whenLoaded((hover, frame) => hover.click(spot, frame));
  }

  refresh(): void {
    this.hover?.refresh();
  }

  private whenLoaded(act: Action): void {
    const { frame } = this.chart.renderer;
    if (this.hover) return act(this.hover, frame);
    this.waiting.push([act, frame]);
    if (this.waiting.length === 1) void this.load();
  }
}
