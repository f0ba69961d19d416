/** Which keys a figure has. Their space is reserved before any panel is processed. */
import { isEqual } from "../../core/values.js";
import { pchOfLevel } from "../../handlers/symbols.js";
import type { SeriesName, Swatch } from "../../panels/protocol.js";
import { formatted, valuesOfZ } from "../../trellis/color-scale.js";
import { LABEL_SIZE, type KeyPlan, type LevelKey } from "../../trellis/figure.js";
import { textWidth } from "../../trellis/text.js";
import type { Theme } from "../../trellis/themes.js";
import type { Settings } from "../spec/settings.js";
import { usableRows, type BoundLayer } from "./bind.js";
import { UNCROWDED_ROWS } from "./crowding.js";
import { colorGroupsOf, seriesColors, sizeScaleOf, type ColorGroup } from "./encodings.js";
import { levelText, type Split } from "./split.js";

/** What the layout must know of a key, and the index of the layer whose scale it shows. */
export interface PlannedKey {
  key: KeyPlan;
  layer: number;
}

interface KeyContext {
  split: Split;
  settings: Settings;
  theme: Theme;
}

/** The keys that list a layer's groups and its zcases, where those share a panel. */
function levelKeysOf(layer: BoundLayer, split: Split, theme: Theme): LevelKey[] {
  const { plan, style, rows, members } = layer;
  const colorOf = seriesColors(layer, split, theme);
  const entryOf = (label: string, series: SeriesName, swatch: Swatch) => {
    const pch =
      typeof style.pch === "number" ? style.pch : pchOfLevel(series.zcaseIndex, style.pchOrder);
    const color = colorOf(series) ?? theme.muted;
    return { label, color, swatch: swatch === "symbol" ? pch : swatch };
  };
  const keys: LevelKey[] = [];
  const [groupSwatch, zcaseSwatch] = [plan.groups, plan.zcases];
  if (rows?.groups && split.overlays.groups && groupSwatch && groupSwatch !== "panels") {
    const entries = split.groups!.levels.map((group, groupIndex) =>
      entryOf(levelText(split.groups!, group), { group, groupIndex, zcaseIndex: 0 }, groupSwatch),
    );
    keys.push({ type: "levels", title: split.groups!.name, entries });
  }
  if (members.length > 1 && split.overlays.zcases && zcaseSwatch) {
    const entries = split.zcases.map((zcase, zcaseIndex) =>
      entryOf(zcase, { zcase, zcaseIndex, groupIndex: 0 }, zcaseSwatch),
    );
    keys.push({ type: "levels", title: "", entries });
  }
  return keys.filter(({ entries }) => entries.length > 0);
}

/**
 * Where z sets both colour and size, one key stands for both. It is the key of sizes, unless other
 * marks share the colours, the user's breaks need naming, or the symbols have shrunk too far to show
 * their colours.
 */
function isShownBySizes(
  { layers: members, style }: ColorGroup,
  layers: BoundLayer[],
  { scales }: Settings,
): boolean {
  const sized = layers.findIndex(({ plan }) => plan.size);
  if (members.length > 1 || members[0] !== sized || !layers[sized].plan.size!.colored) return false;
  const { midpoint, outside } = scales?.z ?? {};
  const hasOwnBreaks = style.at !== undefined || midpoint !== undefined || outside === "clamp";
  return !hasOwnBreaks && usableRows(layers[sized]) <= UNCROWDED_ROWS;
}

/** The keys of levels, each shown once however many layers have it. */
function planLevelKeys(layers: BoundLayer[], { split, theme }: KeyContext): PlannedKey[] {
  const keys: PlannedKey[] = [];
  const contentOf = ({ title, entries }: LevelKey) => [title, entries.map(({ color }) => color)];
  layers.forEach((bound, layer) => {
    for (const key of levelKeysOf(bound, split, theme)) {
      const isShown = keys.some(
        ({ key: shown }) => shown.type === "levels" && isEqual(contentOf(shown), contentOf(key)),
      );
      if (!isShown) keys.push({ key, layer });
    }
  });
  return keys;
}

function planSizeKey(layers: BoundLayer[], bars: ColorGroup[], { zlab }: Settings): PlannedKey[] {
  const layer = layers.findIndex(({ plan }) => plan.size);
  if (layer < 0) return [];
  const { plan, style } = layers[layer];
  if (plan.size!.colored && bars.some((group) => group.layers.includes(layer))) return [];
  // A zoom brings crowded marks back to their full size, so there must be room for that.
  const largestCex = style.cexRange === false ? 3 : sizeScaleOf(layers[layer], [0, 1], 0)(1);
  return [{ key: { type: "size", title: zlab ?? plan.size!.title, largestCex }, layer }];
}

/** What stands in for the values of a bar, which are not known when its space is reserved. */
const STAND_INS = { number: [-100, 10_000], time: [Date.UTC(2000, 8, 27, 22)] };
/** A `format` function is called only with values that are shown, so its width is a guess. */
export const WIDTH_FOR_FUNCTIONS = 64;

/** The width of a bar's labels, if the user gave their format. */
function labelWidthOf(
  { layers: [first], style }: ColorGroup,
  layers: BoundLayer[],
  settings: Settings,
): number | undefined {
  const { format, ticks, type } = settings.scales?.z ?? {};
  if (format === undefined) return undefined;
  const known = typeof ticks === "object" ? ticks : (style.at ?? style.zlim);
  if (!known && typeof format === "function") return WIDTH_FOR_FUNCTIONS;
  const { plan, members } = layers[first];
  const isTime = members[0]?.rowSet.zKind === "time" && (plan.color?.quantity ?? "z") === "z";
  const kind = type === "time" || isTime ? "time" : "number";
  const { timeZone } = settings;
  const values = known ? valuesOfZ(known, kind, timeZone) : STAND_INS[kind];
  const labels = formatted(values, { format, timeZone }, kind);
  return Math.ceil(Math.max(0, ...labels.map((label) => textWidth(label, LABEL_SIZE))));
}

export function planKeys(layers: BoundLayer[], context: KeyContext): PlannedKey[] {
  const { settings } = context;
  if (settings.key === false) return [];
  const keyed = colorGroupsOf(layers).filter(({ plan }) => plan.key);
  const barred = keyed.filter((group) => !isShownBySizes(group, layers, settings));
  const bars = barred.map((group): PlannedKey => {
    const title = (group === keyed[0] ? settings.zlab : undefined) ?? group.plan.title;
    const labelWidth = labelWidthOf(group, layers, settings);
    return { key: { type: "color", title, labelWidth }, layer: group.layers[0] };
  });
  // The key of sizes comes last, since it may not fill the space that is kept for it.
  return [...bars, ...planLevelKeys(layers, context), ...planSizeKey(layers, barred, settings)];
}
