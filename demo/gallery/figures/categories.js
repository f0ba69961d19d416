import { levelPlot } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/unemployment-across-industries.json",
  import.meta.url,
);

export default {
  formula: "rate ~ date * series",
  data: await readTable(file),
  panel: levelPlot(),
  "scales.y.reverse": true,
  colRegions: "YlOrRd",
  xlab: "",
  ylab: "",
  zlab: "Unemployment (%)",
  theme: "auto",
};
