/**
 * A zoom outlasts a change of the rows, and may then show none of them. A blank panel would look
 * like a failure, so it says "No data in view". Rows are counted only if the picture cannot tell.
 */
import { edgesAround, type Bounds } from "../../grid/cells.js";
import { isProfile } from "../../panels/profile.js";
import type { Output } from "../../panels/protocol.js";
import type { Scene } from "../../render/scene.js";
import { AXES, type Range } from "../../scale/axis.js";
import { boundsInView, countInView } from "../result.js";
import type { Run } from "../stages/cache.js";
import { counterOf, rangeOf } from "../stages/counts.js";
import type { Numbers } from "../stages/stages.js";

const NOTICE = "No data in view";

function overlaps(from: number, to: number, [lo, hi]: Range): boolean {
  return Math.min(from, to) <= hi && Math.max(from, to) >= lo;
}

/** Whether a cell that `isFilled` reaches into the view. One that only touches its edge does not. */
function showsCell(
  edges: Record<"x" | "y", Float64Array>,
  view: Bounds,
  isFilled: (cell: number) => boolean,
): boolean {
  const [columns, rows] = AXES.map((axis) => {
    const [all, [lo, hi]] = [edges[axis], view[axis]];
    return Array.from(all.subarray(1).keys()).filter((i) => all[i] < hi && all[i + 1] > lo);
  });
  return rows.some((row) =>
    columns.some((column) => isFilled(column + row * (edges.x.length - 1))),
  );
}

/** Whether an output proves that the view shows rows. A surface does not: it reaches far past them. */
function showsRows(output: Output, view: Bounds, isLevelPlot: boolean): boolean {
  if (output.type === "points" || output.type === "rects") {
    const { x1, x2, y1, y2 } =
      output.type === "rects" ? output : { x1: output.x, x2: output.x, y1: output.y, y2: output.y };
    for (let i = 0; i < x1.length; i++) {
      if (overlaps(x1[i], x2[i], view.x) && overlaps(y1[i], y2[i], view.y)) return true;
    }
    return false;
  }
  if (output.type === "nodes") {
    if (!isLevelPlot || output.z.length === 0) return false;
    const edges = { x: edgesAround(output.x), y: edgesAround(output.y) };
    return showsCell(edges, view, (cell) => !Number.isNaN(output.z[cell]));
  }
  // A trend may pass through the view between its rows.
  if (output.type === "trend") return false;
  const { cells, count } = output;
  if (cells.shape === "hex") return count.some((rows) => rows > 0);
  const edges = {
    x: cells.xEdges,
    y: isProfile(output) ? Float64Array.from(view.y) : cells.yEdges,
  };
  return showsCell(edges, view, (cell) => count[cell] > 0);
}

/** For each panel, whether it has rows and shows none. */
function findEmpty(numbers: Numbers, { job }: Run): Promise<boolean[]> {
  const { bound, split, processed } = numbers;
  const counters = bound.layers.map(({ rows }) => counterOf(job, rows?.filter));

  async function isEmpty(panel: number): Promise<boolean> {
    const layers = [...bound.layers.keys()].filter((layer) => processed[layer].rows[panel] > 0);
    const isPlainlyShown = layers.some((layer) => {
      const view = boundsInView(numbers, layer, panel);
      const { outputs = [] } = processed[layer].panels[panel] ?? {};
      return outputs.some((one) => showsRows(one, view, Boolean(bound.layers[layer].plan.sites)));
    });
    if (isPlainlyShown || layers.length === 0) return false;

    const inReach = layers.filter((layer) => {
      const [view, series] = [boundsInView(numbers, layer, panel), split.panels[panel].series];
      return AXES.every((axis) => overlaps(...rangeOf(series[layer], axis), view[axis]));
    });
    const counts = inReach.map((layer) => countInView(numbers, layer, panel, counters[layer]));
    return (await Promise.all(counts)).every((count) => count === 0);
  }
  return Promise.all(split.panels.map((_, panel) => isEmpty(panel)));
}

/**
 * The scene with its notices, and whether the next frame must look again. A draft may miss a few
 * rows, so it only repeats what the `last` frame said of the same view.
 */
export async function withEmptyViews(
  scene: Scene,
  numbers: Numbers,
  last: { scene: Scene; numbers: Numbers },
  run: Run,
): Promise<{ scene: Scene; mayBeEmpty: boolean }> {
  const { state, processed, viewports, approximate } = numbers;
  const isSameView = state.view === last.numbers.state.view;
  const key = { stage: "empty", refs: processed, values: viewports };
  const areEmpty = approximate
    ? scene.notices.map((_, panel) => isSameView && last.scene.notices[panel] === NOTICE)
    : await run.stage(key, () => findEmpty(numbers, run));
  if (!areEmpty.includes(true)) return { scene, mayBeEmpty: approximate };

  const notices = scene.notices.map((own, panel) => own ?? (areEmpty[panel] ? NOTICE : undefined));
  const isBlank = notices.every((notice) => notice !== undefined);
  const { name, summary } = scene.description;
  const description = { name, summary: isBlank ? `${NOTICE}. ${summary}` : summary };
  return { scene: { ...scene, notices, description }, mayBeEmpty: true };
}
