import { surfaceSmooth } from "trellis-gl";
import { meuse } from "../meuse.js";

export default {
  formula: "copper ~ x * y",
  data: meuse(),
  panel: surfaceSmooth({
    transform: "log",
    tooFar: 0.06,
  }),
  colRegions: ["#fdf0c2", "#a8261c"],
  grid: true,
  aspect: "iso",
  xlab: "Easting (km)",
  ylab: "Northing (km)",
  zlab: "Copper (mg/kg)",
  theme: "auto",
};
