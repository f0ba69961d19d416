import { levelPlot } from "trellis-gl";
import rain from "../../../node_modules/vega-datasets/data/annual-precip.json";

// The values run from west to east, and then from north to south.
const { width, height, values } = rain;

export default {
  matrix: Array.from({ length: width }, (_, x) =>
    Array.from({ length: height }, (_, y) => values[x + y * width]),
  ),
  rowValues: Array.from({ length: width }, (_, i) => i - 179.5),
  columnValues: Array.from({ length: height }, (_, i) => 86.5 - i),
  panel: levelPlot({ interpolate: true, contour: false }),
  "scales.z.type": "eqHist",
  "scales.x.ticks": [-180, -120, -60, 0, 60, 120, 180],
  "scales.y.ticks": [-60, -30, 0, 30, 60],
  aspect: "iso",
  "key.space": "bottom",
  xlab: "Longitude",
  ylab: "Latitude",
  zlab: "Precipitation in 2016 (mm)",
  theme: "auto",
};
