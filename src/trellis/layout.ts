/** Shares a figure out among its main title, its keys, its axes and its panels. */
import { clamp } from "../core/numbers.js";
import {
  eachSide,
  MAIN_SIZE,
  scaledBox,
  spacingOf,
  TITLE_SIZE,
  type Box,
  type Figure,
  type Margin,
  type Size,
} from "./figure.js";
import { isHorizontal, keyBlockOf, keyBoxes, keySideOf, type KeyBlock } from "./keys.js";
import { panelBoxes, panelGridOf, type PanelGrid } from "./panel-grid.js";
import { elide, textWidth, wrap } from "./text.js";

/** A line of text. An axis title is placed by its middle, and the main title by its left end. */
interface Caption {
  text: string;
  x: number;
  y: number;
}

/** What the furniture needs to know beyond the boxes. */
interface Arrangement {
  /** The least width of the figure's empty rim, into which labels at the ends of an axis may reach. */
  pad: number;
  grid: PanelGrid;
  keyBlock: KeyBlock;
  main: Caption[];
  xTitle?: Caption;
  yTitle?: Caption;
}

export interface Layout {
  figure: Figure;
  /** The plotting area of each panel, on whole pixels, at least 1 × 1. */
  panels: Box[];
  /** The box of each key. It is empty where the figure is too small for the key. */
  keys: Box[];
  /** In units, not pixels. */
  arrangement: Arrangement;
  /**
   * A figure is laid out, and its furniture is made, in units in which its font has the usual size.
   * That is how every tick, gap and margin follows the font. `unit` is the pixels in one of them.
   */
  unit: number;
  /** The same layout with its figure and its boxes in those units. Absent if they are pixels. */
  inUnits?: Layout;
}

const MAIN_LINE = MAIN_SIZE + 4;
/** Titles are left out of a figure too small to hold them and a picture. */
const LEAST_TITLED = 90;

function inset(box: Box, { left = 0, right = 0, top = 0, bottom = 0 }: Partial<Margin>): Box {
  return {
    x: box.x + left,
    y: box.y + top,
    width: box.width - left - right,
    height: box.height - top - bottom,
  };
}

function outset(box: Box, { left = 0, right = 0, top = 0, bottom = 0 }: Partial<Margin>): Box {
  return inset(box, { left: -left, right: -right, top: -top, bottom: -bottom });
}

/** The block of panels, in the middle of the area if a fixed shape leaves some of it over. */
function blockIn(area: Box, { columns, rows, cell, pitch, margin }: PanelGrid): Box {
  const inner = inset(area, margin);
  const size: Size = {
    width: (columns - 1) * pitch.width + cell.width,
    height: (rows - 1) * pitch.height + cell.height,
  };
  return {
    x: inner.x + Math.max(0, Math.floor((inner.width - size.width) / 2)),
    y: inner.y + Math.max(0, Math.floor((inner.height - size.height) / 2)),
    ...size,
  };
}

/** A figure without axes has no titles for them, but its surround may have one to go below. */
function titlesOf({ x, y, surround }: Figure) {
  return surround ? { x: surround.title ?? "", y: "" } : { x: x.title, y: y.title };
}

/** A title's text and its middle: as near `middle` as it can be between `from` and `to`. */
function centred(title: string, middle: number, from: number, to: number): [string, number] {
  const text = elide(title, to - from, TITLE_SIZE);
  const half = textWidth(text, TITLE_SIZE) / 2;
  return [text, clamp(middle, from + half, to - half)];
}

/**
 * Places the axis titles. `block` is the panels, and `body` adds their labels and these titles. A
 * long title may run on past the body, as far as `free`, which is all that the keys leave.
 */
function axisTitles(figure: Figure, margin: Partial<Margin>, boxes: Record<string, Box>) {
  const { block, body, free } = boxes;
  const titles: Pick<Arrangement, "xTitle" | "yTitle"> = {};
  if (margin.bottom) {
    const middle = block.x + block.width / 2;
    const [text, x] = centred(titlesOf(figure).x, middle, free.x, free.x + free.width);
    titles.xTitle = { text, x, y: body.y + body.height - TITLE_SIZE / 2 };
  }
  if (margin.left) {
    const end = margin.bottom ? body.y + body.height - margin.bottom : free.y + free.height;
    const [text, y] = centred(figure.y.title, block.y + block.height / 2, free.y, end);
    titles.yTitle = { text, x: body.x + TITLE_SIZE / 2, y };
  }
  return titles;
}

/** Splits `area` into the part where the keys stand, `gap` away from `body`, and the free rest. */
function splitOffKeys(
  keys: KeyBlock,
  area: Box,
  body: Box,
  gap: number,
): { keyArea: Box; free: Box } {
  const { side, width, height } = keys;
  if (height === 0) return { keyArea: area, free: area };
  const beyond = {
    left: body.x - area.x,
    right: area.x + area.width - body.x - body.width,
    top: body.y - area.y,
    bottom: area.y + area.height - body.y - body.height,
  };
  const keyArea = {
    left: { ...area, x: body.x - gap - width, width },
    right: { ...area, x: body.x + body.width + gap, width },
    top: { ...area, y: body.y - gap - height, height },
    bottom: { ...area, y: body.y + body.height + gap, height },
  };
  return { keyArea: keyArea[side], free: inset(area, { [side]: beyond[side] }) };
}

/** On paper, a side that ends in a title or a key needs no rim for labels to reach into. */
function tightSidesOf(figure: Figure): Partial<Margin> {
  const sides: Partial<Margin> = {};
  if (titlesOf(figure).y) sides.left = 2;
  if (titlesOf(figure).x) sides.bottom = 2;
  if (figure.keys.length > 0) sides[keySideOf(figure)] = 2;
  return sides;
}

/** Lays out a figure whose lengths are all in units. */
function arrange(figure: Figure): Layout {
  const whole = { x: 0, y: 0, width: figure.width, height: figure.height };
  const { isTight, margin } = figure;
  const usual = clamp(Math.floor(Math.min(whole.width, whole.height) / 24), 0, isTight ? 7 : 14);
  const rim = { ...eachSide(usual), ...margin };
  const pad = Math.min(...Object.values(rim));
  const page = inset(whole, { ...rim, ...(isTight && tightSidesOf(figure)), ...margin });

  const mainFont = { size: MAIN_SIZE, bold: true, mostLines: page.height >= 240 ? 2 : 1 };
  const mainLines = page.height >= LEAST_TITLED ? wrap(figure.main, page.width, mainFont) : [];
  const mainHeight = mainLines.length > 0 ? mainLines.length * MAIN_LINE + 8 : 0;
  const content = inset(page, { top: mainHeight });

  const keyBlock = keyBlockOf(figure, content);
  const looseGap = isHorizontal(keyBlock.side) ? Math.min(usual, 10) + 2 : usual + 4;
  const keyGap = isTight ? Math.min(usual, 6) : looseGap;
  const keyDepth = isHorizontal(keyBlock.side) ? keyBlock.height : keyBlock.width;
  const rest = inset(content, { [keyBlock.side]: keyBlock.height > 0 ? keyDepth + keyGap : 0 });
  const isTitled = (title: string, room: number) => title && room >= LEAST_TITLED;
  const { titleSpace } = spacingOf(figure);
  const titleMargin = {
    left: isTitled(titlesOf(figure).y, rest.width) ? titleSpace - 2 : 0,
    bottom: isTitled(titlesOf(figure).x, rest.height) ? titleSpace : 0,
  };
  const area = inset(rest, titleMargin);

  const grid = panelGridOf(figure, area, Math.max(0, pad - 2));
  const block = blockIn(area, grid);
  const body = outset(outset(block, grid.margin), titleMargin);
  const { keyArea, free } = splitOffKeys(keyBlock, content, body, keyGap);
  const keys = keyBoxes(figure, keyBlock, block, keyArea);
  const titles = axisTitles(figure, titleMargin, { block, body, free });

  // The main title comes down to meet whatever is highest.
  const { yTitle } = titles;
  const yTitleTop = yTitle ? yTitle.y - textWidth(yTitle.text, TITLE_SIZE) / 2 : Infinity;
  const top = Math.min(body.y, yTitleTop, ...keys.map((box) => (box.height ? box.y : Infinity)));
  const widths = mainLines.map((line) => textWidth(line, MAIN_SIZE, true));
  const left = clamp(block.x, page.x, page.x + page.width - Math.max(...widths));
  const main = mainLines.map((text, i) => ({
    text,
    x: left,
    y: Math.round(top) - mainHeight + (i + 0.5) * MAIN_LINE - 1,
  }));

  const panels = panelBoxes(figure, grid, block.x, block.y);
  return { figure, panels, keys, arrangement: { pad, grid, keyBlock, main, ...titles }, unit: 1 };
}

/** Lays a figure out. It is a pure function, and quick enough to run for every frame. */
export function layOut(figure: Figure): Layout {
  const unit = figure.font?.unit ?? 1;
  const margins = Object.entries(figure.margin ?? {});
  const inUnits = arrange({
    ...figure,
    width: Math.round(figure.width) / unit,
    height: Math.round(figure.height) / unit,
    margin: Object.fromEntries(margins.map(([side, length]) => [side, length / unit])),
    // A key of sizes shows the panels' own symbols, which do not follow the font.
    keys: figure.keys.map((key) =>
      key.type === "size" ? { ...key, largestCex: key.largestCex / unit } : key,
    ),
  });
  if (unit === 1) return { ...inUnits, figure };

  const panels = inUnits.panels.map((box) => {
    const [x, y, width, height] = [box.x, box.y, box.width, box.height].map((length) =>
      Math.round(length * unit),
    );
    return { x, y, width, height };
  });
  // The furniture follows the panels to their whole pixels.
  inUnits.panels = panels.map((box) => scaledBox(box, 1 / unit));
  const keys = inUnits.keys.map((box) => scaledBox(box, unit));
  return { ...inUnits, figure, panels, keys, unit, inUnits };
}
