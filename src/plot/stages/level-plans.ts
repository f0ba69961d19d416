/** The strips and the keys that name levels, and the key of sizes. */
import { isEqual } from "../../core/equal.js";
import { pchOfLevel } from "../../handlers/pch.js";
import { stripHandler } from "../../handlers/strip.js";
import type { SeriesName, Swatch } from "../../panels/protocol.js";
import type { ColorScale } from "../../scale/color-scale.js";
import type { FigurePanel, LevelKey, SizeKey, Theme } from "../../trellis/figure.js";
import type { Settings } from "../spec/settings.js";
import { usableRows } from "./bind.js";
import type { BoundLayer } from "./binder.js";
import { sizeLimitsOf } from "./draw.js";
import { seriesColors, sizeScaleOf, UNCROWDED_ROWS, type ColorGroup } from "./encodings.js";
import type { KeyContext, PlannedKey } from "./keys.js";
import type { Split } from "./split.js";
import type { Numbers } from "./stages.js";

/** For each panel; empty if strips are off. */
export function stripsOf(split: Split, settings: Settings): FigurePanel["strips"][] {
  const { strip } = stripHandler({
    strip: settings.strip,
    striplab: settings.striplab,
    conditions: split.dimensions,
  });
  if (!strip) return [];
  return split.panels.map(({ levels }) =>
    levels.map((level, i) => ({ level, name: strip.showNames[i] ? strip.names[i] : undefined })),
  );
}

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
      entryOf(group, { group, groupIndex, zcaseIndex: 0 }, groupSwatch),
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
 * A key of coloured sizes stands for the colour bar too, unless other marks share the colours, the
 * user's breaks need naming, or the symbols have shrunk too far to show their colours.
 */
export function isShownBySizes(
  { layers: members, style }: ColorGroup,
  layers: BoundLayer[],
  settings: Settings,
): boolean {
  const sized = layers.findIndex(({ plan }) => plan.size);
  if (members.length > 1 || members[0] !== sized || !layers[sized].plan.size!.colored) return false;
  const hasOwnBreaks = style.at !== undefined || settings.scales?.z?.midpoint !== undefined;
  return !hasOwnBreaks && usableRows(layers[sized]) <= UNCROWDED_ROWS;
}

export function planListKeys(
  layers: BoundLayer[],
  { split, settings, theme }: KeyContext,
): PlannedKey[] {
  const keys: PlannedKey[] = [];
  const contentOf = ({ title, entries }: LevelKey) => [title, entries.map(({ color }) => color)];
  layers.forEach((bound, layer) => {
    for (const room of levelKeysOf(bound, split, theme)) {
      const isShown = keys.some(
        (key) => key.room.type === "levels" && isEqual(contentOf(key.room), contentOf(room)),
      );
      if (!isShown) keys.push({ room, layer });
    }
  });

  // Last, since it may not fill the room that is kept for it.
  const sized = layers.findIndex(({ plan }) => plan.size);
  if (sized >= 0) {
    const { plan, style } = layers[sized];
    const largestCex = style.cexRange === false ? 3 : sizeScaleOf(layers[sized], [0, 1])(1);
    const title = settings.zlab ?? plan.size!.title;
    keys.push({ room: { type: "size", title, largestCex }, layer: sized });
  }
  return keys;
}

export function sizeKeyOf(
  title: string,
  layer: number,
  scale: ColorScale,
  numbers: Numbers,
): SizeKey | undefined {
  const { bound, theme } = numbers;
  const zlim = sizeLimitsOf(numbers, layer);
  if (!zlim) return undefined;
  const { plan, style } = bound.layers[layer];
  const plain = typeof style.col === "string" ? style.col : theme.muted;
  const colorOf = plan.size?.colored ? scale.color : () => plain;
  const cexOf = sizeScaleOf(bound.layers[layer], zlim);
  return { type: "size", title, zlim, scale, cexOf, colorOf };
}
