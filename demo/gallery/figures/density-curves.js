import { kernelDensity } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/penguins.json",
  import.meta.url,
);

export default {
  formula: "~ `Flipper Length (mm)`",
  data: await readTable(file),
  groups: "Species",
  panel: kernelDensity(),
  xlim: [165, 240],
  ylab: "Birds per mm",
  theme: "auto",
};
