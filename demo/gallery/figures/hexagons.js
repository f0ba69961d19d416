import { hexBin } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/flights-200k.arrow",
  import.meta.url,
);

export default {
  formula: "~ distance * delay",
  data: await readTable(file),
  panel: hexBin(),
  "scales.x.type": "log",
  "scales.y": { type: "symlog", constant: 30 },
  "scales.z.type": "log",
  xlab: "Distance (miles)",
  ylab: "Delay (min)",
  zlab: "Flights",
  theme: "auto",
};
