import { binPlot } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/flights-20k.json",
  import.meta.url,
);

export default {
  formula: "delay > 15 ~ hour(date) * weekday(date)",
  data: await readTable(file),
  panel: binPlot(),
  xlim: [5.5, 22.5],
  "scales.y.reverse": true,
  xlab: "Hour of departure",
  ylab: "",
  zlab: "Over 15 minutes late",
  theme: "auto",
};
