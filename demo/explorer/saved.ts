/** The explorer's state, as a link holds it. Version 1 is supported for good: see docs/explorer.md. */
import type { Filter, Spec } from "trellis-gl";
import type { ReadOptions } from "trellis-gl/io";
import { LISTED_PANELS, type ListedPanel, type PanelType } from "../../src/panels/registry.js";
import type { Top } from "../common/rows.js";
import { rolesOf } from "./roles.js";

export type { PanelType };

/** The descriptors of the panels that the explorer offers, by type. Lines only go over another panel. */
export const PANELS: Record<string, ListedPanel> = Object.fromEntries(
  LISTED_PANELS.filter(({ listing }) => listing.draws !== "lines").map((panel) => [
    panel.type,
    panel,
  ]),
);

/** Options that are saved as they are, for the library to check. */
export const PASSED_OPTIONS = [
  ...["xlim", "ylim", "zlim", "at", "cuts", "pretty", "scales", "colRegions", "alphaRegions"],
  ...["region", "contour", "labels", "grid", "col", "cex", "cexRange", "pch", "pchOrder"],
  ...["groupColors", "groupMode", "panelZcases", "key", "strip", "striplab", "layout", "aspect"],
  ...["main", "xlab", "ylab", "zlab", "timeZone", "coords", "scaleBar", "marginals"],
  ...["width", "height", "fontSize"],
] as const satisfies (keyof Spec)[];

export interface SavedSpec extends Pick<Spec, (typeof PASSED_OPTIONS)[number] | "backend"> {
  formula: string;
  /** It may have any other option of that panel too. */
  panel: {
    type: PanelType;
    statistic?: unknown;
    xBreaks?: unknown;
    weights?: unknown;
    normalize?: unknown;
    horizontal?: unknown;
  };
  groups?: string;
  levels?: Spec["levels"];
  filter?: Filter;
}

/** One of the samples; a file on the user's machine, by name; or a path on the page's server. */
export type Source = { sample: string } | { file: string } | { path: string };

export interface Reading extends Pick<ReadOptions, "decimal" | "dateOrder"> {
  /** The file is a bare grid of numbers, which becomes the columns row, column and z. */
  matrix?: boolean;
  /** A workbook's sheet, by name or from 1. */
  sheet?: string | number;
}

export interface View {
  xlim: readonly number[];
  ylim: readonly number[];
  /** With `coords`: the system as it was settled, in whose plane the limits are. */
  coords?: Spec["coords"];
}

export interface Figure {
  top?: Top[];
  spec: SavedSpec;
  view?: View;
  /** The options of a trend, which is drawn over the panel. */
  trend?: { method: "lm" | "loess"; span?: number };
  /** The resolution of a saved PNG. */
  dpi?: number;
  /** The words that chips use for the terms of a box or a lasso that was drawn in a plane. */
  termNames?: [term: string, name: string][];
}

/** The figure's spec as the library takes it: a trend is a second layer. */
export function drawnSpec({ spec, trend }: Figure): Spec {
  return (trend ? { ...spec, panel: [spec.panel, { type: "trend", ...trend }] } : spec) as Spec;
}

/** The limits that a view sets. With one coordinate, the other axis follows the bars instead. */
export function limitsSetBy({ xlim, ylim }: View, { formula, panel, coords }: SavedSpec) {
  if (coords || rolesOf(formula).y) return { xlim, ylim };
  return panel.horizontal ? { ylim } : { xlim };
}

/** Without a spec, the explorer chooses a first figure. */
export interface Saved extends Partial<Figure> {
  version: 1;
  source: Source;
  read?: Reading;
}
