import { path, rule, scatter, surfaceSmooth, text } from "trellis-gl";
import { meuse } from "../meuse.js";

// prettier-ignore
const outline = [
  [178.52, 330.4], [178.72, 329.75], [179.35, 329.63], [180.72, 330.1],
  [180.45, 331.1], [180.65, 332], [181.48, 333.25], [181.07, 333.72],
  [180.25, 332.5], [179.55, 332.2], [179.3, 331.4], [178.85, 330.98],
];

const fit = { span: 0.08, degree: 0, tooFar: 0.07 };

export default {
  formula: "zinc ~ x * y",
  data: meuse(),
  panel: [
    surfaceSmooth({ ...fit, contour: false }),
    // The same fit again, as a line at the threshold.
    surfaceSmooth({
      ...fit,
      at: [500, 5000],
      region: false,
      col: "#e0218a",
    }),
    scatter({ col: "#e8590c", cex: 0.55 }),
    path({ points: outline, closed: true }),
    rule({ y: 332, lty: "dashed" }),
    text({ x: 178.3, y: 332.1, label: "Transect", anchor: "start" }),
  ],
  xlim: [178.2, 181.8],
  ylim: [329.3, 334],
  aspect: "iso",
  xlab: "Easting (km)",
  ylab: "Northing (km)",
  zlab: "Zinc (mg/kg)",
  theme: "auto",
};
