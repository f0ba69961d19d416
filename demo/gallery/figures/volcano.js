import { levelPlot } from "trellis-gl";
import volcano from "../../../node_modules/vega-datasets/data/volcano.json";

// The file's values run across, and then down.
const { width, height, values } = volcano;

export default {
  matrix: Array.from({ length: width }, (_, x) =>
    Array.from(
      { length: height },
      (_, y) => values[x + y * width],
    ).reverse(),
  ),
  panel: levelPlot({ interpolate: true }),
  aspect: "iso",
  xlab: "Row",
  ylab: "Column",
  zlab: "Height (m)",
  theme: "auto",
};
