import { levelPlot } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/seattle-weather.csv",
  import.meta.url,
);

export default {
  formula: "temp_max ~ day(date) * month(date) | year(date)",
  data: await readTable(file),
  panel: levelPlot({ contour: false }),
  "scales.y.reverse": true,
  colRegions: "YlOrRd",
  xlab: "Day of the month",
  ylab: "",
  zlab: "Highest temperature (°C)",
  theme: "auto",
};
