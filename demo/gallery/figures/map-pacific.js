import { geo, scatter } from "trellis-gl";
import { feature } from "topojson-client";
import quakes from "../../../node_modules/vega-datasets/data/earthquakes.json";
import world from "../../../node_modules/vega-datasets/data/world-110m.json";

const data = quakes.features.map(({ geometry, properties }) => {
  const [longitude, latitude, depth] = geometry.coordinates;
  return { longitude, latitude, depth, magnitude: properties.mag };
});
const land = feature(world, world.objects.land);

export default {
  formula: "depth ~ longitude * latitude",
  data,
  filter: [{ column: "magnitude", range: [2.5, 10] }],
  coords: {
    type: "azimuthalEqualArea",
    center: [-165, 5],
    bounds: [
      [110, -45],
      [-65, 62],
    ],
  },
  panel: [
    geo({ shapes: land, fill: "#8883", lwd: 0 }),
    scatter({ cex: 1.2 }),
  ],
  zlab: "Depth (km)",
  theme: "auto",
};
