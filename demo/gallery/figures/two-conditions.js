import { kernelDensity } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/weather.csv",
  import.meta.url,
);

export default {
  formula: "~ temp_max * wind | season(date) + location",
  data: await readTable(file),
  panel: kernelDensity({
    probs: [0.25, 0.5, 0.75, 0.95],
    adjust: 1.3,
    labels: false,
  }),
  ylim: [0, 12],
  grid: true,
  xlab: "Highest temperature (°C)",
  ylab: "Wind (m/s)",
  theme: "auto",
};
