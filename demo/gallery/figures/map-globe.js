import { geo, scatter } from "trellis-gl";
import { earthquakes, land } from "../data.js";

export default {
  formula: "magnitude ~ longitude * latitude",
  data: await earthquakes(),
  coords: "map",
  panel: [
    geo({ shapes: await land(), fill: "#8883", lwd: 0 }),
    scatter({ cexRange: [0.3, 1.6] }),
  ],
  zlab: "Magnitude",
};
