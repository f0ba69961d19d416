import { scatter } from "trellis-gl";
import { meuse } from "../meuse.js";

export default {
  formula: "copper + lead + zinc ~ x * y",
  data: meuse(),
  panel: scatter(),
  panelZcases: true,
  cexRange: [0.7, 2.2],
  "scales.z.type": "log",
  grid: true,
  aspect: "iso",
  xlab: "Easting (km)",
  ylab: "Northing (km)",
  zlab: "mg/kg",
  theme: "auto",
};
