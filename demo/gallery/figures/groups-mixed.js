import { binPlot } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/weather.csv",
  import.meta.url,
);

export default {
  formula: "~ temp_max * temp_min",
  data: await readTable(file),
  groups: "location",
  panel: binPlot({ statistic: "count" }),
  "scales.z.type": "sqrt",
  theme: "dark",
  xlab: "Highest temperature (°C)",
  ylab: "Lowest temperature (°C)",
  zlab: "Days",
};
