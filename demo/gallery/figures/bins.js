import { binPlot } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/weather.csv",
  import.meta.url,
);

export default {
  formula: "I(temp_max - temp_min) ~ temp_max * wind | location",
  data: await readTable(file),
  panel: binPlot(),
  xlab: "Highest temperature (°C)",
  ylab: "Wind (m/s)",
  zlab: "Mean daily range (°C)",
  theme: "auto",
};
