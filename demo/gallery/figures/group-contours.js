import { kernelDensity, scatter } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/penguins.json",
  import.meta.url,
);

export default {
  formula: "~ `Beak Length (mm)` * `Beak Depth (mm)`",
  data: await readTable(file),
  groups: "Species",
  panel: [
    scatter({ cex: 0.7, alphaRegions: 0.5 }),
    kernelDensity({ probs: [0.5, 0.9], adjust: 1.4 }),
  ],
  ylim: [12, 22.5],
  theme: "auto",
};
