/**
 * Measures the keys and reserves their space. They stand one below another on one side of the
 * panels. A key that is a list is set here too, so that measuring and drawing it agree.
 */
import { clamp, sum } from "../core/numbers.js";
import {
  BAR_OVERHANG,
  KEY_ROW,
  LABEL_SIZE,
  spacingOf,
  SYMBOL_SIZE,
  TITLE_SIZE,
  type Box,
  type Figure,
  type KeyPlan,
  type Size,
  type Spacing,
} from "./figure.js";
import { elide, elideApart, textWidth, wrap } from "./text.js";

export interface KeyList {
  title: string;
  labels: string[];
  /** The size of an entry's swatch. */
  swatch: Size;
}

/** `x` is a left edge and `y` a middle, from the key's top left corner. */
export interface ListItem {
  text: string;
  x: number;
  y: number;
}

export interface SetList extends Size {
  title: ListItem[];
  /** The entries that fit. Each label starts `SWATCH_GAP` after its swatch. */
  entries: ListItem[];
  /** The words "+3 more", for the entries that did not fit. */
  rest?: ListItem;
}

type ListPlan = Exclude<KeyPlan, { type: "color" }>;

export const LEVEL_SWATCH: Size = { width: 14, height: KEY_ROW };
export const SWATCH_GAP = 5;
export const MOST_SIZE_ENTRIES = 6;
/**
 * A size key's labels are not known yet when it is measured, so these stand in for them. A column
 * must hold the widest label, whereas a row can show fewer entries instead.
 */
const SIZE_LABELS = { vertical: "May 30 2000", horizontal: "00" };
const ENTRY_GAP = 14;
const TITLE_LINE = TITLE_SIZE + 3;
const WIDEST_TITLE = 110;
const WIDEST_LABEL = 160;

const restText = (count: number) => `+${count} more`;

/** The labels, cut to the width that an entry may have. Those that differ still do. */
function fittedLabels({ labels, swatch }: KeyList, most: Size): string[] {
  const width = Math.min(WIDEST_LABEL, most.width - swatch.width - SWATCH_GAP);
  return elideApart(labels, width, LABEL_SIZE);
}

function setInColumns({ title, labels, swatch }: KeyList, most: Size): SetList {
  const indent = swatch.width + SWATCH_GAP;
  const widest = Math.max(0, ...labels.map((label) => textWidth(label, LABEL_SIZE)));
  const natural = indent + widest;
  const titleWidth = Math.min(most.width, Math.max(natural, WIDEST_TITLE));
  const mostLines = most.height >= 4 * TITLE_LINE + swatch.height ? 3 : 1;
  const titleLines = wrap(title, titleWidth, { size: TITLE_SIZE, mostLines });
  const top = titleLines.length * TITLE_LINE + (titleLines.length > 0 ? 2 : 0);

  const mostRows = Math.floor((most.height - top) / swatch.height);
  if (mostRows < 1) return { width: 0, height: 0, title: [], entries: [] };
  const mostColumns = Math.max(1, Math.floor((most.width + ENTRY_GAP) / (natural + ENTRY_GAP)));
  const columns = Math.max(1, Math.min(mostColumns, Math.ceil(labels.length / mostRows)));
  const rows = Math.min(mostRows, Math.ceil(labels.length / columns));
  const shown = labels.length > rows * columns ? rows * columns - 1 : labels.length;

  const itemAt = (i: number, text: string, inset: number): ListItem => {
    const x = Math.floor(i / rows) * (natural + ENTRY_GAP);
    return {
      text: elide(text, most.width - x - inset, LABEL_SIZE),
      x,
      y: top + ((i % rows) + 0.5) * swatch.height,
    };
  };
  const rest =
    shown < labels.length ? itemAt(shown, restText(labels.length - shown), 0) : undefined;
  const width = Math.max(
    columns * (natural + ENTRY_GAP) - ENTRY_GAP,
    rest ? rest.x + textWidth(rest.text, LABEL_SIZE) : 0,
    ...titleLines.map((line) => textWidth(line, TITLE_SIZE)),
  );
  return {
    width: Math.min(most.width, Math.ceil(width)),
    height: top + rows * swatch.height,
    title: titleLines.map((text, i) => ({ text, x: 0, y: (i + 0.5) * TITLE_LINE })),
    entries: labels.slice(0, shown).map((label, i) => itemAt(i, label, indent)),
    rest,
  };
}

function setInRows({ title, labels, swatch }: KeyList, most: Size): SetList {
  const list: SetList = { width: 0, height: 0, title: [], entries: [] };
  const mostRows = Math.floor(most.height / swatch.height);
  if (mostRows < 1) return list;
  let [x, row] = [0, 0];

  function put(text: string, width: number): ListItem {
    if (x > 0 && x + width > most.width) [x, row] = [0, row + 1];
    const item = { text, x, y: (row + 0.5) * swatch.height };
    list.width = Math.max(list.width, Math.min(most.width, Math.ceil(x + width)));
    list.height = (row + 1) * swatch.height;
    x += width + ENTRY_GAP;
    return item;
  }

  const indent = swatch.width + SWATCH_GAP;
  const restWidth = textWidth(restText(labels.length), LABEL_SIZE);
  const heading = elide(title, most.width - (mostRows > 1 ? 0 : most.width / 2), TITLE_SIZE);
  if (heading) list.title.push(put(heading, textWidth(heading, TITLE_SIZE)));
  for (const [i, text] of labels.entries()) {
    const width = indent + textWidth(text, LABEL_SIZE);
    // The last row keeps space to say how many entries are left out.
    const wraps = x > 0 && x + width > most.width;
    const end = (wraps ? 0 : x) + width + (i < labels.length - 1 ? ENTRY_GAP + restWidth : 0);
    const itsRow = row + Number(wraps);
    if (itsRow >= mostRows || (itsRow === mostRows - 1 && end > most.width)) {
      const widest = most.width - (row < mostRows - 1 ? 0 : x);
      const rest = elide(restText(labels.length - i), widest, LABEL_SIZE);
      if (rest) list.rest = put(rest, textWidth(rest, LABEL_SIZE));
      break;
    }
    list.entries.push(put(text, width));
  }
  return list;
}

export function setList(list: KeyList, most: Size, horizontal: boolean): SetList {
  const fitted = { ...list, labels: fittedLabels(list, most) };
  return horizontal ? setInRows(fitted, most) : setInColumns(fitted, most);
}

export function sizeSwatchOf(largestCex: number): Size {
  const diameter = Math.ceil(clamp(largestCex * SYMBOL_SIZE || 0, SYMBOL_SIZE, 60));
  return { width: diameter, height: Math.max(KEY_ROW, diameter + 3) };
}

function listOf(key: ListPlan, horizontal: boolean): KeyList {
  const { title } = key;
  if (key.type === "levels") {
    return { title, labels: key.entries.map(({ label }) => label), swatch: LEVEL_SWATCH };
  }
  const labels = Array<string>(MOST_SIZE_ENTRIES).fill(
    SIZE_LABELS[horizontal ? "horizontal" : "vertical"],
  );
  return { title, labels, swatch: sizeSwatchOf(key.largestCex) };
}

/** The size of a list within `most`, or 0 by 0 if it cannot be drawn there. */
function listSizeOf(key: ListPlan, most: Size, horizontal: boolean): Size {
  const { width, height } = setList(listOf(key, horizontal), most, horizontal);
  return most.width >= 40 ? { width, height } : { width: 0, height: 0 };
}

type Side = "right" | "left" | "top" | "bottom";

export interface KeyBlock extends Size {
  side: Side;
  /** For each key: the most space that it was offered, and the size that it took. */
  offers: Size[];
  sizes: Size[];
}

const SHORTEST_BAR = 110;
const LONGEST_BAR = { vertical: 560, horizontal: 360 };
/** A figure narrower than this cannot spare a side. */
const NARROW = 420;

export function isHorizontal(side: Side): boolean {
  return side === "top" || side === "bottom";
}

/** A bar's size across, but for its labels. One with no title keeps that space, to name an offset. */
export function barDepthOf({ barThickness, labelOffset, barTitleSpace }: Spacing): number {
  return barThickness + labelOffset + barTitleSpace;
}

/** The size of a key within `most`, or 0 by 0 if it does not fit. A vertical bar grows later. */
function sizeOf(key: KeyPlan, most: Size, horizontal: boolean, spacing: Spacing): Size {
  if (key.type !== "color") return listSizeOf(key, most, horizontal);
  const depth = barDepthOf(spacing);
  // Labels in the user's format get the width that they need, as far as it can be spared.
  const labelWidth = clamp(key.labelWidth ?? 0, spacing.keyLabelWidth, most.width - depth);
  const size = horizontal
    ? { width: Math.min(most.width, LONGEST_BAR.horizontal), height: depth + LABEL_SIZE }
    : { width: depth + labelWidth, height: Math.min(most.height, SHORTEST_BAR) };
  const fits = size.width <= most.width && size.height <= most.height;
  return fits && (horizontal ? size.width : size.height) >= 40 ? size : { width: 0, height: 0 };
}

function gapOf(side: Side): number {
  return isHorizontal(side) ? 6 : 18;
}

function heightOf(sizes: Size[], side: Side): number {
  const gap = gapOf(side);
  const total = sum(sizes.map(({ height }) => (height > 0 ? height + gap : 0)));
  return Math.max(0, total - gap);
}

export function keySideOf({ keySpace, width, height, isTight, aspect }: Figure): Side {
  if (keySpace !== "auto") return keySpace;
  // In a figure that is wider than high, panels of a fixed shape mostly leave the side free.
  const leastShape = isTight && aspect !== "fill" ? 0.95 : 0.75;
  return width < NARROW && height >= leastShape * width ? "bottom" : "right";
}

/** Keys may take a third of the figure, or up to half of a small one, for the sake of a colour bar. */
function shareOf(length: number, barDepth: number): number {
  return clamp(barDepth, 0.36 * length, 0.5 * length);
}

export function keyBlockOf(figure: Figure, area: Size): KeyBlock {
  const { keys } = figure;
  const side = keySideOf(figure);
  const spacing = spacingOf(figure);
  const horizontal = isHorizontal(side);
  const width = horizontal ? area.width : Math.floor(shareOf(area.width, 84));
  let height = horizontal ? Math.floor(shareOf(area.height, 48)) : area.height - 2 * BAR_OVERHANG;

  // The keys that want least are served first; what they leave is shared among the rest.
  const wants = keys.map((key) => sizeOf(key, { width, height }, horizontal, spacing).height);
  const order = keys.map((_, i) => i).sort((a, b) => wants[a] - wants[b]);
  const offers: Size[] = [];
  const sizes: Size[] = [];
  for (const [served, i] of order.entries()) {
    const waiting = keys.length - served;
    const share = Math.floor((height - (waiting - 1) * gapOf(side)) / waiting);
    const isRigid = horizontal && keys[i].type === "color";
    offers[i] = { width, height: isRigid ? height : share };
    sizes[i] = sizeOf(keys[i], offers[i], horizontal, spacing);
    if (sizes[i].height > 0) height -= sizes[i].height + gapOf(side);
  }
  const widest = Math.max(0, ...sizes.map((size) => size.width));
  return { side, offers, sizes, width: widest, height: heightOf(sizes, side) };
}

/** Lines the keys up with `panels` as far as they can be while staying within `area`. */
export function keyBoxes(figure: Figure, block: KeyBlock, panels: Box, area: Box): Box[] {
  const { side, sizes } = block;
  const horizontal = isHorizontal(side);
  const bars = sizes.filter((size, i) => figure.keys[i].type === "color" && size.height > 0);
  const spare = Math.max(0, panels.height - block.height) / Math.max(1, bars.length);
  const stretch = horizontal ? 0 : Math.min(spare, LONGEST_BAR.vertical - SHORTEST_BAR);
  const height = block.height + stretch * bars.length;

  const wanted = panels.y + Math.min(0, Math.round((panels.height - height) / 2));
  let y = horizontal ? area.y : clamp(wanted, area.y, area.y + area.height - height);
  return sizes.map((size) => {
    const box = { x: area.x, y, ...size };
    if (bars.includes(size)) {
      box.height += stretch;
      if (horizontal) box.width = Math.min(box.width, Math.max(panels.width, 2 * SHORTEST_BAR));
    }
    if (horizontal) box.x = clamp(panels.x, area.x, area.x + area.width - box.width);
    if (box.height > 0) y += box.height + gapOf(side);
    return box;
  });
}
