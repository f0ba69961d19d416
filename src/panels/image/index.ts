/** The layer that lays a picture under the data. It has no rows, and repeats in every panel. */
import { cross } from "d3-array";
import * as is from "../../core/options.js";
import { classOf } from "../../core/values.js";
import { evenEdges } from "../../grid/cells.js";
import { finiteRangeOf } from "../../scale/axis.js";
import type { Position } from "../../scale/positions.js";
import { described, panelOf, type BuiltInPanel, type Descriptor } from "../descriptor.js";
import type { Backdrop } from "../marks.js";
import type { LayerOptions } from "../style.js";

export interface ImageOptions {
  /** A PNG, JPEG, GIF or WebP: its address (in Node, also a path), or its bytes. */
  src: string | URL | Blob | ArrayBuffer | ArrayBufferView;
  /**
   * Its bottom left and top right corners, as x and y. On a map that is `[[west, south], [east, north]]`
   * in degrees. In other coordinate systems they are points of the plane.
   */
  bounds: readonly (readonly Position[])[];
}

const SOURCE = is.rule("an address or bytes", (value) => {
  if (typeof value === "string") return value.trim() !== "";
  return (
    ArrayBuffer.isView(value) || ["URL", "Blob", "File", "ArrayBuffer"].includes(classOf(value))
  );
});
const CORNERS = {
  ...is.pairOf(is.pairOf(is.POSITION)),
  expected: "two corners, as [[x, y], [x, y]]",
};

const descriptor: Descriptor<"image", ImageOptions, undefined, Backdrop> = {
  type: "image",
  listing: { shortName: "image", label: "Image", order: 11, draws: "lines" },
  needs: { rows: false },
  options: {
    src: {
      rule: SOURCE,
      form: "file",
      placeholder: "FILE",
      help: "a picture to lay under the data",
    },
    bounds: {
      rule: CORNERS,
      placeholder: "JSON",
      help: "its corners: [[west,south],[east,north]]",
    },
  },

  plan({ options: { src, bounds } }) {
    if (!src) throw is.badOption("src", SOURCE.expected, src);
    if (!bounds) throw is.badOption("bounds", CORNERS.expected, bounds);
    return {};
  },

  async places(options, names) {
    const { bounds } = options as ImageOptions;
    if (names[0] !== "longitude" || !CORNERS.accepts(bounds)) return undefined;
    if (!(await import("./facets.js")).areOnGlobe(bounds)) return undefined;
    const [[west, south], [east, north]] = bounds as number[][];
    const longitudes = east > west ? evenEdges(west, east, 36) : evenEdges(west - 360, east, 36);
    const places = cross(longitudes, evenEdges(south, north, 18));
    return [places.map(([longitude]) => longitude), places.map(([, latitude]) => latitude)];
  },

  async share(_, context) {
    const { facetsOf, loadPicture } = await import("./file.js");
    const facets = facetsOf(context);
    return { ...(await loadPicture(context.options.src, context.job)), facets };
  },

  defaultLimits(axis, _, context) {
    const ends = context.options.bounds.map((corner) => corner[axis === "x" ? 0 : 1]);
    return finiteRangeOf(ends.map((end) => context[axis].toAxis(end)));
  },

  process: ({ shared }) => ({ values: undefined, backdrop: shared }),
  draw: () => [],
};

/** A picture under the data and the grid, wherever it stands among the layers. */
export const image = described(
  (options: ImageOptions & LayerOptions): BuiltInPanel<"image", ImageOptions> =>
    panelOf("image", options),
  descriptor,
);
