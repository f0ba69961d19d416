/** What is used of MapLibre, written out so that neither the code nor its types import that package. */

export type LngLat = [longitude: number, latitude: number];

/** The corners of a picture, clockwise from the north-west. */
export type Corners = [LngLat, LngLat, LngLat, LngLat];

export interface MapEvent {
  /** Set if the user caused the event. */
  originalEvent?: unknown;
}

export interface MapControl {
  onAdd(): HTMLElement;
  onRemove(): void;
}

export type MapCorner = "top-left" | "top-right" | "bottom-left" | "bottom-right";

/** A `Map` of maplibre-gl, version 4 or later. */
export interface MapLibreMap {
  on(event: string, listener: (event: MapEvent) => void): unknown;
  off(event: string, listener: (event: MapEvent) => void): unknown;
  getContainer(): HTMLElement;
  getCanvas(): HTMLCanvasElement;
  getPixelRatio(): number;
  getZoom(): number;
  getCenter(): { lng: number; lat: number };
  getBounds(): { toArray(): number[][] };
  getRenderWorldCopies(): boolean;
  fitBounds(bounds: [LngLat, LngLat], options: { animate: boolean }): unknown;
  project(place: LngLat): { x: number; y: number };
  unproject(pixel: [number, number]): { lng: number; lat: number };
  /** Undefined until the style has loaded. */
  getStyle(): unknown;
  getSource(id: string): unknown;
  addSource(id: string, source: { type: "canvas"; coordinates: Corners }): unknown;
  removeSource(id: string): unknown;
  getLayer(id: string): unknown;
  addLayer(layer: { id: string; type: "raster"; source: string }, beforeId?: string): unknown;
  moveLayer(id: string, beforeId?: string): unknown;
  removeLayer(id: string): unknown;
  addControl(control: MapControl, corner: MapCorner): unknown;
  removeControl(control: MapControl): unknown;
}
