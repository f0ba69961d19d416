import { kernelDensity, scatter } from "trellis-gl";
import { meuse } from "../meuse.js";

export default {
  formula: "~ copper * lead * zinc",
  data: meuse(),
  coords: "ternary",
  panel: [
    kernelDensity({ contour: false }),
    scatter({ cex: 0.35, col: "#e8590c" }),
  ],
  xlim: [0.25, 0.75],
  ylim: [0.433, 0.867],
  theme: "auto",
};
