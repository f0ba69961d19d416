import { binPlot, hexBin, kernelDensity, levelPlot, scatter, surfaceSmooth } from "trellis-gl";
import { BUSIEST_ORIGINS, DENSITY_BY_ORIGIN, FLIGHTS_URL, MEAN_DELAY } from "../common/flights.js";
import type { Figure } from "./saved.js";

export interface Sample {
  /** Links hold this, so it never changes. */
  id: string;
  title: string;
  file: string;
  url: string;
  credit: string;
  /** The file is a bare grid of numbers, which becomes the columns row, column and z. */
  isMatrix?: boolean;
  /** By title. The first one opens. */
  presets: Record<string, Figure>;
}

const ALL: Sample[] = [
  {
    id: "flights",
    title: "US flights, 2001",
    file: "flights-3m.parquet",
    url: FLIGHTS_URL,
    credit: "U.S. Bureau of Transportation Statistics, through vega-datasets",
    presets: {
      "Busiest origins": { top: BUSIEST_ORIGINS, spec: DENSITY_BY_ORIGIN },
      "Delay by hour and weekday": {
        spec: {
          formula: "delay ~ hour(date) * weekday(date)",
          panel: binPlot({ statistic: "mean" }),
          scales: { y: { reverse: true }, z: { type: "eqHist" } },
        },
      },
      "Delay by date": { spec: MEAN_DELAY },
    },
  },
  {
    id: "meuse",
    title: "Metals by the Meuse",
    file: "meuse.csv",
    url: new URL("../../test/fixtures/meuse.csv", import.meta.url).href,
    credit: "Rikken and Van Rijn 1993, from the R package sp",
    presets: {
      "Copper surface": {
        spec: {
          formula: "copper ~ x * y",
          panel: surfaceSmooth({ tooFar: 0.05 }),
          aspect: "iso",
          grid: true,
        },
      },
      "Zinc by flooding": {
        spec: { formula: "zinc ~ x * y | ffreq", panel: scatter(), aspect: "iso", grid: true },
      },
    },
  },
  {
    id: "volcano",
    title: "Maunga Whau volcano",
    file: "volcano.csv",
    url: new URL("../../test/fixtures/volcano.csv", import.meta.url).href,
    credit: "Heights of Maunga Whau, from R's datasets",
    isMatrix: true,
    presets: {
      Heights: {
        spec: {
          formula: "z ~ row * column",
          panel: levelPlot({ interpolate: true }),
          aspect: "iso",
          zlab: "Height (m)",
        },
      },
    },
  },
  {
    id: "zipcodes",
    title: "US postal codes",
    file: "zipcodes.csv",
    url: new URL("../../node_modules/vega-datasets/data/zipcodes.csv", import.meta.url).href,
    credit: "GeoNames (CC BY 4.0), through vega-datasets",
    presets: {
      "Codes per hexagon": {
        spec: {
          formula: "~ longitude * latitude",
          panel: hexBin({ bins: 100, statistic: "count" }),
          xlim: [-126, -66],
          ylim: [24, 50],
          aspect: 0.56,
        },
      },
    },
  },
  {
    id: "penguins",
    title: "Palmer penguins",
    file: "penguins.json",
    url: new URL("../../node_modules/vega-datasets/data/penguins.json", import.meta.url).href,
    credit: "Palmer Station Antarctica LTER and Allison Horst (CC0), through vega-datasets",
    presets: {
      "Beaks by species": {
        spec: {
          formula: "~ `Beak Length (mm)` * `Beak Depth (mm)`",
          panel: kernelDensity(),
          groups: "Species",
          labels: false,
        },
      },
    },
  },
];

/** The command's explorer is for the user's own file, and ships no data. */
export const SAMPLES = import.meta.env.MODE === "command" ? [] : ALL;
