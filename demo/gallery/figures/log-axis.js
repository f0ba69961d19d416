import { scatter } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/gapminder-health-income.csv",
  import.meta.url,
);
const table = await readTable(file);
const Region = table.region.map((name) =>
  name
    .split("_")
    .map((word) => word[0].toUpperCase() + word.slice(1))
    .join(" "),
);

export default {
  formula: "I(population / 1e6) ~ income * health",
  data: { ...table, Region },
  groups: "Region",
  panel: scatter({ cexRange: [1.1, 4.5], alphaRegions: 0.75 }),
  "scales.x": { type: "log", format: "$,d" },
  grid: true,
  xlab: "Income a head",
  ylab: "Life expectancy (years)",
  zlab: "People (millions)",
  theme: "auto",
};
