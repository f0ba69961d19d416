import { scatter, surfaceSmooth } from "trellis-gl";
import { meuse } from "../meuse.js";

export default {
  formula: "lead + zinc ~ x * y",
  data: meuse(),
  panel: [
    scatter({ col: "#b9c0ca", cex: 0.6, pch: 19 }),
    surfaceSmooth({
      transform: "log",
      tooFar: 0.06,
      at: [200, 400],
    }),
  ],
  aspect: "iso",
  xlab: "Easting (km)",
  ylab: "Northing (km)",
  theme: "auto",
};
