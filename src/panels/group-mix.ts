/** Colours cells by the groups that they count. */
import { deviceFieldOf, type Field, type GroupMix } from "../grid/field.js";
import { occupiedOf, type Occupied } from "../grid/occupied.js";
import type { Bins } from "../grid/requests.js";
import { bandOf } from "../scale/color-scale.js";
import { parseColor } from "../scale/color.js";
import type { Theme } from "../trellis/themes.js";
import type { DrawContext, SeriesName } from "./protocol.js";

export interface SeriesBins {
  series: SeriesName;
  bins: Bins;
}

/** The count of all groups in each cell, or NaN where there is none. */
export function totalOf(each: SeriesBins[], size: number): Float64Array {
  const total = new Float64Array(size);
  for (const { bins } of each) {
    const { cells, counts } = occupiedOf(bins);
    for (let i = 0; i < cells.length; i++) total[cells[i]] += counts[i];
  }
  for (let cell = 0; cell < total.length; cell++) total[cell] ||= NaN;
  return total;
}

function isDark(color: string): boolean {
  const [red, green, blue] = parseColor(color);
  return red + green + blue < 3 * 128;
}

/** On a dark background, colours are mixed in linear light, or the mixtures would be too dim. */
function mixingGamma({ background }: Theme): number {
  return isDark(background) ? 2.2 : 1;
}

/** A mixture has four numbers a cell: red, green and blue times a count, and that count. */
function addToMixture(mixture: Float64Array, { cells, counts }: Occupied, color: number[]): void {
  const [red, green, blue] = color;
  for (let i = 0; i < cells.length; i++) {
    const at = 4 * cells[i];
    mixture[at] += counts[i] * red;
    mixture[at + 1] += counts[i] * green;
    mixture[at + 2] += counts[i] * blue;
    mixture[at + 3] += counts[i];
  }
}

/** Gives a group the cells in which it has more rows than any group before it. */
function keepDominant(mixture: Float64Array, { cells, counts }: Occupied, color: number[]): void {
  for (let i = 0; i < cells.length; i++) {
    const at = 4 * cells[i];
    if (counts[i] <= mixture[at + 3]) continue;
    for (let channel = 0; channel < 3; channel++)
      mixture[at + channel] = counts[i] * color[channel];
    mixture[at + 3] = counts[i];
  }
}

/** Colours each cell by mixing its groups' colours by their counts. The total sets its opacity. */
export function groupColors(
  each: SeriesBins[],
  total: Float64Array,
  { style, theme, colorScale, colorOf }: DrawContext<object>,
): Uint8ClampedArray {
  const { palette } = colorScale!;
  const gamma = mixingGamma(theme);
  const mixture = new Float64Array(4 * total.length);
  const add = style.groupMode === "dominant" ? keepDominant : addToMixture;
  for (const { series, bins } of each) {
    const color = parseColor(colorOf(series)!).map((channel) => channel ** gamma);
    add(mixture, occupiedOf(bins), color);
  }

  const bytes = new Uint8ClampedArray(mixture.length);
  for (let cell = 0; cell < total.length; cell++) {
    const band = bandOf(palette.at, total[cell]);
    if (band < 0) continue;
    for (let channel = 0; channel < 3; channel++) {
      const mixed = mixture[4 * cell + channel] / mixture[4 * cell + 3];
      bytes[4 * cell + channel] = gamma === 1 ? mixed : mixed ** (1 / gamma);
    }
    bytes[4 * cell + 3] = palette.colors[band][3];
  }
  return bytes;
}

/** The groups' counts as one field, for the GPU to mix as `groupColors` does. */
export function unreadMixture(
  each: SeriesBins[],
  { style, theme, colorOf }: DrawContext<object>,
): Field {
  const groups = each.map(({ series, bins }) => ({
    start: deviceFieldOf(bins)!.start,
    color: parseColor(colorOf(series)!),
  }));
  const mix: GroupMix = {
    groups,
    gamma: mixingGamma(theme),
    isDominant: style.groupMode === "dominant",
  };
  const [{ bins }] = each;
  return { values: bins.values, onDevice: { ...deviceFieldOf(bins), mix } };
}
