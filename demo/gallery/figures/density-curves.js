import { kernelDensity } from "trellis-gl";
import { penguins } from "../data.js";

export default {
  formula: "~ `Flipper Length (mm)`",
  data: await penguins(),
  groups: "Species",
  panel: kernelDensity(),
  xlim: [165, 240],
  ylab: "Birds per mm",
};
