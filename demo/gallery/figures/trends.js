import { scatter, trend } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/penguins.json",
  import.meta.url,
);

export default {
  formula: "~ `Beak Length (mm)` * `Beak Depth (mm)`",
  data: await readTable(file),
  groups: "Species",
  panel: [scatter({ cex: 0.8, alphaRegions: 0.6 }), trend()],
  theme: "auto",
};
