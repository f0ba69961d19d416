import { kernelDensity, scatter } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/penguins.json",
  import.meta.url,
);

export default {
  formula: "~ `Flipper Length (mm)` * `Beak Length (mm)`",
  data: await readTable(file),
  panel: [
    kernelDensity({ probs: [0.5, 0.8, 0.95] }),
    scatter({ col: "#e8590c", cex: 0.45 }),
  ],
  xlim: [165, 240],
  ylim: [29, 62],
  theme: "auto",
};
