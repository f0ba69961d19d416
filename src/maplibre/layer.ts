/** A picture in a map's style: a canvas source and its raster layer, which outlast any `setStyle`. */
import type { Scope } from "../core/scope.js";
import { contextOf, resize, type AnyCanvas } from "../render/canvas/sheet.js";
import type { Box } from "../trellis/figure.js";
import type { Corners, MapLibreMap } from "./map.js";

interface CanvasSource {
  setCoordinates(corners: Corners): void;
  play(): void;
  pause(): void;
}

/** Makes `target` a copy of a part of `source`. The box is in the source's own pixels. */
export function copyPart(source: AnyCanvas, box: Box, target: HTMLCanvasElement): void {
  const [width, height] = [box.width, box.height].map((side) => Math.max(1, Math.round(side)));
  resize(target, { width, height });
  const context = contextOf(target);
  context.clearRect(0, 0, width, height);
  context.drawImage(source, -Math.round(box.x), -Math.round(box.y));
}

export function listen(
  map: MapLibreMap,
  scope: Scope,
  ...subscription: Parameters<MapLibreMap["on"]>
): void {
  map.on(...subscription);
  scope.defer(() => map.off(...subscription));
}

export class PictureLayer {
  // Two copies of the library may share a map, so a counter would not keep their layers apart.
  private readonly id = `trellis-gl-${Math.random().toString(36).slice(2)}`;
  /** The map may read this at any time, so it holds nothing but the picture that has `corners`. */
  private readonly canvas: HTMLCanvasElement;
  private corners?: Corners;
  /** Set while the layer lies on top, because the style lacks the one that it should lie under. */
  isOutOfPlace = false;

  constructor(
    private readonly map: MapLibreMap,
    private readonly beforeId: string | undefined,
    scope: Scope,
  ) {
    this.canvas = map.getContainer().ownerDocument.createElement("canvas");
    scope.defer(() => this.remove());
    listen(map, scope, "styledata", () => this.join());
  }

  /** The picture and its corners change in one task, so no frame of the map has one without the other. */
  show(picture: AnyCanvas, box: Box, corners: Corners): void {
    copyPart(picture, box, this.canvas);
    this.corners = corners;
    const source = this.map.getSource(this.id) as CanvasSource | undefined;
    if (!source) return this.join();
    source.setCoordinates(corners);
    // A source reads its canvas as it pauses. One that went on playing would keep the map from resting.
    source.play();
    source.pause();
  }

  /** Adds to the style whatever it lacks of the picture, once there are both. */
  private join(): void {
    const { map, id, canvas, corners, beforeId } = this;
    if (!corners) return;
    if (!map.getSource(id)) {
      if (!map.getStyle()) return;
      const source = { type: "canvas", canvas, coordinates: corners, animate: false } as const;
      map.addSource(id, source);
    }
    const under = beforeId !== undefined && map.getLayer(beforeId) ? beforeId : undefined;
    if (!map.getLayer(id)) {
      const paint = { "raster-fade-duration": 0 };
      const layer = { id, type: "raster", source: id, paint } as const;
      map.addLayer(layer, under);
    } else if (under && this.isOutOfPlace) {
      map.moveLayer(id, under);
    }
    this.isOutOfPlace = under !== beforeId;
  }

  private remove(): void {
    const { map, id } = this;
    // A map that has been removed has no style left to look in.
    if (map.getStyle()) {
      if (map.getLayer(id)) map.removeLayer(id);
      if (map.getSource(id)) map.removeSource(id);
    }
    resize(this.canvas, { width: 0, height: 0 });
  }
}
