import { binPlot } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/flights-200k.arrow",
  import.meta.url,
);

export default {
  formula: "delay ~ time * distance",
  data: await readTable(file),
  panel: binPlot({
    statistic: "median",
    xStep: 1,
    yBreaks: 12,
    minCount: 100,
  }),
  xlim: [6, 22],
  ylim: [100, 2700],
  "scales.y.type": "log",
  "scales.z.midpoint": 0,
  xlab: "Hour of the day",
  ylab: "Distance (miles)",
  zlab: "Median delay (min)",
  theme: "auto",
};
