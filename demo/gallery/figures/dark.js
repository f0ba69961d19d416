import { kernelDensity } from "trellis-gl";
import { readTable } from "trellis-gl/io";

const file = new URL(
  "../../../node_modules/vega-datasets/data/zipcodes.csv",
  import.meta.url,
);

export default {
  formula: "~ longitude * latitude",
  data: await readTable(file),
  panel: kernelDensity({
    h: [0.8, 0.6],
    contour: false,
  }),
  xlim: [-126, -66],
  ylim: [24, 50],
  aspect: 0.55,
  theme: "dark",
  xlab: "Longitude",
  ylab: "Latitude",
};
