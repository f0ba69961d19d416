import { scatter } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/flights-200k.arrow",
  import.meta.url,
);

export default {
  formula: "~ time * delay",
  data: await readTable(file),
  panel: scatter({ alphaRegions: 0.1 }),
  xlim: [0, 24],
  "scales.y.trim": "auto",
  "scales.x.ticks": [0, 6, 12, 18, 24],
  xlab: "Hour of the day",
  ylab: "Delay (min)",
  theme: "auto",
};
