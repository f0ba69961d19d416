import { levelPlot } from "trellis-gl";
import { volcano } from "../data.js";

export default {
  matrix: await volcano(),
  panel: levelPlot({ interpolate: true }),
  // Heights are whole metres, and a contour
  // at one of them would be stepped.
  at: Array.from({ length: 22 }, (_, i) => 92.5 + 5 * i),
  aspect: "iso",
  xlab: "Row",
  ylab: "Column",
  zlab: "Height (m)",
};
