import { geo, scatter } from "trellis-gl";
import { feature } from "topojson-client";
import quakes from "../../../node_modules/vega-datasets/data/earthquakes.json";
import world from "../../../node_modules/vega-datasets/data/world-110m.json";

const data = quakes.features.map(({ geometry, properties }) => {
  const [longitude, latitude] = geometry.coordinates;
  return { longitude, latitude, magnitude: properties.mag };
});
const land = feature(world, world.objects.land);

export default {
  formula: "magnitude ~ longitude * latitude",
  data,
  coords: "map",
  panel: [
    geo({ shapes: land, fill: "#8883", lwd: 0 }),
    scatter({ cexRange: [0.3, 1.6] }),
  ],
  zlab: "Magnitude",
  theme: "auto",
};
