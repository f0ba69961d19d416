/** A base map of the United States from local files, so that the page needs no tile server. */
import type { StyleSpecification } from "maplibre-gl";
import { feature } from "topojson-client";
import outlinesUrl from "vega-datasets/data/us-10m.json?url";
import capitalsUrl from "vega-datasets/data/us-state-capitals.json?url";

const COLORS = {
  light: { sea: "#e4eaf1", land: "#ffffff", border: "#3d465380", text: "#1c2128" },
  dark: { sea: "#0b0d11", land: "#181c22", border: "#c3cad480", text: "#e8ebef" },
};

const [outlines, towns] = await Promise.all(
  [outlinesUrl, capitalsUrl].map(async (url) => (await fetch(url)).json()),
);
const states = feature(outlines, outlines.objects.states);
const capitals: GeoJSON.GeoJSON = {
  type: "FeatureCollection",
  features: towns.map(({ lon, lat, city }: { lon: number; lat: number; city: string }) => ({
    type: "Feature",
    geometry: { type: "Point", coordinates: [lon, lat] },
    properties: { city },
  })),
};

export function styleFor(theme: keyof typeof COLORS): StyleSpecification {
  const { sea, land, border, text } = COLORS[theme];
  return {
    version: 8,
    sources: {
      states: { type: "geojson", data: states },
      capitals: { type: "geojson", data: capitals },
    },
    layers: [
      { id: "sea", type: "background", paint: { "background-color": sea } },
      { id: "land", type: "fill", source: "states", paint: { "fill-color": land } },
      {
        id: "borders",
        type: "line",
        source: "states",
        paint: { "line-color": border, "line-width": 0.6 },
      },
      {
        id: "names",
        type: "symbol",
        source: "capitals",
        minzoom: 3,
        layout: {
          "text-field": ["get", "city"],
          "text-font": ["Arial"],
          "text-size": 11,
          "text-padding": 14,
        },
        paint: { "text-color": text, "text-halo-color": land, "text-halo-width": 1.2 },
      },
    ],
  };
}
