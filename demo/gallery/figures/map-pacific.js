import { geo, scatter } from "trellis-gl";
import { earthquakes, land } from "../data.js";

// prettier-ignore
export default {
  formula: "depth ~ longitude * latitude",
  data: await earthquakes(),
  filter: [{ column: "magnitude", range: [2.5, 10] }],
  coords: { type: "azimuthalEqualArea", center: [-165, 5], bounds: [[110, -45], [-65, 62]] },
  panel: [geo({ shapes: await land(), fill: "#8883", lwd: 0 }), scatter({ cex: 1.2 })],
  zlab: "Depth (km)",
};
