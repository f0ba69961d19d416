import { kernelDensity } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/windvectors.csv",
  import.meta.url,
);

export default {
  formula: "~ speed * dir",
  data: await readTable(file),
  coords: "polar",
  panel: kernelDensity(),
  xlab: "wind speed (m/s)",
  theme: "auto",
};
