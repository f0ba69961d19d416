import { levelPlot } from "trellis-gl";
import volcano from "../../../node_modules/vega-datasets/data/volcano.json";

const { width, height, values } = volcano;

export default {
  matrix: Array.from({ length: width }, (_, x) =>
    Array.from({ length: height }, (_, y) => values[x + y * width]),
  ),
  panel: levelPlot({ interpolate: true }),
  "scales.y.reverse": true,
  aspect: "iso",
  xlab: "Row",
  ylab: "Column",
  zlab: "Height (m)",
};
