/** `trellis-gl/maplibre`: a plot that lies in a MapLibre map. docs/embedding.md is its manual. */
import { PlotError } from "../core/errors.js";
import { badOption, checkOptions, OBJECT, TEXT } from "../core/options.js";
import { describeValue } from "../core/values.js";
import { handled } from "../plot/page/backlog.js";
import { publicMethodsOf, type Plot } from "../plot/plot.js";
import type { Spec } from "../plot/spec/spec.js";
import { MapChart } from "./map-chart.js";
import type { MapLibreMap } from "./map.js";

export type { MapLibreMap };

export interface AddPlotOptions {
  /** The layer of the map's style under which the plot lies. Default: on top of them all. */
  beforeId?: string;
}

/** Lays a plot of `z ~ longitude * latitude` on a map. It follows the map until either is removed. */
export function addPlot(map: MapLibreMap, spec: Spec, options: AddPlotOptions = {}): Plot {
  if (typeof map?.addSource !== "function") {
    const cause = `addPlot draws in a MapLibre map, not on ${describeValue(map)}.`;
    throw new PlotError("bad-target", `${cause} Pass the Map itself, or use plot for an element.`);
  }
  if (!OBJECT.accepts(options)) throw badOption("addPlot's options", "{ beforeId }", options);
  checkOptions(options, { beforeId: TEXT });

  const mapChart = new MapChart(map, spec, options.beforeId ?? undefined);
  const plain = publicMethodsOf(mapChart.chart);
  const settled = () => mapChart.whenShown(plain.settled());
  return {
    ...plain,
    settled,
    update: (changes) => mapChart.update(changes),
    setSpec: (next) => mapChart.whenShown(plain.setSpec(next)),
    zoomTo: (view = {}) => handled(mapChart.zoomTo(view)),
    read: () => handled(settled().then(plain.read)),
    toPNG: (given) => handled(settled().then(() => plain.toPNG(given))),
    toSVG: () => handled(settled().then(plain.toSVG)),
    panels: () => mapChart.panels(),
  };
}
