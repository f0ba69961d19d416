import { histogram } from "trellis-gl";
import { flights } from "../data.js";

export default {
  formula: "~ time",
  data: await flights(),
  panel: histogram({ step: 0.5, total: true }),
  filter: [{ column: "delay > 15", in: [true] }],
  "scales.x.ticks": [0, 3, 6, 9, 12, 15, 18, 21, 24],
  xlab: "Hour of departure",
  ylab: "Flights",
};
