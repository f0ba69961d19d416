/**
 * A chart that draws off screen for a map. The map's camera gives it its size and view, and each of
 * its pictures goes to the map with its own corners, so a picture that lags is still in its place.
 */
import { PlotError, toPlotError } from "../core/errors.js";
import { isEqual, isPlainObject } from "../core/values.js";
import { handled } from "../plot/page/backlog.js";
import { Chart } from "../plot/page/chart.js";
import type { Screen } from "../plot/page/mount.js";
import type { PanelFrame } from "../plot/page/panels.js";
import type { Frame } from "../plot/page/renderer.js";
import { PREFERS_DARK, schemeAt } from "../plot/page/scheme.js";
import { loadAllReaders } from "../plot/readout/readout.js";
import { settingsOf, type Settings } from "../plot/spec/settings.js";
import type { Spec, SpecChanges } from "../plot/spec/spec.js";
import { zoomed } from "../plot/spec/state.js";
import { limitsOf } from "../plot/stages/limits.js";
import { AXES } from "../scale/axis.js";
import { scaledBox } from "../trellis/figure.js";
import { bareScene, bareSettings, centerOf } from "./figure.js";
import { KeyControl } from "./key.js";
import { listen, PictureLayer } from "./layer.js";
import type { LngLat, MapLibreMap } from "./map.js";
import { watchPointer } from "./pointer.js";
import { cornersOf, sizeOf, windowOf, type Window } from "./world.js";

export class MapChart {
  readonly chart: Chart;
  private readonly layer: PictureLayer;
  private readonly keyControl: KeyControl;
  private readonly refreshHover: () => void;
  /** The spec's own `key`. The chart's settings have none, since its picture is all panel. */
  private key: Settings["key"];
  private keyPainted = Promise.resolve();
  private screen: Window["screen"];
  /** The centre of the plane in which the chart's view was worked out. */
  private center?: LngLat;

  constructor(
    private readonly map: MapLibreMap,
    spec: Spec,
    beforeId?: string,
  ) {
    this.screen = { ...sizeOf(map), pixelRatio: map.getPixelRatio() };
    this.chart = new Chart(new OffscreenCanvas(1, 1), spec, () => this.onFrame(), {
      screen: (settings) => this.screenFor(settings),
      adaptSpec: (wanted) => this.adapt(wanted),
      adaptScene: async (scene, numbers) => {
        await loadAllReaders();
        return bareScene(scene, numbers);
      },
    });
    const { scope } = this.chart;
    this.layer = new PictureLayer(map, beforeId, scope);
    this.keyControl = new KeyControl(map, scope);
    this.refreshHover = watchPointer(map, this.chart);
    listen(map, scope, "move", (event) => this.follow(event.originalEvent !== undefined));
    listen(map, scope, "remove", () => this.chart.destroy());
    this.watchPlace(beforeId);
    this.watchScheme();
  }

  /** A spec's first frame finds its plane. Only then can the map's view be asked for, and awaited. */
  whenShown(work: Promise<void>): Promise<void> {
    const finish = async (): Promise<void> => {
      await work;
      await this.chart.settled();
      // A change of `key` alone makes no frame.
      const { frame } = this.chart.renderer;
      if (frame) this.showKey(frame);
      await this.keyPainted;
    };
    return handled(finish());
  }

  update(changes: SpecChanges): Promise<void> {
    const setsKey = (given: SpecChanges) =>
      given.key !== undefined || given["key.space"] !== undefined;
    const keepsKey = this.key && isPlainObject(changes) && !setsKey(changes);
    return this.whenShown(this.chart.update(keepsKey ? { ...changes, key: this.key } : changes));
  }

  /** Moves the map, which the chart then follows. The limits are in the plane's kilometres. */
  async zoomTo(limits: Parameters<typeof zoomed>[1]): Promise<void> {
    if (!this.chart.renderer.frame) await this.chart.settled();
    const { numbers } = this.chart.renderer.frame!;
    const state = zoomed(numbers.state, limits);
    const [x, y] = AXES.map((axis) => limitsOf(axis, numbers.bound, numbers.split, state).whole);
    const corners = cornersOf({ x: x.inAxisUnits, y: y.inAxisUnits }, centerOf(numbers));
    this.map.fitBounds([corners[3], corners[1]], { animate: false });
    await this.chart.settled();
  }

  /** In the pixels of the map's canvas, since the chart's own is never seen. */
  panels(): PanelFrame[] {
    const { map } = this;
    return this.chart.panels().map(({ conditions }) => ({
      conditions,
      box: { x: 0, y: 0, left: 0, top: 0, ...sizeOf(map) },
      toPixels(longitude, latitude) {
        const place: [number, number] = [Number(longitude), Number(latitude)];
        if (!Number.isFinite(place[0]) || !(Math.abs(place[1]) < 90)) return [NaN, NaN];
        // Of the copies of a place, the one that is nearest to the map's centre is wanted.
        const turns = Math.round((map.getCenter().lng - place[0]) / 360);
        if (map.getRenderWorldCopies()) place[0] += 360 * turns;
        const { x, y } = map.project(place);
        return [x, y];
      },
      toData(left, top) {
        if (!Number.isFinite(left + top)) return [NaN, NaN];
        const { lng, lat } = map.unproject([left, top]);
        return [lng - 360 * Math.round(lng / 360), lat];
      },
    }));
  }

  private adapt(spec: unknown): Settings {
    const settings = settingsOf(spec);
    const bare = bareSettings(settings);
    this.key = settings.key;
    return bare;
  }

  private screenFor({ theme }: Settings): Screen {
    const scheme = theme === "auto" ? schemeAt(this.map.getContainer()) : undefined;
    return { ...this.screen, scheme };
  }

  /** Asks for the picture that the map needs now, unless that has been asked for. */
  private follow(isUsers = false): void {
    const { chart } = this;
    const numbers = chart.renderer.frame?.numbers;
    const coords = chart.scheduler.state?.settings.coords;
    // Limits mean nothing in a plane that is still to be settled. Its first frame comes back here.
    if (!numbers || !coords || !isEqual(coords, numbers.state.settings.coords)) return;

    const { center, limits, screen } = windowOf(this.map, centerOf(numbers));
    if (!isEqual(center, centerOf(numbers))) void this.update({ "coords.center": center });
    this.center = center;
    const { state } = chart.scheduler;
    const { view } = zoomed(state!, limits);
    if (isEqual([view, screen], [state!.view, this.screen])) return;
    this.screen = screen;
    void (isUsers ? chart.showView(view) : chart.zoomTo(limits));
  }

  private onFrame(): void {
    const frame = this.chart.renderer.frame!;
    const { numbers, screen } = frame;
    // The first frame of a new plane has only found that plane, and shows other ground than the map.
    if (numbers.state.view.x && isEqual(centerOf(numbers), this.center)) {
      const [{ xlim, ylim }] = numbers.viewports;
      const box = scaledBox(numbers.layout.panels[0], screen.pixelRatio);
      const corners = cornersOf({ x: xlim, y: ylim }, centerOf(numbers));
      this.layer.show(this.chart.mount.canvas, box, corners);
      this.showKey(frame);
      this.refreshHover();
    }
    this.follow();
  }

  private showKey(frame: Frame): void {
    const painting = this.keyControl.show(frame, this.key);
    this.keyPainted = painting.catch((error) => this.chart.report(toPlotError(error)));
  }

  /** A page may add its labels after the style has loaded, so their absence is told only at rest. */
  private watchPlace(beforeId: string | undefined): void {
    let isTold = false;
    listen(this.map, this.chart.scope, "idle", () => {
      const isNews = this.layer.isOutOfPlace && !isTold;
      isTold = this.layer.isOutOfPlace;
      if (!isNews) return;
      const cause = `The map's style has no layer "${beforeId}", so the plot lies on top.`;
      this.chart.report(new PlotError("bad-option", `${cause} Give beforeId the id of a layer.`));
    });
  }

  private watchScheme(): void {
    const query = this.map.getContainer().ownerDocument.defaultView!.matchMedia(PREFERS_DARK);
    // Waiting for a chart makes it look at its screen again.
    const listener = (): void => void this.chart.settled();
    query.addEventListener("change", listener);
    this.chart.scope.defer(() => query.removeEventListener("change", listener));
  }
}
