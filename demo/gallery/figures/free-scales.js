import { scatter } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/unemployment-across-industries.json",
  import.meta.url,
);
const months = await readTable(file);
const shown = [
  "Agriculture",
  "Construction",
  "Finance",
  "Government",
  "Information",
  "Manufacturing",
];
const rows = months.series
  .map((series, i) => ({
    series,
    date: new Date(months.date[i]),
    count: months.count[i],
  }))
  .filter(({ series }) => shown.includes(series));

export default {
  formula: "~ date * count | series",
  data: rows,
  panel: scatter({ cex: 0.6 }),
  "scales.y.relation": "free",
  "grid.y": true,
  xlab: "",
  ylab: "Unemployed (thousands)",
  theme: "auto",
};
