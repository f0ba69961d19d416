import { binPlot } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/weather.csv",
  import.meta.url,
);

export default {
  formula: "~ temp_max * wind | location",
  data: await readTable(file),
  panel: binPlot({ statistic: "count", xStep: 2, yStep: 0.5 }),
  marginals: "histogram",
  xlab: "Highest temperature (°C)",
  ylab: "Wind (m/s)",
  zlab: "Days",
  theme: "auto",
};
