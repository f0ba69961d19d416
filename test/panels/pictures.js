/** Small figures as pixels, for the tests of shapes, images and the plane's edge. */
import { Resvg } from "@resvg/resvg-js";
import { PNG } from "pngjs";
import { toSVG } from "trellis-gl";

/** The panel is the whole picture. */
export const BARE = { axes: false, key: false, margin: 0 };

/** A pixel is a degree: (0, 0) is 180°W, 90°N. */
export const WORLD = {
  ...BARE,
  coords: {
    type: "equirectangular",
    center: [0, 0],
    bounds: [
      [-180, -90],
      [180, 90],
    ],
  },
  width: 360,
  height: 180,
};
export const FLAT_WORLD = { ...BARE, xlim: [-180, 180], ylim: [-90, 90], width: 360, height: 180 };

const NAMES = {
  "255,255,255": "white",
  "255,0,0": "red",
  "0,255,0": "lime",
  "0,0,255": "blue",
  "0,0,0": "black",
};

/** Gives a function from a pixel to the name of its colour, or else to its bytes as text. */
export async function colorsOf(spec) {
  const { pixels, width } = new Resvg(await toSVG(spec), {
    font: { loadSystemFonts: false },
  }).render();
  return (left, top) => {
    const start = 4 * (Math.floor(top) * width + Math.floor(left));
    const bytes = [...pixels.subarray(start, start + 3)].join();
    return NAMES[bytes] ?? bytes;
  };
}

/** The colours at some places, in a figure that is made from `WORLD` or `FLAT_WORLD`. */
export async function colorsAt(spec, places) {
  const colorAt = await colorsOf(spec);
  return places.map(([longitude, latitude]) => colorAt(longitude + 180, 90 - latitude));
}

/** Red and lime above, blue and black below. */
export function quartersPNG(side = 64) {
  const colors = [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [0, 0, 0],
  ];
  const png = new PNG({ width: side, height: side });
  for (let i = 0; i < side * side; i++) {
    const quarter = (i % side >= side / 2) + 2 * (i >= (side * side) / 2);
    png.data.set([...colors[quarter], 255], 4 * i);
  }
  return PNG.sync.write(png);
}
