import { geo, kernelDensity } from "trellis-gl";
import { states, zipCodes } from "../data.js";

// prettier-ignore
export default {
  formula: "~ longitude * latitude",
  data: await zipCodes(),
  coords: { type: "albers", bounds: [[-121, 24], [-72, 50.5]] },
  panel: [kernelDensity({ h: 100, contour: false }), geo({ shapes: await states() })],
  zlab: "Zip codes per km²",
};
