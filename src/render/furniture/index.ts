/**
 * A figure's furniture is all of it but its marks: axes, keys, strips and titles. This file gathers
 * it as shapes that any painter can draw.
 */
import { clamp } from "../../core/numbers.js";
import type { Shape } from "../../panels/marks.js";
import { AXES } from "../../scale/axis.js";
import { isWordless, MAIN_SIZE, TITLE_SIZE } from "../../trellis/figure.js";
import type { Box, FigurePanel } from "../../trellis/figure.js";
import { isHorizontal } from "../../trellis/keys.js";
import { STRIP_PADDING, stripText } from "../../trellis/panel-grid.js";
import { elide, elideApart, textWidth } from "../../trellis/text.js";
import type { Furniture, Scene } from "../scene.js";
import { filled, outline } from "../shapes.js";
import { inUnits, shapeInPixels } from "../units.js";
import { addAxis } from "./axes.js";
import { barOf, colorKeyShapes } from "./color-key.js";
import { addLevelKey, addSizeKey } from "./list-keys.js";

interface Strip {
  box: Box;
  levels: FigurePanel["strips"];
  /** Which of a panel's strips it is. */
  rank: number;
  upright?: boolean;
}

function stripsOf({ layout }: Scene, index: number): Strip[] {
  const { columns, clearance } = layout.arrangement.grid;
  const { style, thickness } = layout.arrangement.grid.strips;
  const { x, y, width, height } = layout.panels[index];
  const levels = layout.figure.panels[index].strips;
  // A strip is as wide as the frame, and the first condition is nearest to the panel.
  const over = (rank: number, named: Strip["levels"]): Strip => {
    const top = y - clearance.top - (rank + 1) * thickness;
    const box = { x: x - 1, y: top, width: width + 2, height: thickness - 1 };
    return { box, levels: named, rank };
  };
  if (style === "none") return [];
  if (style === "joined") return [over(0, levels)];
  if (style === "stacked") return levels.map((level, rank) => over(rank, [level]));

  const strips = index < columns ? [over(0, [levels[0]])] : [];
  if (index % columns === columns - 1) {
    const box = {
      x: x + width + clearance.right + 1,
      y: y - 1,
      width: thickness - 1,
      height: height + 2,
    };
    strips.push({ box, levels: [levels[1]], rank: 1, upright: true });
  }
  return strips;
}

function textSpaceIn({ box, upright }: Strip): number {
  return (upright ? box.height : box.width) - 2 * STRIP_PADDING;
}

/** A shorter stub of a condition's name would not call it to mind. */
const SHORTEST_NAME = "Abc…".length;

/** The strips of one rank. Where they are too narrow, names give way before any level does. */
function stripTexts(strips: Strip[], size: number): string[] {
  const width = Math.min(...strips.map(textSpaceIn));
  const textsWith = (shorten: (name: string, level: string) => string): string[] =>
    strips.map(({ levels }) => {
      const parts = levels.map(({ name = "", level }) =>
        stripText({ name: shorten(name, level), level }),
      );
      return parts.join(" · ");
    });
  const fit = (texts: string[]) => texts.every((text) => textWidth(text, size) <= width);
  const named = textsWith((name) => name);
  if (fit(named)) return named;

  const bare = textsWith(() => "");
  const widest = Math.max(...bare.map((text) => textWidth(text, size)));
  const shortened = textsWith((name, level) => {
    if (!isWordless(level)) return "";
    const stub = elide(name, width - widest - textWidth(": ", size), size);
    return stub === name || stub.length >= SHORTEST_NAME ? stub : "";
  });
  return fit(shortened) ? shortened : elideApart(bare, width, size);
}

function stripShapes(scene: Scene): Shape[] {
  const { layout, theme } = scene;
  const { size } = layout.arrangement.grid.strips;
  const strips = layout.panels.flatMap((_, index) => stripsOf(scene, index));
  const texts = new Map<Strip, string>();
  for (const rank of new Set(strips.map((strip) => strip.rank))) {
    const alike = strips.filter((strip) => strip.rank === rank);
    stripTexts(alike, size).forEach((text, i) => texts.set(alike[i], text));
  }
  return strips.flatMap((strip): Shape[] => {
    const { box, upright } = strip;
    return [
      filled(box, theme.strip),
      {
        type: "text",
        x: box.x + box.width / 2,
        y: box.y + box.height / 2,
        text: texts.get(strip)!,
        size,
        rotate: upright ? -90 : 0,
        color: theme.foreground,
      },
    ];
  });
}

function titleShapes({ layout, theme }: Scene): Shape[] {
  const { main, xTitle, yTitle } = layout.arrangement;
  const title = { type: "text", color: theme.foreground, size: TITLE_SIZE } as const;
  const shapes = main.map((line): Shape => {
    return { ...title, ...line, size: MAIN_SIZE, bold: true, anchor: "start" };
  });
  if (xTitle) shapes.push({ ...title, ...xTitle });
  if (yTitle) shapes.push({ ...title, ...yTitle, rotate: 90 });
  return shapes;
}

function noticeShapes({ layout, notices, theme }: Scene): Shape[] {
  return layout.panels.flatMap(({ x, y, width, height }, i): Shape[] => {
    const notice = notices[i];
    if (!notice || height < TITLE_SIZE + 2) return [];
    const widest = width - 6;
    const size = clamp(Math.floor(widest / textWidth(notice, 1)), 9, TITLE_SIZE);
    const text = elide(notice, widest, size);
    const middle = { x: x + width / 2, y: y + height / 2 };
    return [{ type: "text", ...middle, text, size, color: theme.muted, halo: theme.background }];
  });
}

function addKeys(furniture: Furniture, scene: Scene): void {
  const { layout, theme } = scene;
  const { side, offers } = layout.arrangement.keyBlock;
  for (const [i, box] of layout.keys.entries()) {
    const key = scene.keys[i];
    if (!key || box.height === 0) continue;
    const reach = layout.figure.width - layout.arrangement.pad - box.x;
    const area = { box, reach, offer: offers[i], horizontal: isHorizontal(side), theme };
    if (key.type === "color") furniture.over.push(...colorKeyShapes(barOf(scene, key, i), theme));
    else if (key.type === "levels") addLevelKey(furniture, key, area);
    else addSizeKey(furniture, key, area);
  }
}

export function furnitureOf(whole: Scene): Furniture {
  const { unit, figure } = whole.layout;
  const scene = inUnits(whole);
  const furniture: Furniture = { under: [], over: [], symbols: [], ...scene.guides?.(scene) };
  const hasAxes = !scene.layout.figure.surround;
  if (hasAxes) for (const name of AXES) addAxis(furniture, scene, name);
  addKeys(furniture, scene);
  const frames = hasAxes ? scene.layout.panels.map((box) => outline(box, scene.theme.frame)) : [];
  const over = furniture.over
    .concat(stripShapes(scene), frames, noticeShapes(scene), titleShapes(scene))
    .filter((shape) => shape.type === "path" || shape.text !== "");
  const inPixels = (shape: Shape) => shapeInPixels(shape, figure.font);
  return {
    under: furniture.under.map(inPixels),
    over: [...(scene.marginals ?? []), ...over.map(inPixels)],
    symbols: furniture.symbols.map((symbol) => {
      return { ...symbol, x: symbol.x * unit, y: symbol.y * unit, cex: symbol.cex * unit };
    }),
  };
}
