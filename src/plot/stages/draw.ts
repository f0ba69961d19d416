/** The last stage: every layer's `draw` gets the shared scales, and returns its marks. */
import { hasUnreadField, type Mark } from "../../panels/marks.js";
import type { Viewport } from "../../panels/protocol.js";
import { finiteRangeOf, type Range } from "../../scale/axis.js";
import { clamps, openEnded } from "../../trellis/color-scale.js";
import { Watch, type Run } from "./cache.js";
import { seriesColors, sizeScaleOf } from "./encodings.js";
import type { Numbers } from "./stages.js";

/** How much larger a point's rim is than the point, in `cex`. */
const RIM_CEX = 0.3;
/** The rims of more points than this would hide the surface. */
const MOST_RIMMED = 2000;

/** The range of z that a layer's sizes are spread over; undefined if there are no values. */
export function sizeLimitsOf({ bound, reconciled }: Numbers, layer: number): Range | undefined {
  const given = bound.layers[layer].style.zlim;
  const range = given ? finiteRangeOf(given) : reconciled.ranges.size;
  return range && range[0] <= range[1] ? range : undefined;
}

/** Outlines points that share the colours of a surface under them, or they would vanish in it. */
function withRims(mark: Mark, color: string): Mark[] {
  if (mark.type !== "points" || typeof mark.color === "string") return [mark];
  if (mark.x.length > MOST_RIMMED) return [mark];
  const { cex, color: bytes } = mark;
  const sizes = Float32Array.from(mark.x, (_, i) => {
    const size = typeof cex === "number" ? cex : cex[i];
    return size > 0 && bytes[4 * i + 3] === 255 ? size + RIM_CEX : 0;
  });
  return [{ ...mark, color, cex: sizes }, mark];
}

/** `ends` are the limits as they stand on screen: high to low on a reversed axis. */
type PanelView = Viewport & { ends: { xlim: Range; ylim: Range } };

function viewsOf({ viewports, layout }: Numbers): PanelView[] {
  return viewports.map((view, i) => ({ ...view, ends: layout.figure.panels[i] }));
}

function pixelsIn(
  { ends: { xlim, ylim }, width, height }: PanelView,
  x: number,
  y: number,
): [number, number] {
  return [
    ((x - xlim[0]) / (xlim[1] - xlim[0])) * width,
    ((ylim[1] - y) / (ylim[1] - ylim[0])) * height,
  ];
}

/** Gives one layer's marks, for each panel. */
export async function drawLayer(numbers: Numbers, index: number, run: Run): Promise<Mark[][]> {
  const { bound, split, theme, panelScales, reconciled } = numbers;
  const layer = bound.layers[index];
  const { options, style, plan } = layer;
  const processed = numbers.processed[index];
  // Where there is no filter, the total is the layer itself.
  const total = numbers.totals?.[index] === processed ? undefined : numbers.totals?.[index];
  const isOverProfile = bound.layers.slice(0, index).some(({ value }) => value);
  const colorScale = reconciled.scales[index];
  const { ranges } = reconciled;
  const { font } = numbers.layout.figure;
  const views = viewsOf(numbers);

  const isOverSurface = bound.layers.some(
    (under, i) =>
      i < index && under.plan.color?.ramp === "surface" && reconciled.scales[i] === colorScale,
  );
  const rimmed = (mark: Mark) => (isOverSurface ? withRims(mark, theme.foreground) : mark);

  // An unread field is coloured by the last frame's breaks, and its values may now lie beyond them.
  // They take the end colours rather than leave holes.
  const isOpen =
    processed.isUnread && colorScale && clamps({ ...style, ...numbers.state.settings.scales?.z });
  const openPalette = isOpen && openEnded(colorScale, [true, true]);
  const withPalette = (mark: Mark): Mark => {
    const takesPalette = mark.type === "cells" || mark.type === "surface";
    if (takesPalette && openPalette && hasUnreadField(mark)) {
      return { ...mark, palette: openPalette };
    }
    const isOwn = takesPalette && colorScale && colorScale !== reconciled.main;
    return isOwn ? { ...mark, palette: colorScale.palette } : mark;
  };

  function make() {
    const watch = new Watch(views);
    const shared = {
      options,
      style,
      theme,
      colorScale,
      ranges,
      isOverProfile,
      plane: bound.plane,
      font,
      cexOf: sizeScaleOf(layer, sizeLimitsOf(numbers, index)),
      colorOf: seriesColors(layer, split, theme),
    };
    const marks = processed.panels.map((panel, i) => {
      if (!panel) return [];
      const view = watch.watched[i];
      const toPixels = (x: number, y: number) => pixelsIn(view, x, y);
      const context = {
        ...shared,
        ...panelScales[i],
        view,
        toPixels,
        total: total?.panels[i]?.values,
      };
      return layer.descriptor.draw(panel.values, context).map(withPalette).flatMap(rimmed);
    });
    return { marks, watch };
  }

  const key = {
    stage: "draw",
    refs: [processed, total, colorScale, colorScale === reconciled.main],
    values: [style, theme, plan, ranges, split.overlays, isOverSurface, isOverProfile, font],
  };
  return (await run.stage(key, make, ({ watch }) => watch.holdsFor(views))).marks;
}
