/** The figure in words, for those who cannot see it. */
import { formatCount } from "../../core/limits.js";
import { sum } from "../../core/numbers.js";
import type { Scene } from "../../render/scene.js";
import type { AxisName } from "../../scale/axis.js";
import { formatShare } from "../../scale/color-scale.js";
import { formatValue } from "../../scale/format.js";
import type { ColorKey } from "../../trellis/figure.js";
import { plainText } from "../../trellis/runs.js";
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

function colorText({ title, scale: { zlim, share, type } }: ColorKey, timeZone?: string): string {
  const [least, most] = zlim.map((z) => formatShare(z, (zlim[1] - zlim[0]) / 10));
  const kind = type === "time" ? "time" : "number";
  const range = share ? `from ${least} to ${most}` : rangeText(zlim, kind, timeZone);
  return `Colour shows ${title}, ${range}.`;
}

export function describeFigure(numbers: Numbers, keys: Scene["keys"]): Scene["description"] {
  const { bound, split, layout } = numbers;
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
    ...keys.map((key) => key?.type === "color" && rows > 0 && colorText(key, timeZone)),
  ];
  const summary = sentences.filter(Boolean).join(" ");
  return { name: plainText(main || subject), summary: plainText(summary) };
}
