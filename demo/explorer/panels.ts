/** What the panels' descriptors say that the explorer must heed. */
import type { OptionDescriptor } from "../../src/panels/descriptor.js";
import { builtInPanel } from "../../src/panels/registry.js";
import type { Dataset } from "./dataset.js";
import { optionAt, withOptions } from "./options.js";
import { rolesOf } from "./roles.js";
import { PANELS, type PanelType, type SavedSpec } from "./saved.js";

type Panel = SavedSpec["panel"];

/** With the statistic, these options say what a panel computes. They mean the same in every panel that has them. */
const LASTING_OPTIONS = ["weights", "normalize", "minCount"];

export const optionOf = (type: PanelType, name: string): OptionDescriptor | undefined =>
  builtInPanel(type).options[name];

export const hasStatistic = (type: PanelType): boolean => "statistic" in PANELS[type].options;
export const ignoresZ = (type: PanelType): boolean => PANELS[type].needs?.z === "ignored";
export const needsZ = (type: PanelType): boolean => PANELS[type].needs?.z === "required";
export const drawsOneCoordinate = (type: PanelType): boolean =>
  Boolean(PANELS[type].planValue ?? PANELS[type].forOneCoordinate);

/** A link may leave the statistic to the library. */
export const statisticOf = ({ panel, formula }: SavedSpec): unknown =>
  rolesOf(formula).z === "" ? "count" : (panel.statistic ?? "mean");

export const addsUp = (spec: SavedSpec): boolean =>
  ["count", "sum"].includes(statisticOf(spec) as string);
export const takesWeights = (spec: SavedSpec): boolean =>
  addsUp(spec) || statisticOf(spec) === "mean";

export function sumsNegatives(spec: SavedSpec, dataset: Dataset): boolean {
  return statisticOf(spec) === "sum" && dataset.describe(rolesOf(spec.formula).z).range[0] < 0;
}

/** A panel of another type, which computes what this one did as far as it can. */
export function panelAs(type: PanelType, panel: Panel, hasZ: boolean): Panel {
  const lasting = LASTING_OPTIONS.map((name) => [name, optionAt(panel, name)] as const).filter(
    ([name, value]) => value !== undefined && optionOf(type, name)?.rule.accepts(value),
  );
  const statistic = hasZ ? (panel.statistic ?? "mean") : "count";
  return { type, ...(hasStatistic(type) && { statistic }), ...Object.fromEntries(lasting) };
}

/** The spec's panel without the options that its statistic would refuse. */
export function suitingStatistic(spec: SavedSpec, dataset: Dataset): Panel {
  return withOptions(spec.panel, {
    ...((!addsUp(spec) || sumsNegatives(spec, dataset)) && { normalize: undefined }),
    ...(!takesWeights(spec) && { weights: undefined }),
  });
}
