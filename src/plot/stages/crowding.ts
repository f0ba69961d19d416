/**
 * Points shrink and fade as those in view grow crowded. That is applied to marks that are drawn
 * already, so a zoom neither asks for rows nor changes an array that the GPU holds.
 */
import { clamp, sum } from "../../core/numbers.js";
import type { Mark } from "../../panels/marks.js";
import type { Output, Processed, Viewport } from "../../panels/protocol.js";
import { faded } from "../../scale/color.js";
import { usableRows, type BoundLayer } from "./bind.js";

type Points = Extract<Output, { type: "points" }>;

type ProcessedLayer = { panels: (Processed<unknown> | undefined)[] };

/** The part of a figure's numbers that crowding depends on. */
interface Figure {
  bound: { layers: BoundLayer[] };
  processed: ProcessedLayer[];
  viewports: Viewport[];
}

/** Up to this many rows in a figure, marks have their full default size. */
export const UNCROWDED_ROWS = 2000;
/** Up to this many rows in a panel, marks are opaque. Beyond, they let those under them show. */
const OPAQUE_ROWS = 1000;
const LEAST_SHARE = 0.25;
/** Sizes go by the fourth root of the count, so an estimate from this many rows is close enough. */
const MOST_TESTED = 100_000;
/** Steps of this share of the rows never fall in with a period of the data's. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function shareFor(rows: number, uncrowded: number): number {
  return clamp((uncrowded / rows) ** 0.25, LEAST_SHARE, 1);
}

/** The share of their default size that marks have among so many. */
export function shrinkFor(rows: number): number {
  return shareFor(rows, UNCROWDED_ROWS);
}

/** Tests `share` of the points, spread over them all. */
function countInView({ x, y }: Points, { xlim, ylim }: Viewport, share: number): number {
  const tested = Math.ceil(share * x.length);
  let inside = 0;
  for (let i = 0; i < tested; i++) {
    const row = share < 1 ? Math.floor((i + ((i * GOLDEN) % 1)) * (x.length / tested)) : i;
    if (x[row] >= xlim[0] && x[row] <= xlim[1] && y[row] >= ylim[0] && y[row] <= ylim[1]) inside++;
  }
  return inside === 0 ? 0 : (inside * x.length) / tested;
}

/** For each panel. Zcases are the same rows over again, so only the fullest counts. */
function rowsInView({ panels }: ProcessedLayer, viewports: Viewport[]): number[] {
  const points = panels.map(
    (panel) => (panel?.drawn ?? panel)?.outputs?.filter((one) => one.type === "points") ?? [],
  );
  const share = Math.min(1, MOST_TESTED / sum(points.flat().map(({ x }) => x.length)));
  return points.map((series, panel) => {
    const byZcase = new Map<number, number>();
    for (const one of series) {
      const { zcaseIndex } = one.series;
      const count = countInView(one, viewports[panel], share);
      byZcase.set(zcaseIndex, (byZcase.get(zcaseIndex) ?? 0) + count);
    }
    return Math.max(0, ...byZcase.values());
  });
}

/** A layer's marks, for each panel. All panels get one size and one opacity, so that they compare. */
export function suitedToView(marks: Mark[][], figure: Figure, layer: number): Mark[][] {
  if (!marks.flat().some((mark) => mark.type === "points" && mark.followsView)) return marks;
  const counts = rowsInView(figure.processed[layer], figure.viewports);
  const opacity = shareFor(Math.max(...counts), OPAQUE_ROWS);
  // The marks were drawn at the size that suits all of the layer's rows.
  const magnify = shrinkFor(sum(counts)) / shrinkFor(usableRows(figure.bound.layers[layer]));

  const suited = (mark: Mark): Mark => {
    if (mark.type !== "points" || !mark.followsView) return mark;
    const { color, followsView } = mark;
    return {
      ...mark,
      magnify: followsView.size ? magnify : 1,
      color: followsView.opacity && typeof color === "string" ? faded(color, opacity) : color,
    };
  };
  return marks.map((some) => some.map(suited));
}

/** How much larger than they were drawn a layer's points are shown. Their key must follow. */
export function magnificationOf(marks: Mark[][]): number {
  return marks.flat().find((mark) => mark.type === "points")?.magnify ?? 1;
}
