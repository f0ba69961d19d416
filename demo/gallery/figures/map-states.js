import { geo, kernelDensity } from "trellis-gl";
import { readTable } from "trellis-gl/io";
import { mesh } from "topojson-client";
import us from "../../../node_modules/vega-datasets/data/us-10m.json";

const file = new URL(
  "../../../node_modules/vega-datasets/data/zipcodes.csv",
  import.meta.url,
);

export default {
  formula: "~ longitude * latitude",
  data: await readTable(file),
  coords: {
    type: "albers",
    bounds: [
      [-121, 24],
      [-72, 50.5],
    ],
  },
  panel: [
    kernelDensity({ h: 100, contour: false }),
    geo({ shapes: mesh(us, us.objects.states) }),
  ],
  zlab: "Zip codes per km²",
  theme: "auto",
};
