/** The layers' marks, the keys and a description in words become the scene that painters take. */
import { formatCount } from "../../core/limits.js";
import { sum } from "../../core/numbers.js";
import type { Mark } from "../../panels/marks.js";
import type { Scene } from "../../render/scene.js";
import type { AxisName } from "../../scale/axis.js";
import { formatShare } from "../../scale/color-scale.js";
import { formatValue } from "../../scale/format.js";
import type { Key } from "../../trellis/figure.js";
import { plainText } from "../../trellis/runs.js";
import type { Run } from "./cache.js";
import { magnificationOf, suitedToView } from "./crowding.js";
import { drawLayer, sizeLimitsOf } from "./draw.js";
import { sizeScaleOf } from "./encodings.js";
import type { PlannedKey } from "./keys.js";
import { rowsOfPanels, type Numbers } from "./stages.js";

function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function rangeText([from, to]: number[], kind: "number" | "time", timeZone?: string): string {
  const resolution = Math.abs(to - from) / 10;
  const textOf = (value: number) => formatValue(value, kind, resolution, timeZone);
  return `from ${textOf(from)} to ${textOf(to)}`;
}

function axisText({ layout, limits }: Numbers, axis: AxisName): string {
  const { title, kind, categories, timeZone } = layout.figure[axis];
  if (kind === "category") return `${title || axis} has ${counted(categories.length, "level")}.`;
  return `${title || axis} runs ${rangeText(limits[axis].whole.inDataUnits, kind, timeZone)}.`;
}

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

/** The figure in words, for those who cannot see it. */
function describeFigure(numbers: Numbers): Scene["description"] {
  const { bound, split, layout, keys, reconciled } = numbers;
  const { x, y, main } = layout.figure;
  const { timeZone } = numbers.state.settings;
  const kind = bound.layers.find(({ rows }) => rows)?.descriptor.title ?? "Plot";
  const by = split.dimensions.map(({ name }) => name).join(" and ");
  const [across, up] = [x.title || "x", y.title || "y"];
  const coordinate = bound.valueAxis?.name === "x" ? up : across;
  const onAxes = bound.valueAxis ? coordinate : `${up} against ${across}`;
  const shown = bound.planeStage?.subject ?? onAxes;
  const subject = `${kind} of ${shown}${by && `, by ${by}`}`;

  const rows = sum(rowsOfPanels(numbers));
  const sentences = [
    main && `${subject}.`,
    `${counted(rows, "row")} in ${counted(split.panels.length, "panel")}.`,
    bound.planeStage?.viewText(numbers.viewports[0]) ??
      `${axisText(numbers, "x")} ${axisText(numbers, "y")}`,
    numbers.marginals && "The margins show the distribution of each.",
    ...keys.map((planned) => {
      const scale = reconciled.scales[planned.layer];
      const title = planned.key.type === "color" ? colorTitleOf(planned, numbers) : undefined;
      if (title === undefined || !scale || rows === 0) return "";
      const [least, most] = scale.zlim.map((z) =>
        formatShare(z, (scale.zlim[1] - scale.zlim[0]) / 10),
      );
      const kind = scale.type === "time" ? "time" : "number";
      const range = scale.share
        ? `from ${least} to ${most}`
        : rangeText(scale.zlim, kind, timeZone);
      return `Colour shows ${title}, ${range}.`;
    }),
  ];
  const summary = sentences.filter(Boolean).join(" ");
  return { name: plainText(main || subject), summary: plainText(summary) };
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
  const { bound, split, layout, theme, keys, processed, reconciled } = numbers;
  const byLayer: Mark[][][] = [];
  for (const layer of bound.layers.keys()) {
    byLayer.push(suitedToView(await drawLayer(numbers, layer, run), numbers, layer));
  }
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
    keys: keys.map((key) => keyOf(key, byLayer[key.layer], numbers)),
    grid: gridOf(numbers),
    notices: split.panels.map((_, panel) => (wantsRows && isEmpty(panel) ? "No data" : undefined)),
    description: describeFigure(numbers),
  };
}
