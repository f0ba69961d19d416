/** Panels that need no rows: they repeat in every panel, and move no limit. */
import * as is from "../core/options.js";
import { isList } from "../core/values.js";
import type { Position } from "../scale/positions.js";
import { described, panelOf, type BuiltInPanel, type Descriptor } from "./descriptor.js";
import type { PathShape, TextShape } from "./marks.js";
import type { DrawContext } from "./protocol.js";
import { singleColor, WIDTH, type LayerOptions } from "./style.js";

export interface LineOptions {
  /** In CSS pixels. */
  lwd?: number;
  lty?: "solid" | "dashed" | "dotted";
}

export interface RuleOptions extends LineOptions {
  x?: Position | readonly Position[];
  y?: Position | readonly Position[];
  /** The line `y = intercept + slope * x`, in axis units, so that it is straight on any scales. */
  slope?: number;
  intercept?: number;
}

export interface PathOptions extends LineOptions {
  /** Pairs of x and y. */
  points: readonly (readonly Position[])[];
  closed?: boolean;
}

export interface TextOptions {
  x: Position | readonly Position[];
  y: Position | readonly Position[];
  label: string | number | readonly (string | number)[];
  anchor?: "start" | "middle" | "end";
}

const TEXT_SIZE = 12;
const DASHES = { solid: undefined, dashed: [5, 3], dotted: [1, 2] };

const POSITIONS = is.either(is.POSITION, is.listOf(is.POSITION));
const LABEL = is.either(is.TEXT, is.NUMBER);
export const LINE_OPTIONS = {
  lwd: { rule: WIDTH },
  lty: { rule: is.oneOf(...Object.keys(DASHES)) },
};

function listFrom<T>(value: T | readonly T[] | undefined): T[] {
  if (value === undefined) return [];
  return isList(value) ? Array.from(value as readonly T[]) : [value as T];
}

interface Annotation<Options extends object> extends Pick<
  Descriptor<string, Options>,
  "type" | "options"
> {
  /** Each entry lists options of which at least one must be given. */
  required(options: Options): (keyof Options & string)[][];
  draw(context: DrawContext<Options>): (PathShape | TextShape)[];
}

function annotation<Options extends object>(
  given: Annotation<Options>,
): Descriptor<string, Options, undefined> {
  const { type, options, required, draw } = given;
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
    process: () => ({ values: undefined }),
    draw: (_, context) => draw(context),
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

function drawRule(context: DrawContext<RuleOptions>): PathShape[] {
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

function drawPath(context: DrawContext<PathOptions>): PathShape[] {
  const { options, x, y } = context;
  const points = options.points.map((pair): [number, number] => [
    x.toAxis(pair[0]),
    y.toAxis(pair[1]),
  ]);
  return points.length < 2 ? [] : [{ ...lineThrough(points, context), closed: options.closed }];
}

/** The shorter of x, y and label are recycled, as in R. */
function drawText(context: DrawContext<TextOptions>): TextShape[] {
  const { options, style, theme } = context;
  const [xs, ys, labels] = [listFrom(options.x), listFrom(options.y), listFrom(options.label)];
  const lengths = [xs.length, ys.length, labels.length];
  const length = lengths.includes(0) ? 0 : Math.max(...lengths);
  return Array.from({ length }, (_, i) => {
    const [x, y] = context.toPixels(
      context.x.toAxis(xs[i % xs.length]),
      context.y.toAxis(ys[i % ys.length]),
    );
    return {
      type: "text",
      x,
      y,
      text: String(labels[i % labels.length]),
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
      points: { rule: is.listOf(is.pairOf(is.POSITION)) },
      closed: { rule: is.BOOLEAN },
    },
    required: () => [["points"]],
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
      label: { rule: is.either(LABEL, is.listOf(LABEL)) },
      anchor: { rule: is.oneOf("start", "middle", "end") },
    },
    required: () => [["x"], ["y"], ["label"]],
    draw: drawText,
  }),
);
