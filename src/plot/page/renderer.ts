/** Makes one frame at a time, and owns what the frame on the canvas needs. */
import { areSame, isEqual } from "../../core/values.js";
import type { PlotError } from "../../core/errors.js";
import { Job } from "../../core/job.js";
import type { Scope } from "../../core/scope.js";
import { GpuFailure, WrongAnswer } from "../../gl/context.js";
import type { Device } from "../../gl/device.js";
import { UnreadField } from "../../render/canvas/figure.js";
import { pointCount } from "../../render/layers.js";
import { Painter } from "../../render/painter.js";
import type { Scene } from "../../render/scene.js";
import { warnOfFallback } from "../../source/choice.js";
import { THEMES } from "../../trellis/themes.js";
import { Cache, Run, type Entry } from "../stages/cache.js";
import { checkSelection } from "../stages/layers.js";
import { PaintChooser, warnOfCpuPainting } from "../device.js";
import { themeNameOf } from "../spec/page.js";
import { labeller, screenOf, type Mount, type Screen } from "./mount.js";
import { paintNotice } from "./notice.js";
import { prepareReadout } from "../readout/readout.js";
import type { Progress } from "./progress.js";
import { sceneOf } from "../stages/scene.js";
import { moved, runStages, type Numbers } from "../stages/stages.js";
import { isZoomed, looksSame, type State } from "../spec/state.js";

/**
 * - "moved": the last numbers under a new view. It asks nothing of the source.
 * - "draft": freshly aggregated, by short cuts where they are quicker.
 * - "exact".
 */
export type Quality = "moved" | "draft" | "exact";

export interface Frame {
  numbers: Numbers;
  scene: Scene;
  screen: Screen;
  /** A draft that needed no short cut is exact. */
  quality: Quality;
  /** How long the numbers took, in milliseconds. */
  cost: number;
  /** The cache's entries behind the numbers. */
  basis: Set<Entry>;
  /** Set from a change of the rows under a zoom, until an exact frame has found some in view. */
  mayBeEmpty?: boolean;
}

/** One way of making a frame. If the GPU cannot finish it, the next asks less of the GPU. */
interface Attempt {
  quality: Quality;
  /** The device that paints. */
  device?: Device;
  /** The last frame's numbers, if only the view has changed. Fields may then be left unread. */
  earlier?: Numbers;
}

/** A gesture's frame shows only some of a scatter that has more points than this. */
const MOST_DRAFT_POINTS = 50_000;

/** What has gone wrong on a device since its last check. Any failure leaves the device `lost`. */
function failureOf(device: Device | undefined): unknown {
  try {
    return device?.checkErrors("make the picture");
  } catch (failure) {
    return failure;
  }
}

function sourcesOf({ bound }: Numbers): unknown[] {
  return bound.layers.map(({ rows }) => rows?.source);
}

export class Renderer {
  /** The frame on the canvas. */
  frame?: Frame;
  private lastScreen?: Screen;
  /** The device of a frame that was cut short, and may have left unchecked numbers in the cache. */
  private unchecked?: Device;
  private kept = new Set<Entry>();
  private readonly cache = new Cache();
  private readonly painter: Painter;
  private readonly chooser: PaintChooser;
  private readonly label: ReturnType<typeof labeller>;

  constructor(
    private readonly mount: Mount,
    scope: Scope,
  ) {
    this.painter = scope.own(new Painter());
    this.chooser = new PaintChooser(scope);
    this.label = labeller(mount, scope);
    scope.defer(() => {
      this.cache.close();
      this.kept.clear();
      this.frame = undefined;
    });
  }

  /** Whether the element or its screen has changed since the last frame was started. */
  isOutOfShape(state?: State): boolean {
    return this.lastScreen !== undefined && !isEqual(this.lastScreen, this.screenFor(state));
  }

  async render(state: State, quality: Quality, progress: Progress, job: Job): Promise<Frame> {
    const backend = state.settings.backend ?? "auto";
    const screen = (this.lastScreen = this.screenFor(state));
    const device = await this.chooser.deviceFor(backend, job);
    // Fetched while the numbers are worked out. The painter asks again, and reports any failure.
    if (device) import("../../render/webgl/painter.js").catch(() => undefined);

    // A frame on the same device ends with a check of its own.
    if (this.unchecked !== device) failureOf(this.unchecked);
    this.unchecked = device;

    const earlierWarnings = job.warnings.length;
    const last = this.frame?.numbers;
    const isGesture =
      quality !== "exact" && last && looksSame(last.state, { ...state, view: last.state.view });
    let attempt: Attempt = { quality, device, earlier: isGesture ? last : undefined };
    let trouble: GpuFailure | undefined;
    for (;;) {
      try {
        const frame = await this.attempt(state, screen, attempt, progress, job);
        this.unchecked = undefined;
        if (trouble instanceof WrongAnswer) warnOfCpuPainting(job, trouble.trouble);
        else if (trouble) warnOfFallback(job, trouble.trouble);
        return frame;
      } catch (thrown) {
        job.throwIfCancelled();
        // Spoilt numbers can make any stage fail, or warn, before the frame reaches its check.
        const failure = failureOf(attempt.device);
        const error = thrown instanceof GpuFailure ? thrown : (failure ?? thrown);
        const isGpuAtFault = error instanceof GpuFailure && attempt.device !== undefined;
        if (!isGpuAtFault && !(error instanceof UnreadField)) throw error;
        if (error instanceof WrongAnswer && backend === "gpu") throw error;
        if (isGpuAtFault) trouble = error;
        job.warnings.splice(earlierWarnings);
        // The next attempt reads its fields, and the last numbers cannot be moved without theirs.
        const isUnmovable = quality === "moved" && last!.processed.some((layer) => layer.isUnread);
        attempt = {
          quality: isUnmovable ? "draft" : quality,
          device: trouble ? undefined : device,
        };
      }
    }
  }

  private async attempt(
    state: State,
    screen: Screen,
    { quality, device, earlier }: Attempt,
    progress: Progress,
    job: Job,
  ): Promise<Frame> {
    const run = new Run(this.cache, job);
    const start = performance.now();
    const last = quality === "moved" ? this.frame! : undefined;
    const draft = quality === "draft";
    const numbers = last
      ? moved(last.numbers, state, screen)
      : await runStages(state, run, {
          size: screen,
          draft,
          device,
          earlier,
          onStep: progress.step,
        });
    const cost = performance.now() - start;
    checkSelection(state, numbers.bound.layers);
    if (this.mount.box) await prepareReadout(numbers);
    const basis = last?.basis ?? new Set(run.used);

    const { scene: usual, mayBeEmpty } = await this.sceneFor(numbers, run);
    const scene = (await this.mount.adaptScene?.(usual, numbers)) ?? usual;
    const isThinned = quality !== "exact" && pointCount(scene) > MOST_DRAFT_POINTS;
    const isRough = numbers.approximate || isThinned;
    const { pixelRatio } = screen;
    const options = { pixelRatio, device, job, draft: isRough };
    const milliseconds = await this.painter.paint(this.mount.canvas, scene, options);
    job.throwIfCancelled();
    // The CPU paints only some of a large scatter in a draft, which would flatter it.
    this.chooser.record(scene, pixelRatio, device, isThinned ? undefined : milliseconds);

    this.mount.show(screen);
    this.label(scene.description);
    this.kept = new Set([...basis, ...run.used]);
    this.discardUnused();
    const fresh = isRough ? "draft" : "exact";
    const reached = last ? "moved" : fresh;
    return (this.frame = { numbers, scene, screen, quality: reached, cost, basis, mayBeEmpty });
  }

  /** Only a zoom that has outlasted its rows is checked for being empty, since that can take a scan. */
  private async sceneFor(numbers: Numbers, run: Run): Promise<Pick<Frame, "scene" | "mayBeEmpty">> {
    const scene = await sceneOf(numbers, run);
    const last = this.frame;
    if (!last || !isZoomed(numbers.state.view)) return { scene };
    if (!last.mayBeEmpty && areSame(sourcesOf(last.numbers), sourcesOf(numbers))) return { scene };
    // The picture is right without the notice, so a failed fetch is no error.
    const code = await import("./empty-view.js").catch(() => undefined);
    return code?.withEmptyViews(scene, numbers, last, run) ?? { scene };
  }

  /** Frees what failed or overtaken work left in the cache. */
  discardUnused(): void {
    this.cache.keepOnly(this.kept);
  }

  /** Builds what makes later views quick. It is only a help, so a failure can wait for a frame. */
  prepare(): Job {
    const job = new Job();
    const members = this.frame?.numbers.bound.layers.flatMap((layer) => layer.members) ?? [];
    const { settings, linked, view } = this.frame?.numbers.state ?? {};
    // A dashboard has many charts, and most are only ever filtered. What zooms need would be large.
    const expectsZoom = !linked || isZoomed(view);
    const prepareAll = async (): Promise<void> => {
      for (const { rowSet } of members) {
        await rowSet.prepare?.(job, settings?.backend ?? "auto", expectsZoom);
      }
    };
    prepareAll().catch(() => undefined);
    return job;
  }

  /** Writes an error on the canvas, unless there is a picture to keep. */
  explain(error: PlotError, state?: State): void {
    if (this.frame) return;
    const screen = this.screenFor(state);
    const theme = THEMES[themeNameOf(state?.settings ?? {}, screen)];
    paintNotice(this.mount, error.message, { ...screen, theme });
    this.mount.show(screen);
    this.label({ name: "The plot could not be drawn", summary: error.message });
  }

  private screenFor(state?: State): Screen {
    const settings = state?.settings ?? {};
    return this.mount.screen?.(settings) ?? screenOf(this.mount, settings, this.frame?.screen);
  }
}
