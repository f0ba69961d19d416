import { scatter, trend } from "trellis-gl";
import { penguins } from "../data.js";

export default {
  formula: "~ `Beak Length (mm)` * `Beak Depth (mm)`",
  data: await penguins(),
  groups: "Species",
  panel: [scatter({ cex: 0.8, alphaRegions: 0.6 }), trend()],
};
