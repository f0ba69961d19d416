import { kernelDensity } from "trellis-gl";
import { winds } from "../data.js";

export default {
  formula: "~ speed * dir",
  data: await winds(),
  coords: "polar",
  panel: kernelDensity(),
  xlab: "wind speed (m/s)",
};
