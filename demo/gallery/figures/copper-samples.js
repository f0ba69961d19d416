import { scatter } from "trellis-gl";
import { meuse } from "../meuse.js";

export default {
  formula: "copper ~ x * y",
  data: meuse(),
  panel: scatter(),
  grid: true,
  aspect: "iso",
  xlab: "Easting (km)",
  ylab: "Northing (km)",
  zlab: "Copper (mg/kg)",
  theme: "auto",
};
