/**
 * Readies a panel's layers for the edge of a plane. The painters clip most layers there. Symbols
 * and text would be cut in half, so each of those is shown whole, or not at all, by where it stands.
 */
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { inRuns, run } from "../core/steps.js";
import type { PointsMark } from "../panels/marks.js";
import { finiteRangeOf } from "../scale/axis.js";
import { cutToBox } from "../panels/cut.js";
import type { Point } from "../trellis/figure.js";
import type { Layer, PanelLayers } from "./scene.js";
import { toPixel, valueAt, type View } from "./view.js";

/** The edge's sides are sorted into this many horizontal bands, so that a test meets only a few. */
const BANDS = 256;
/** A point counts as on the edge within this share of its height, as the edge's chords cut inside a curve. */
const TOLERANCE = 5e-4;

/** What is worked out once for an edge. */
class Interior {
  private readonly bands: [Point, Point][][] = Array.from({ length: BANDS }, () => []);
  private readonly bottom: number;
  private readonly height: number;
  /** The sizes that hide the points beyond the edge. A zoom keeps their array, and so its upload. */
  private readonly sizes = new WeakMap<object, { of: PointsMark; cex: PointsMark["cex"] }>();

  constructor(edge: Point[]) {
    const [bottom, top] = finiteRangeOf(edge.map(([, y]) => y));
    [this.bottom, this.height] = [bottom, top - bottom];
    for (const [i, to] of edge.entries()) {
      const from = edge.at(i - 1)!;
      const [first, last] = finiteRangeOf([this.bandOf(from[1]), this.bandOf(to[1])]);
      for (let band = first; band <= last; band++) this.bands[band]?.push([from, to]);
    }
  }

  private bandOf(y: number): number {
    return Math.floor(((y - this.bottom) / this.height) * BANDS);
  }

  /** By the even-odd rule. */
  holds(x: number, y: number): boolean {
    const sides = this.bands[this.bandOf(y)];
    if (!sides) return false;
    let isInside = false;
    for (const side of sides) {
      const from = side[0];
      const to = side[1];
      if (from[1] > y === to[1] > y) continue;
      if (x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]))
        isInside = !isInside;
    }
    return isInside;
  }

  touches(x: number, y: number): boolean {
    if (this.holds(x, y)) return true;
    const reach = TOLERANCE * this.height;
    // The steps are longer across than up, so that they also find the inside of a sharp corner.
    return [-2, 0, 2].some((dx) =>
      [-1, 0, 1].some((dy) => this.holds(x + dx * reach, y + dy * reach)),
    );
  }

  async sizesOf(mark: PointsMark, job: Job): Promise<PointsMark["cex"]> {
    const { x, y, cex } = mark;
    const known = this.sizes.get(x);
    if (known?.of.y === y && known.of.cex === cex) return known.cex;
    let sizes: Float32Array | undefined;
    const hide = (start: number, end: number) => {
      for (let i = start; i < end; i++) {
        if (this.touches(x[i], y[i])) continue;
        sizes ??= Float32Array.from(x, (_, j) => valueAt(cex, j));
        sizes[i] = 0;
      }
    };
    await run(inRuns(x.length, hide), job);
    this.sizes.set(x, { of: mark, cex: sizes ?? cex });
    return sizes ?? cex;
  }
}

const interiors = new WeakMap<Point[], Interior>();

/** Whether the middle of a side that `cutToBox` gave lies within the box, and not along it. */
function crossesPanel(outline: Point[], { box }: View): boolean {
  return outline.slice(1).some((to, i) => {
    const [x, y] = [(outline[i][0] + to[0]) / 2, (outline[i][1] + to[1]) / 2];
    return x > 0 && x < box.width && y > 0 && y < box.height;
  });
}

/** `edge` is in the plane. A view that lies wholly inside it needs no clipping, and is left as it is. */
export async function withinEdge(
  panel: PanelLayers,
  edge: Point[],
  job: Job,
): Promise<PanelLayers> {
  const { view } = panel;
  const interior = getOrInsert(interiors, edge, () => new Interior(edge));
  const toPlane = (axis: "x" | "y", pixel: number) => {
    const { from, to, length } = view[axis];
    return from + (pixel / length) * (to - from);
  };

  const inPixels = [...edge, edge[0]].map(([x, y]): Point => [
    toPixel(view.x, x),
    toPixel(view.y, y),
  ]);
  const outline = cutToBox(inPixels, { ...view.box, x: 0, y: 0 });
  const [x, y] = [toPlane("x", view.x.length / 2), toPlane("y", view.y.length / 2)];
  if (!crossesPanel(outline, view) && interior.holds(x, y)) return panel;

  const layers: Layer[] = [];
  for (const layer of panel.layers) {
    if (layer.type === "points") layers.push({ ...layer, cex: await interior.sizesOf(layer, job) });
    else if (layer.type !== "text") layers.push(layer);
    else if (
      interior.touches(toPlane("x", layer.x * view.ratio), toPlane("y", layer.y * view.ratio))
    ) {
      layers.push(layer);
    }
  }
  return { view, layers, edge: outline };
}
