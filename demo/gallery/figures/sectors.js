import { sectors } from "trellis-gl";
import { flights } from "../data.js";

export default {
  formula: "delay ~ distance * time",
  data: await flights(),
  coords: { type: "polar", period: 24, max: 3000 },
  panel: sectors({ rBreaks: 12, minCount: 30 }),
  zlim: [-10, 30],
  "scales.z.outside": "clamp",
  xlab: "distance (miles)",
  zlab: "Mean delay (minutes)",
};
