/** The layer that draws GeoJSON. It has no rows, and repeats in every panel. */
import { PlotError } from "../../core/errors.js";
import * as is from "../../core/options.js";
import { run } from "../../core/steps.js";
import { isPlainObject } from "../../core/values.js";
import { finiteRangeOf, unionOf } from "../../scale/axis.js";
import { defaultLimits } from "../../scale/positions.js";
import { LINEAR } from "../../scale/transform.js";
import { described, panelOf, type BuiltInPanel, type Descriptor } from "../descriptor.js";
import type { Mark } from "../marks.js";
import { COLOR, singleColor, WIDTH, type LayerOptions } from "../style.js";
import { drawTraced, type Traced } from "./draw.js";

export interface GeoOptions {
  /** Any GeoJSON object, or an array of them. It is not copied, so pass a new object to change it. */
  shapes: object;
  /** The colour inside polygons. By default they are not filled. */
  fill?: string;
  /** The width of lines and borders in CSS pixels; 0 leaves them out. Default 0.75. */
  lwd?: number;
}

const SHAPES = is.rule(
  "GeoJSON, as an object (parse a file's text first)",
  (value) => isPlainObject(value) || Array.isArray(value),
);
const POINT = { cex: 0.75, pch: 16 };

const descriptor: Descriptor<"geo", GeoOptions, Traced, Traced> = {
  type: "geo",
  listing: { shortName: "geo", label: "Shapes", order: 10, draws: "lines" },
  needs: { rows: false },
  options: {
    shapes: {
      rule: SHAPES,
      form: "JSON file",
      placeholder: "FILE",
      help: "GeoJSON; one for each layer",
    },
    fill: { rule: COLOR, form: "word", placeholder: "COLOUR", help: "the inside of polygons" },
    lwd: { rule: is.either(WIDTH, is.oneOf(0)), default: 0.75, help: "the width of lines" },
  },

  plan({ options: { shapes }, plane }) {
    if (!shapes) throw is.badOption("shapes", SHAPES.expected, shapes);
    if (!plane || plane.projection) return {};
    const cause = `geo draws longitudes and latitudes, so it cannot go with ${plane.title}.`;
    throw new PlotError("bad-option", `${cause} Use a map as coords, or draw lines with path.`);
  },

  async places(options, names, job) {
    const { shapes } = options as Partial<GeoOptions>;
    if (names[0] !== "longitude" || !SHAPES.accepts(shapes)) return undefined;
    const { placesOf, readShapes } = await import("./project.js");
    return run(placesOf(await run(readShapes(shapes, true), job)), job);
  },

  async share(_, { options: { shapes, fill, lwd }, plane, x, y, job }) {
    const { readShapes, traceFlat, traceOnMap } = await import("./project.js");
    const projection = plane?.projection;
    const geometry = await run(readShapes(shapes, projection !== undefined), job);
    const wanted = { fills: fill !== undefined, borders: lwd !== 0 };
    if (projection) return run(traceOnMap(geometry, projection, wanted), job);
    return run(traceFlat(geometry, { x, y }, wanted), job);
  },

  defaultLimits(axis, _, context) {
    const { areas, lines, points } = context.shared;
    const ranges = [...areas.flat(), ...lines].map(({ bounds }) => bounds[axis]);
    const range = unionOf([...ranges, finiteRangeOf(points[axis])]);
    return defaultLimits({ ...context[axis], categories: [], transform: LINEAR }, range);
  },

  process: ({ shared }) => ({ values: shared }),

  draw(traced, context) {
    const { options, style, theme } = context;
    const color = singleColor(style) ?? theme.muted;
    const pen = { fill: options.fill, stroke: options.lwd ? color : undefined, width: options.lwd };
    const marks: Mark[] = drawTraced(traced, context, pen);
    if (traced.points.x.length === 0) return marks;
    const [cex, pch] = (["cex", "pch"] as const).map((name) => {
      const given = style[name];
      return typeof given === "number" ? given : POINT[name];
    });
    return [...marks, { type: "points", ...traced.points, color, cex, pch }];
  },
};

/** GeoJSON, projected by the figure's map. Without `coords`, its positions are plain x and y. */
export const geo = described(
  (options: GeoOptions & LayerOptions): BuiltInPanel<"geo", GeoOptions> => panelOf("geo", options),
  descriptor,
);
