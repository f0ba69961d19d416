/** Runs in the page: small maps with a style of local GeoJSON, and what their canvases show. */
import { Map } from "maplibre-gl";
import { scatter } from "trellis-gl";

export { addPlot } from "trellis-gl/maplibre";
export * as trellis from "trellis-gl";

export const [WIDTH, HEIGHT] = [240, 180];

const square = ([x, y], half) => ({
  type: "Polygon",
  coordinates: [
    [-1, 1, 1, -1, -1].map((dx, i) => [x + dx * half, y + [-1, -1, 1, 1, -1][i] * half]),
  ],
});

/** White ground, and a blue square at `label` that stands for the labels. */
export function styleWith(label, half = 0.1) {
  return {
    version: 8,
    sources: { label: { type: "geojson", data: square(label, half) } },
    layers: [
      { id: "ground", type: "background", paint: { "background-color": "#fff" } },
      { id: "labels", type: "fill", source: "label", paint: { "fill-color": "#00f" } },
    ],
  };
}

export function openMap(options) {
  const container = document.body.appendChild(document.createElement("div"));
  container.style.cssText = `position:fixed;left:0;top:0;width:${WIDTH}px;height:${HEIGHT}px`;
  const style = styleWith([0, -60]);
  const canvasContextAttributes = { preserveDrawingBuffer: true };
  const map = new Map({
    container,
    style,
    attributionControl: false,
    canvasContextAttributes,
    ...options,
  });
  map.on("error", ({ error }) => reportError(error));
  map.on("remove", () => container.remove());
  return map;
}

/** A red dot at each place. */
export function dots(places, more) {
  const data = { lon: places.map(([lon]) => lon), lat: places.map(([, lat]) => lat) };
  const panel = scatter({ col: "#f00", pch: 19, cex: 2 });
  return { formula: "~ lon * lat", data, panel, backend: "cpu", ...more };
}

export async function rest(map, chart) {
  await chart?.settled();
  const idle = map.once("idle");
  map.triggerRepaint();
  await idle;
}

function pixelsOf(map) {
  const context = new OffscreenCanvas(WIDTH, HEIGHT).getContext("2d", { willReadFrequently: true });
  context.drawImage(map.getCanvas(), 0, 0);
  return context.getImageData(0, 0, WIDTH, HEIGHT).data;
}

export function colorAt(map, place) {
  const { x, y } = map.project(place);
  const at = 4 * (Math.floor(y) * WIDTH + Math.floor(x));
  return [...pixelsOf(map).slice(at, at + 3)];
}

/** How far the red within 25 pixels of a place is centred from it; huge if there is none. */
export function missOf(map, place) {
  const { x, y } = map.project(place);
  const pixels = pixelsOf(map);
  let [weight, across, down] = [0, 0, 0];
  for (let i = 0; i < WIDTH * HEIGHT; i++) {
    const [dx, dy] = [(i % WIDTH) + 0.5 - x, Math.floor(i / WIDTH) + 0.5 - y];
    const red = pixels[4 * i] - pixels[4 * i + 1];
    if (red <= 0 || Math.hypot(dx, dy) > 25) continue;
    weight += red;
    across += red * dx;
    down += red * dy;
  }
  return weight > 0 ? Math.hypot(across, down) / weight : 1e9;
}

export const ownLayers = (map) =>
  map.getLayersOrder().map((id) => id.replace(/^trellis.*/, "plot"));
