import { binPlot } from "trellis-gl";
import { weather } from "../data.js";

export default {
  formula: "~ temp_max * wind | location",
  data: await weather(),
  panel: binPlot({ statistic: "count", xStep: 2, yStep: 0.5 }),
  marginals: "histogram",
  xlab: "Highest temperature (°C)",
  ylab: "Wind (m/s)",
  zlab: "Days",
};
