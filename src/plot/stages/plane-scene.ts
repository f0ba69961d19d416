/** What a figure with `coords` draws round its marks. It loads on demand, with the plane's stage. */
import { cross, greatest, pairs } from "d3-array";
import type { Guides, Lettering, Plane, PlaneView } from "../../coords/system.js";
import { clamp } from "../../core/numbers.js";
import { evenEdges, isInside } from "../../grid/cells.js";
import type { Shape } from "../../panels/marks.js";
import type { Viewport } from "../../panels/protocol.js";
import { isFilled } from "../../render/furniture/axes.js";
import { guideShapes } from "../../render/furniture/plane.js";
import type { Furniture, Scene } from "../../render/scene.js";
import { AXES, finiteRangeOf, type Range } from "../../scale/axis.js";
import { formatValue } from "../../scale/format.js";
import { toNumber } from "../../scale/positions.js";
import { LABEL_SIZE, TITLE_SIZE } from "../../trellis/figure.js";
import type { Layout } from "../../trellis/layout.js";
import type { Settings } from "../spec/settings.js";
import { axisOptionsOf } from "../spec/state.js";

export function letteringOf(labels: readonly string[], settings: Settings): Lettering {
  const given = [settings.xlab, settings.ylab];
  const ticks = AXES.map((axis) => {
    const { rot, format, ticks } = axisOptionsOf(settings, axis);
    const values = typeof ticks === "object" ? Array.from(ticks, (at) => toNumber(at)) : ticks;
    return { rot, format, ticks: values };
  });
  const titles = labels.map((label, i) => given[i] ?? label);
  const isTitled = given.map(Boolean);
  return { labelSize: LABEL_SIZE, titleSize: TITLE_SIZE, titles, isTitled, ticks };
}

/** The view is sampled at this many points along each side, to say what it shows. */
const SAMPLES = 13;
/** Every frame is described, so it makes do with about this many corners of the plane's edge. */
const MOST_CORNERS = 64;

/** The places at some points that span the part of the plane that is drawn in the view. */
function placesInView({ edge: whole, inverse }: Plane, { xlim, ylim }: Viewport): number[][] {
  const edge = whole?.filter((_, i) => i % Math.ceil(whole.length / MOST_CORNERS) === 0);
  const [xs, ys] = [xlim, ylim].map(([lo, hi]) => Array.from(evenEdges(lo, hi, SAMPLES - 1)));
  const within = cross(xs, ys).filter(([x, y]) => !edge || isInside(edge, x, y));
  const onEdge = edge?.filter(([x, y]) => x === clamp(x, ...xlim) && y === clamp(y, ...ylim));
  return [...within, ...(onEdge ?? [])].map(([x, y]) => inverse(x, y)).filter((place) => !!place);
}

/**
 * The ends of some values that wrap round after a `period`. Across the seam, as from 170° E to
 * 170° W, the first end is the greater.
 */
function endsRound(values: number[], period: number): Range {
  const [lo, hi] = finiteRangeOf(values);
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [before, after] = greatest(pairs(sorted), ([a, b]) => b - a) ?? [lo, lo];
  // A narrower gap may only lie between two samples.
  const isAcrossSeam = after - before > Math.max(period - (hi - lo), period / 4);
  return isAcrossSeam ? [after, before] : [lo, hi];
}

/** What the figure's description says of the view, in the formula's own terms. */
export function viewText(plane: Plane, labels: readonly string[], view: Viewport): string {
  const places = placesInView(plane, view);
  if (places.length === 0) return "The view lies beyond the edge of the coordinates.";
  const sentences = labels.map((label, i) => {
    const values = places.map((place) => place[i]);
    const domain = plane.domain?.[i];
    const period = domain?.wraps ? domain.range[1] - domain.range[0] : 0;
    const [first, last] = period ? endsRound(values, period) : finiteRangeOf(values);
    const length = last - first + (last < first ? period : 0);
    const [from, to] = [first, last].map((end) => formatValue(end, "number", length / 10));
    return `${label} runs from about ${from} to ${to}.`;
  });
  return sentences.join(" ");
}

/** All panels have the same limits and size, so their views differ only in `isOuter`. */
function viewOf(layout: Layout, panel: number): Omit<PlaneView, keyof Lettering | "hasAxes"> {
  const { width, height } = layout.panels[panel];
  const { xlim, ylim } = layout.figure.panels[panel];
  const { columns } = layout.arrangement.grid;
  return {
    xlim,
    ylim,
    width,
    height,
    toPixels: (x, y) => [
      ((x - xlim[0]) / (xlim[1] - xlim[0])) * width,
      ((ylim[1] - y) / (ylim[1] - ylim[0])) * height,
    ],
    isOuter: { left: panel % columns === 0, bottom: panel + columns >= layout.panels.length },
  };
}

export function guidesOf(
  plane: Plane,
  lettering: Lettering,
  settings: Settings,
  { layout, theme, marks }: Scene,
): Pick<Furniture, "under" | "over"> {
  const hasAxes = settings.axes !== false;
  const { grid = hasAxes } = settings.panel?.findLast((one) => one.grid !== undefined) ?? settings;
  const gridStyle = typeof grid === "object" ? { color: grid.col } : grid ? {} : undefined;
  // Sectors are cells too, though they are drawn as paths. Land and other filled shapes are not.
  const hasSectors = settings.panel?.some(({ type }) => type === "sectors") ?? false;
  const made = new Map<string, Guides>();
  const [under, over]: Shape[][][] = [[], []];
  for (const [panel, box] of layout.panels.entries()) {
    const view = { ...viewOf(layout, panel), ...lettering, scaleBar: settings.scaleBar, hasAxes };
    const key = JSON.stringify(view.isOuter);
    if (!made.has(key)) made.set(key, plane.guides(view));
    const isCovered = hasSectors || marks[panel].some(isFilled);
    const style = { ...lettering, theme, grid: gridStyle, isCovered };
    const guides = made.get(key)!;
    const labels = guides.labels.filter(({ isOfRule }) => isOfRule);
    // A rule with no label of its own, such as a title's arrow, goes with the axes.
    const rules = labels.length > 0 ? guides.rules : [];
    const shown = hasAxes ? guides : { ...guides, frame: [], ticks: [], rules, labels };
    const shapes = guideShapes(shown, box, style);
    under.push(shapes.under);
    over.push(shapes.over);
  }
  return { under: under.flat(), over: over.flat() };
}
