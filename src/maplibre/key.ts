/** A plot's keys as a control in a corner of the map, where they neither turn nor tilt. */
import { Job } from "../core/job.js";
import type { Scope } from "../core/scope.js";
import type { Frame } from "../plot/page/renderer.js";
import type { Settings } from "../plot/spec/settings.js";
import { frameFigure } from "../plot/stages/framing.js";
import { keyOf } from "../plot/stages/scene.js";
import { Painter } from "../render/painter.js";
import type { Scene } from "../render/scene.js";
import { scaledBox, type Box, type Size } from "../trellis/figure.js";
import { isHorizontal } from "../trellis/keys.js";
import { copyPart } from "./layer.js";
import type { MapControl, MapCorner, MapLibreMap } from "./map.js";

const CORNERS = {
  bottom: "bottom-left",
  top: "top-left",
  left: "top-left",
  right: "bottom-right",
} satisfies Record<string, MapCorner>;

type Space = keyof typeof CORNERS;

const PADDING = 10;

/** The keys are cut out of a figure whose panel is empty. Its size sets the length of their bars. */
function sizeFor(space: Space): Size {
  return isHorizontal(space) ? { width: 240, height: 280 } : { width: 400, height: 190 };
}

function sceneOfKeys({ numbers, scene }: Frame, space: Space): Scene {
  const { bound, split, state } = numbers;
  const settings = { ...state.settings, key: { space }, margin: PADDING };
  // Without its plane the panel may take any shape, so the keys keep theirs as the map moves.
  const unplaced = { ...bound, plane: undefined, planeStage: undefined };
  const { layout, keys } = frameFigure(unplaced, split, { ...state, settings }, sizeFor(space));
  return {
    layout,
    theme: { ...scene.theme, ground: undefined },
    marks: [[]],
    palette: scene.palette,
    keys: keys.map((key) => keyOf(key, scene.marks, numbers)),
    grid: { x: false, y: false },
    notices: [],
    description: scene.description,
  };
}

function boxAround(boxes: Box[], within: Size): Box {
  const x = Math.max(0, Math.min(...boxes.map((box) => box.x)) - PADDING);
  const y = Math.max(0, Math.min(...boxes.map((box) => box.y)) - PADDING);
  const right = Math.min(
    within.width,
    Math.max(...boxes.map((box) => box.x + box.width)) + PADDING,
  );
  const foot = Math.min(
    within.height,
    Math.max(...boxes.map((box) => box.y + box.height)) + PADDING,
  );
  return { x, y, width: right - x, height: foot - y };
}

export class KeyControl implements MapControl {
  private readonly canvas: HTMLCanvasElement;
  private readonly painter: Painter;
  private corner?: MapCorner;
  private turn = 0;

  constructor(
    private readonly map: MapLibreMap,
    private readonly scope: Scope,
  ) {
    this.canvas = map.getContainer().ownerDocument.createElement("canvas");
    this.canvas.className = "maplibregl-ctrl maplibregl-ctrl-group";
    this.canvas.style.background = "none";
    this.canvas.role = "img";
    this.painter = scope.own(new Painter());
    scope.defer(() => this.moveTo(undefined));
  }

  onAdd(): HTMLElement {
    return this.canvas;
  }

  onRemove(): void {
    this.canvas.remove();
    this.corner = undefined;
  }

  async show(frame: Frame, key: Settings["key"]): Promise<void> {
    const turn = ++this.turn;
    const space = (typeof key === "object" && key.space) || "bottom";
    const scene = key ? sceneOfKeys(frame, space) : undefined;
    const boxes = scene?.layout.keys.filter((box, i) => scene.keys[i] && box.height > 0);
    if (!scene || !boxes?.length) return this.moveTo(undefined);

    const pixelRatio = this.map.getPixelRatio();
    const figure = new OffscreenCanvas(1, 1);
    await this.painter.paint(figure, scene, { pixelRatio, job: new Job() });
    if (turn !== this.turn || this.scope.closed) return;
    const box = boxAround(boxes, scene.layout.figure);
    copyPart(figure, scaledBox(box, pixelRatio), this.canvas);
    this.canvas.style.width = `${this.canvas.width / pixelRatio}px`;
    this.canvas.ariaLabel = `${scene.description.name}. ${scene.description.summary}`;
    this.moveTo(CORNERS[space]);
  }

  private moveTo(corner: MapCorner | undefined): void {
    if (corner === this.corner) return;
    if (this.corner) this.map.removeControl(this);
    if (corner) this.map.addControl(this, corner);
    this.corner = corner;
  }
}
