/** The fourth stage: limits and layout. Panel sizes are fixed here, since "auto" grids need them. */
import { orderLevels } from "../../grid/source.js";
import type { Move } from "../../interact/surface.js";
import type { Viewport } from "../../panels/protocol.js";
import { ascending, AXES, type Axis, type AxisName } from "../../scale/axis.js";
import { axisScaleOf, type AxisScale } from "../../scale/positions.js";
import type { Figure, Size } from "../../trellis/figure.js";
import { layOut, type Layout } from "../../trellis/layout.js";
import { themeOn, type Theme } from "../../trellis/themes.js";
import { pageOf, themeNameOf } from "../spec/page.js";
import { axisOptionsOf, type State, type View } from "../spec/state.js";
import type { Bound } from "./bind.js";
import type { Run } from "./cache.js";
import { planKeys, type PlannedKey } from "./keys.js";
import { figureAxisOf, shownAs, stripsOf } from "./labels.js";
import { givenLimitsOf, limitsOf, type AxisLimits } from "./limits.js";
import { splitIntoPanels, type Split } from "./split.js";

export const DEFAULT_SIZE: Size = { width: 640, height: 480 };

export interface BoundFigure extends Bound {
  /** The module `equal-units.ts`, which is loaded only where the axes have equal units. */
  equalUnits?: {
    filled(framing: Framing, view: View): Framing;
    fillingMove(shown: Framing & { state: State }, view: View, move: Move): [View, Move];
  };
}

export interface Framing {
  bound: BoundFigure;
  split: Split;
  limits: Record<AxisName, AxisLimits>;
  scales: Record<AxisName, AxisScale>;
  /** The scales of each panel. They are `scales`, unless a categorical axis is free. */
  panelScales: Record<AxisName, AxisScale>[];
  theme: Theme;
  keys: PlannedKey[];
  layout: Layout;
  /** One for each panel. */
  viewports: Viewport[];
}

/** Whether each panel has its own categories. Limits that are given hold for all panels alike. */
function hasOwnCategories(name: AxisName, bound: Bound, state: State): boolean {
  const view = state.view[name];
  return (
    bound[name].kind === "category" &&
    axisOptionsOf(state.settings, name).relation === "free" &&
    !state.settings.coordConversion &&
    !(view && "limits" in view) &&
    givenLimitsOf(name, bound, state).every((end) => end === null)
  );
}

/** The figure's panels, with what `trim` and free categories need to know of their rows. */
export async function panelsOf(bound: Bound, state: State, run: Run): Promise<Split> {
  const split = splitIntoPanels(bound.layers, state.settings);
  const members = bound.layers.flatMap((layer) => layer.members);
  const refs = members.flatMap(({ rowSet, sites }) => [rowSet, sites]);
  const conditions = split.panels.map((panel) => panel.conditions);

  for (const name of AXES) {
    const { trim, relation } = axisOptionsOf(state.settings, name);
    const axis = bound[name];
    const hasOpenEnd = givenLimitsOf(name, bound, state).includes(null);
    const canBeTrimmed = axis.kind !== "category" && name !== bound.valueAxis?.name;
    if (!trim || !hasOpenEnd || !canBeTrimmed) continue;
    const trimming = { name, axis, trim, free: relation === "free" };
    const cuts = await run.stage(
      { stage: "trim", refs, values: [trimming, conditions] },
      async () => {
        const { cutsOf } = await import("./trim.js");
        return cutsOf(split, trimming, run.job);
      },
    );
    split.cuts = { ...split.cuts, [name]: cuts };
  }

  const free = AXES.filter((name) => hasOwnCategories(name, bound, state));
  if (free.length === 0) return split;
  const { ownPositionsOf, withOwnCategories } = await import("./own-categories.js");
  const key = { stage: "categories", refs, values: [free, conditions] };
  const positions = await run.stage(key, () => ownPositionsOf(split, free, run.job));
  return withOwnCategories(split, bound, positions);
}

/** The categories that a panel lacks stand beyond its own, so that annotations there are out of view. */
function ownScaleOf(axis: Axis, name: AxisName, own: string[]): AxisScale {
  const categories = orderLevels(axis.categories, own);
  return { ...axisScaleOf({ ...axis, categories }, name), categories: own };
}

export function viewportsOf({ figure, panels }: Layout): Viewport[] {
  return figure.panels.map(({ xlim, ylim }, i) => {
    const { width, height } = panels[i];
    return { xlim: ascending(xlim), ylim: ascending(ylim), width, height };
  });
}

export function frameFigure(bound: BoundFigure, split: Split, state: State, size: Size): Framing {
  const { settings } = state;
  const theme = themeOn(themeNameOf(settings, size), settings.background);
  const [x, y] = AXES.map((axis) => limitsOf(axis, bound, split, state));
  const keys = planKeys(bound.layers, { split, settings, theme });
  const strips = stripsOf(split, settings);
  const axes = { x: figureAxisOf("x", bound, state), y: figureAxisOf("y", bound, state) };

  const figure: Figure = {
    ...pageOf(settings, size),
    ...(bound.planeStage && { surround: bound.planeStage.surround }),
    panels: split.panels.map(({ categories }, i) => ({
      categories: categories && {
        x: categories.x && shownAs(axes.x, categories.x),
        y: categories.y && shownAs(axes.y, categories.y),
      },
      strips: strips[i] ?? [],
      xlim: x.panels[i].inAxisUnits,
      ylim: y.panels[i].inAxisUnits,
    })),
    levelCounts: split.dimensions.map(({ levels }) => levels.length),
    layout: settings.layout as Figure["layout"],
    aspect: bound.plane ? "iso" : (settings.aspect ?? "fill"),
    ...axes,
    hasMarginals: settings.marginals !== undefined,
    main: settings.main ?? "",
    keys: keys.map(({ key }) => key),
    keySpace: (typeof settings.key === "object" && settings.key.space) || "auto",
  };
  const layout = layOut(figure);
  const viewports = viewportsOf(layout);
  const scales = { x: axisScaleOf(bound.x, "x"), y: axisScaleOf(bound.y, "y") };
  const panelScales = split.panels.map(({ categories }) => ({
    x: categories?.x ? ownScaleOf(bound.x, "x", categories.x) : scales.x,
    y: categories?.y ? ownScaleOf(bound.y, "y", categories.y) : scales.y,
  }));
  const limits = { x, y };
  const framing = { bound, split, limits, scales, panelScales, theme, keys, layout, viewports };
  return bound.equalUnits?.filled(framing, state.view) ?? framing;
}
