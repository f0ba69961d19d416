/** The gallery's tables. Each is read when a figure first asks for it, in a page or in Node. */
import { readTable } from "trellis-gl/io";

function once(read) {
  let table;
  return () => (table ??= read());
}

const tableAt = (url, options) => once(() => readTable(url, options));

export const meuse = tableAt(new URL("../../test/fixtures/meuse.csv", import.meta.url));

export const volcano = once(async () => {
  const url = new URL("../../test/fixtures/volcano.csv", import.meta.url);
  const columns = Object.values(await readTable(url, { header: false }));
  return Array.from(columns[0], (_, row) => columns.map((column) => column[row]));
});

export const geyser = once(async () => {
  const { tables } = await import("../../test/fixtures/density.json");
  return tables.geyser;
});

/** An array for each degree of longitude from the west, of each degree of latitude from the north. */
export const rainfall = once(async () => {
  const { width, height, values } = await import("vega-datasets/data/annual-precip.json");
  return Array.from({ length: width }, (_, x) =>
    Array.from({ length: height }, (_, y) => values[x + y * width]),
  );
});

export const flights = tableAt(
  new URL("../../node_modules/vega-datasets/data/flights-200k.arrow", import.meta.url),
);
export const weather = tableAt(
  new URL("../../node_modules/vega-datasets/data/weather.csv", import.meta.url),
);
export const normals = tableAt(
  new URL(
    "../../node_modules/vega-datasets/data/seattle-weather-hourly-normals.csv",
    import.meta.url,
  ),
);
export const winds = tableAt(
  new URL("../../node_modules/vega-datasets/data/windvectors.csv", import.meta.url),
);
export const penguins = tableAt(
  new URL("../../node_modules/vega-datasets/data/penguins.json", import.meta.url),
);
export const countries = tableAt(
  new URL("../../node_modules/vega-datasets/data/gapminder-health-income.csv", import.meta.url),
);
export const unemployment = tableAt(
  new URL(
    "../../node_modules/vega-datasets/data/unemployment-across-industries.json",
    import.meta.url,
  ),
);
export const zipCodes = tableAt(
  new URL("../../node_modules/vega-datasets/data/zipcodes.csv", import.meta.url),
  { columns: ["zip_code", "latitude", "longitude"], types: { zip_code: "number" } },
);

/** A week of earthquakes, to 7 February 2018. The depth is in kilometres. */
export const earthquakes = once(async () => {
  const { features } = await import("vega-datasets/data/earthquakes.json");
  return features.map(({ geometry, properties }) => {
    const [longitude, latitude, depth] = geometry.coordinates;
    return { longitude, latitude, depth, magnitude: properties.mag };
  });
});

/** The atlases are TopoJSON, which `geo` takes once it is turned into GeoJSON. */
export const states = once(async () => {
  const { default: atlas } = await import("vega-datasets/data/us-10m.json");
  const { mesh } = await import("topojson-client");
  return mesh(atlas, atlas.objects.states);
});

export const land = once(async () => {
  const { default: atlas } = await import("vega-datasets/data/world-110m.json");
  const { feature } = await import("topojson-client");
  return feature(atlas, atlas.objects.land);
});
