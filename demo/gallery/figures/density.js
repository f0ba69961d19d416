import { kernelDensity } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/weather.csv",
  import.meta.url,
);

export default {
  formula: "~ temp_max * wind | location",
  data: await readTable(file),
  panel: kernelDensity(),
  ylim: [0, 12],
  xlab: "Highest temperature (°C)",
  ylab: "Wind (m/s)",
  theme: "auto",
};
