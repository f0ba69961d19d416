import { meuse } from "../meuse.js";
import { pies } from "../pie-panel.js";

export default {
  formula: "copper + lead + zinc ~ x * y",
  data: meuse(),
  panel: pies({ cexRange: [2, 6] }),
  filter: [{ column: "y", range: [329, 331.2] }],
  xlim: [178.5, 180.75],
  ylim: [329.6, 331.35],
  aspect: "iso",
  xlab: "Easting (km)",
  ylab: "Northing (km)",
  zlab: "Sum (mg/kg)",
  theme: "auto",
};
