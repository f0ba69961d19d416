/** The layers' marks, the keys and a description in words become the scene that painters take. */
import type { Mark } from "../../panels/marks.js";
import type { Scene } from "../../render/scene.js";
import type { Key } from "../../trellis/figure.js";
import type { Run } from "./cache.js";
import { magnificationOf, suitedToView } from "./crowding.js";
import { describeFigure } from "./description.js";
import { drawLayer, sizeLimitsOf } from "./draw.js";
import { sizeScaleOf } from "./encodings.js";
import type { PlannedKey } from "./keys.js";
import type { Numbers } from "./stages.js";

/**
 * The title of a colour key, where its layers draw something other than they planned, as points in
 * place of bins. Undefined if nothing has those colours: the key's space is then left blank.
 */
function colorTitleOf({ key, layer }: PlannedKey, numbers: Numbers): string | undefined {
  const { processed, reconciled, state } = numbers;
  const sharing = processed.filter((_, i) => reconciled.scales[i] === reconciled.scales[layer]);
  const drawn = sharing.map(({ panels }) => panels.find((panel) => panel)?.drawn);
  if (drawn.includes(undefined)) return key.title;
  const title = drawn.find((one) => one!.colorTitle)?.colorTitle;
  return title && key.title === state.settings.zlab ? key.title : title;
}

/** Completes a planned key with its scale. A figure with no rows leaves the key blank. */
export function keyOf(
  { key, layer }: PlannedKey,
  marks: Mark[][],
  numbers: Numbers,
): Key | undefined {
  if (key.type === "levels") return key;
  const { bound, theme, reconciled, processed } = numbers;
  if (processed.every(({ rows }) => rows.every((count) => count === 0))) return undefined;
  const scale = reconciled.scales[layer] ?? reconciled.main;
  if (key.type === "color") {
    const title = colorTitleOf({ key, layer }, numbers);
    return title === undefined ? undefined : { ...key, title, scale };
  }

  const zlim = sizeLimitsOf(numbers, layer);
  if (!zlim) return undefined;
  const { plan, style } = bound.layers[layer];
  const plain = typeof style.col === "string" ? style.col : theme.muted;
  const colorOf = plan.size?.colored ? scale.color : () => plain;
  const [sizeOf, magnify] = [sizeScaleOf(bound.layers[layer], zlim), magnificationOf(marks)];
  return {
    type: "size",
    title: key.title,
    zlim,
    scale,
    cexOf: (z) => magnify * sizeOf(z),
    colorOf,
  };
}

/** A figure has one set of grid lines, so the last layer that sets `grid` decides. */
function gridOf({ state, bound }: Numbers): Scene["grid"] {
  const own = bound.layers.findLast(({ panel }) => panel.grid !== undefined);
  const { grid = false } = own?.panel ?? state.settings;
  if (typeof grid === "boolean") return { x: grid, y: grid };
  const isNamed = grid.x === true || grid.y === true;
  return { x: grid.x ?? !isNamed, y: grid.y ?? !isNamed, color: grid.col };
}

export async function sceneOf(numbers: Numbers, run: Run): Promise<Scene> {
  const { bound, split, layout, theme, processed, reconciled } = numbers;
  const byLayer: Mark[][][] = [];
  for (const layer of bound.layers.keys()) {
    byLayer.push(suitedToView(await drawLayer(numbers, layer, run), numbers, layer));
  }
  const keys = numbers.keys.map((key) => keyOf(key, byLayer[key.layer], numbers));
  const wantsRows = bound.layers.some(({ rows }) => rows);
  const isEmpty = (panel: number): boolean => processed.every(({ rows }) => rows[panel] === 0);
  return {
    layout,
    theme,
    ...(bound.planeStage && { plane: bound.plane, guides: bound.planeStage.guides }),
    marks: split.panels.map((_, panel) => byLayer.flatMap((marks) => marks[panel])),
    backdrops: processed.flatMap(({ panels }) => panels[0]?.backdrop ?? []),
    marginals: numbers.marginals?.shapesIn(numbers),
    palette: reconciled.main.palette,
    keys,
    grid: gridOf(numbers),
    notices: split.panels.map((_, panel) => (wantsRows && isEmpty(panel) ? "No data" : undefined)),
    description: describeFigure(numbers, keys),
  };
}
