import { sectors } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/flights-200k.arrow",
  import.meta.url,
);

export default {
  formula: "delay ~ distance * time",
  data: await readTable(file),
  coords: { type: "polar", period: 24, max: 3000 },
  panel: sectors({ rBreaks: 12, minCount: 30 }),
  zlim: [-10, 30],
  "scales.z.outside": "clamp",
  xlab: "distance (miles)",
  zlab: "Mean delay (minutes)",
  theme: "auto",
};
