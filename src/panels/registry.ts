/** All the built-in panels. A plot loads this only for a panel whose function was never imported. */
import { PlotError } from "../core/errors.js";
import { suggestion } from "../core/suggest.js";
import { parseWithType, type FormulaType } from "../handlers/roles.js";
import * as factories from "./built-in.js";
import type { CustomPanel } from "./custom.js";
import { descriptorOfFactory } from "./descriptor.js";
import type { Descriptor, Listing, OptionDescriptor } from "./descriptor.js";

type AnyBuiltIn = ReturnType<(typeof factories)[keyof typeof factories]>;

export type Panel = AnyBuiltIn | CustomPanel;
export type PanelType = AnyBuiltIn["type"];

export interface ListedPanel extends Descriptor<PanelType> {
  listing: Listing;
}

const BUILT_IN = Object.values(factories).map(descriptorOfFactory);

/** The panels that the command, the widget and the explorer offer by name, in their order. */
export const LISTED_PANELS = BUILT_IN.filter(
  (panel): panel is ListedPanel => panel.listing !== undefined,
).sort((a, b) => a.listing.order - b.listing.order);

/** The types of the listed panels, by short name. */
export const PANEL_NAMES = new Map(
  LISTED_PANELS.map(({ listing, type }) => [listing.shortName, type]),
);

/** Every option of the listed panels. A name comes once for each panel that takes it. */
export const PANEL_OPTIONS = LISTED_PANELS.flatMap((panel) =>
  Object.entries<OptionDescriptor>(panel.options).map(([name, own]) => ({ ...own, name, panel })),
);

/**
 * The default panel of a spec of one coordinate. It is known before the rows are, so the command
 * and the tag can take its options without its name.
 */
export function knownDefaultOf(spec: Record<string, unknown>): { type: PanelType } | undefined {
  const { formula, formulaType, coordConversion, x, y } = spec;
  const hasOneCoordinate =
    typeof formula === "string"
      ? parseWithType(formula, formulaType as FormulaType, true).coordinates.length === 1
      : x !== undefined && y === undefined;
  return hasOneCoordinate && !coordConversion ? { type: "histogram" } : undefined;
}

export function builtInPanel(type: string): Descriptor<PanelType> {
  const found = BUILT_IN.find((panel) => panel.type === type);
  if (found) return found as Descriptor<PanelType>;
  const types = new Set([...LISTED_PANELS, ...BUILT_IN].map((panel) => panel.type));
  const cure = suggestion(type, [...types]);
  throw new PlotError("bad-option", `There is no panel of type "${type}". ${cure}`);
}
