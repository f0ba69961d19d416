import { binPlot } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/zipcodes.csv",
  import.meta.url,
);
const zips = await readTable(file, { types: { zip_code: "number" } });

export default {
  formula: "~ longitude * latitude",
  data: {
    ...zips,
    "First digit": zips.zip_code.map((zip) => Math.floor(zip / 1e4)),
  },
  groups: "`First digit`",
  groupMode: "dominant",
  panel: binPlot({ statistic: "count", xStep: 0.5, yStep: 0.4 }),
  xlim: [-126, -66],
  ylim: [24, 50],
  aspect: 0.55,
  "scales.z.type": "log",
  xlab: "Longitude",
  ylab: "Latitude",
  zlab: "ZIP codes",
  theme: "auto",
};
