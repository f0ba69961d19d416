import { histogram } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/flights-200k.arrow",
  import.meta.url,
);

export default {
  formula: "~ time",
  data: await readTable(file),
  panel: histogram({ step: 0.5, total: true }),
  filter: [{ column: "delay > 15", in: [true] }],
  "scales.x.ticks": [0, 3, 6, 9, 12, 15, 18, 21, 24],
  xlab: "Hour of departure",
  ylab: "Flights",
  theme: "auto",
};
