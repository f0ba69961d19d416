/** Reads the plot under a map's pointer. The map keeps all its gestures. */
import { projectionOf } from "../interact/projection.js";
import type { Spot } from "../interact/surface.js";
import type { Host } from "../plot/gestures/host.js";
import { Hover } from "../plot/gestures/hover.js";
import type { Readout } from "../plot/readout/readout.js";
import { centerOf } from "./figure.js";
import { listen } from "./layer.js";
import type { MapEvent, MapLibreMap } from "./map.js";
import { inPlane } from "./world.js";

interface MapMouseEvent {
  lngLat: { lng: number; lat: number };
  originalEvent: MouseEvent;
}

/** Nobody sees the plane of a plot in a map, so x and y are told as longitude and latitude. */
class MapHover extends Hover {
  protected override read(): Readout | undefined {
    const readout = super.read();
    if (!readout) return undefined;
    const { plane } = this.chart.renderer.frame!.numbers.bound;
    const [x, y] = plane!.inverse(readout.info.x, readout.info.y) ?? [NaN, NaN];
    return { ...readout, info: { ...readout.info, x, y } };
  }
}

/** Gives the function to call when the picture has changed under the pointer. */
export function watchPointer(map: MapLibreMap, chart: Host): () => void {
  const { scope } = chart;
  const container = map.getContainer();
  const root = container.appendChild(container.ownerDocument.createElement("div"));
  scope.defer(() => root.remove());
  const hover = new MapHover(chart, { root });
  let last: MapMouseEvent | undefined;

  /** A spot is in the picture's pixels, so a place has another spot in each picture. */
  function spotOf({ lngLat, originalEvent }: MapMouseEvent): Spot | undefined {
    const numbers = chart.renderer.frame?.numbers;
    if (!numbers) return undefined;
    const position = inPlane([lngLat.lng, lngLat.lat], centerOf(numbers));
    const point = projectionOf(numbers.layout, 0).toPixels(position);
    return { point, client: [originalEvent.clientX, originalEvent.clientY] };
  }

  listen(map, scope, "mousemove", (event: MapEvent) => {
    last = event as MapMouseEvent;
    const isDragging = last.originalEvent.buttons !== 0;
    hover.moveTo(isDragging ? undefined : spotOf(last));
  });
  listen(map, scope, "click", (event: MapEvent) => {
    last = event as MapMouseEvent;
    const spot = spotOf(last);
    if (spot) hover.click(spot);
  });
  for (const event of ["mouseout", "move"]) listen(map, scope, event, () => hover.moveTo());

  return () => {
    if (last && hover.spot) hover.spot = spotOf(last);
    hover.refresh();
  };
}
