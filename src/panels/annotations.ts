/** Panels that need no rows: they repeat in every panel, and move no limit of a figure that has some. */
import type { Places } from "../coords/system.js";
import { PlotError } from "../core/errors.js";
import * as is from "../core/options.js";
import { isMissing } from "../core/values.js";
import { isGap, listFrom, recycled } from "./annotation-options.js";
import type { LineOptions, PathOptions, RuleOptions, TextOptions } from "./annotation-options.js";
import { described, panelOf, type BuiltInPanel, type Descriptor } from "./descriptor.js";
import { drawTraced, type Traced } from "./geo/draw.js";
import type { PathShape, TextShape } from "./marks.js";
import type * as InPlane from "./plane-annotations.js";
import type { DrawContext } from "./protocol.js";
import { COLOR, singleColor, WIDTH, type LayerOptions } from "./style.js";

const TEXT_SIZE = 12;
const DASHES = { solid: undefined, dashed: [5, 3], dotted: [1, 2] };

const POSITIONS = is.either(is.POSITION, is.listOf(is.POSITION));
const COORDINATE = is.either(is.POSITION, is.rule("null", isMissing));
const POINT = is.rule(
  "a pair of numbers, dates or categories (in a ternary plot, three numbers), or null for a gap",
  (value) =>
    isMissing(value) || (is.listOf(COORDINATE, 2).accepts(value) && (value as []).length <= 3),
);
const LABEL = is.either(is.TEXT, is.NUMBER);
export const LINE_OPTIONS = {
  lwd: { rule: WIDTH },
  lty: { rule: is.oneOf(...Object.keys(DASHES)) },
};

interface Annotation<Options extends object> extends Pick<
  Descriptor<string, Options>,
  "type" | "options"
> {
  /** Each entry lists options of which at least one must be given. */
  required(options: Options): (keyof Options & string)[][];
  /** With `coords`: takes the annotation to the plane. `draw` then gets the result. */
  trace(tools: typeof InPlane): (placing: InPlane.Placing<Options>) => Traced | Promise<Traced>;
  /** With `coords`: the places that a figure with no rows is fitted to. */
  places?(tools: typeof InPlane): (options: Options, names: readonly string[]) => Places;
  draw(context: DrawContext<Options>, traced?: Traced): (PathShape | TextShape)[];
}

function annotation<Options extends object>(
  given: Annotation<Options>,
): Descriptor<string, Options, Traced | undefined, Traced | undefined> {
  const { type, options, required, trace, places, draw } = given;
  const loadTools = () => import("./plane-annotations.js");
  return {
    type,
    options,
    needs: { rows: false },
    plan(context) {
      const isAbsent = (name: keyof Options) => context.options[name] === undefined;
      const lacking = required(context.options).find((names) => names.every(isAbsent));
      if (!lacking) return {};
      throw is.badOption(lacking.join(" or "), options[lacking[0]].rule.expected, undefined);
    },
    places: places && (async (given, names) => places(await loadTools())(given as Options, names)),
    share: async (_, { plane, ...context }) =>
      plane && trace(await loadTools())({ ...context, plane }),
    process: ({ shared }) => ({ values: shared }),
    draw: (traced, context) => draw(context, traced),
  };
}

export function strokeOf({ options, style, theme }: DrawContext<LineOptions>) {
  const width = options.lwd ?? 1;
  return {
    stroke: singleColor(style) ?? theme.foreground,
    width,
    dash: DASHES[options.lty ?? "solid"]?.map((length) => length * width),
  };
}

function lineThrough(points: [number, number][], context: DrawContext<LineOptions>): PathShape {
  const pixels = points.map(([x, y]) => context.toPixels(x, y));
  return { type: "path", points: pixels, ...strokeOf(context) };
}

function drawSlanted(context: DrawContext<RuleOptions>): PathShape[] {
  const { slope, intercept = 0 } = context.options;
  if (slope === undefined) return [];
  const ends = context.view.xlim.map((x): [number, number] => [x, intercept + slope * x]);
  return [{ ...lineThrough(ends, context), crisp: slope === 0 }];
}

function drawRule(context: DrawContext<RuleOptions>, traced?: Traced): PathShape[] {
  if (traced) return drawTraced(traced, context, strokeOf(context));
  const { options, view } = context;
  const vertical = listFrom(options.x).map((value) =>
    view.ylim.map((y): [number, number] => [context.x.toAxis(value), y]),
  );
  const horizontal = listFrom(options.y).map((value) =>
    view.xlim.map((x): [number, number] => [x, context.y.toAxis(value)]),
  );
  const lines = [...vertical, ...horizontal];
  const crisp = lines.map((ends) => ({ ...lineThrough(ends, context), crisp: true }));
  return [...crisp, ...drawSlanted(context)];
}

function drawPath(context: DrawContext<PathOptions>, traced?: Traced): PathShape[] {
  const { options, x, y } = context;
  const { closed, fill } = options;
  if (traced) return drawTraced(traced, context, { ...strokeOf(context), fill });
  const points = options.points.map((pair): [number, number] => {
    if (isGap(pair)) return [NaN, NaN];
    if (pair!.length > 2) throw is.badOption("Each of path's points", "a pair, x and y", pair);
    return [x.toAxis(pair![0]!), y.toAxis(pair![1]!)];
  });
  return points.length < 2 ? [] : [{ ...lineThrough(points, context), closed, fill }];
}

function drawText(context: DrawContext<TextOptions>, traced?: Traced): TextShape[] {
  const { options, style, theme } = context;
  if (!traced && options.z !== undefined) {
    throw new PlotError(
      "bad-option",
      "text's z is a third coordinate. Set coords, or leave z out.",
    );
  }
  return recycled(options).map((one, i) => {
    const [x, y] = traced
      ? context.toPixels(traced.points.x[i], traced.points.y[i])
      : context.toPixels(context.x.toAxis(one.x), context.y.toAxis(one.y));
    return {
      type: "text",
      x,
      y,
      text: String(one.label),
      color: singleColor(style) ?? theme.foreground,
      size: TEXT_SIZE * (typeof style.cex === "number" ? style.cex : 1),
      anchor: options.anchor,
      halo: theme.background,
    };
  });
}

/** Lines across every panel, at values of x or y, or with a slope. */
export const rule = described(
  (options: RuleOptions & LayerOptions): BuiltInPanel<"rule", RuleOptions> =>
    panelOf("rule", options),
  annotation<RuleOptions>({
    type: "rule",
    options: {
      ...LINE_OPTIONS,
      x: { rule: POSITIONS },
      y: { rule: POSITIONS },
      slope: { rule: is.NUMBER },
      intercept: { rule: is.NUMBER },
    },
    required: ({ intercept }) => [intercept === undefined ? ["x", "y", "slope"] : ["slope"]],
    trace: (tools) => tools.traceRule,
    draw: drawRule,
  }),
);

/** A line through points, in every panel. */
export const path = described(
  (
    options: (PathOptions & LayerOptions) | PathOptions["points"],
  ): BuiltInPanel<"path", PathOptions> =>
    panelOf("path", Array.isArray(options) ? { points: options } : (options as PathOptions)),
  annotation<PathOptions>({
    type: "path",
    options: {
      ...LINE_OPTIONS,
      points: { rule: is.listOf(POINT) },
      fill: { rule: COLOR },
      closed: { rule: is.BOOLEAN },
    },
    required: () => [["points"]],
    trace: (tools) => tools.tracePath,
    places: (tools) => tools.placesOfPath,
    draw: drawPath,
  }),
);

/** Labels at points, in every panel. */
export const text = described(
  (options: TextOptions & LayerOptions): BuiltInPanel<"text", TextOptions> =>
    panelOf("text", options),
  annotation<TextOptions>({
    type: "text",
    options: {
      x: { rule: POSITIONS },
      y: { rule: POSITIONS },
      z: { rule: is.either(is.NUMBER, is.listOf(is.NUMBER)) },
      label: { rule: is.either(LABEL, is.listOf(LABEL)) },
      anchor: { rule: is.oneOf("start", "middle", "end") },
    },
    required: () => [["x"], ["y"], ["label"]],
    trace: (tools) => tools.traceText,
    places: (tools) => tools.placesOfText,
    draw: drawText,
  }),
);
