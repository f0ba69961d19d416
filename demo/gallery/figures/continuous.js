import { surfaceSmooth } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/seattle-weather-hourly-normals.csv",
  import.meta.url,
);

export default {
  formula: "temperature ~ date * hour(date)",
  data: await readTable(file),
  panel: surfaceSmooth({ span: 0.05 }),
  xlim: ["2010-01-01", "2010-12-31"],
  ylim: [0, 23],
  colRegions: "magma",
  "scales.z.continuous": true,
  "scales.x.format": "%b",
  xlab: "",
  ylab: "Hour of the day",
  zlab: "Temperature (°C)",
  theme: "auto",
};
