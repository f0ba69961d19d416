import { binPlot, rule } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/flights-200k.arrow",
  import.meta.url,
);

export default {
  formula: "~ time * delay | distance",
  data: await readTable(file),
  panel: [
    binPlot({ statistic: "count", xStep: 0.5, yStep: 10 }),
    rule({ y: 60, lty: "dashed" }),
  ],
  xlim: [0, 24],
  ylim: [-60, 240],
  "scales.x.ticks": [0, 6, 12, 18, 24],
  striplab: "Miles",
  xlab: "Hour of the day",
  ylab: "Delay (min)",
  zlab: "Flights",
  theme: "auto",
};
