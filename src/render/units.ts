/** Furniture is made in the layout's units, and text at its usual size. This brings both to pixels. */
import type { PathShape, Shape, TextShape } from "../panels/marks.js";
import type { Font } from "../trellis/font.js";
import type { Scene } from "./scene.js";
import { TEXT_SIZE } from "./shapes.js";

/** Text that is ready to be painted: its size is final, and it carries its font. */
export type SetText = TextShape & { font?: Font };

/** The scene that furniture is made from. */
export function inUnits(scene: Scene): Scene {
  const { unit, inUnits: layout } = scene.layout;
  if (!layout) return scene;
  const keys = scene.keys.map((key) =>
    key?.type === "size" ? { ...key, cexOf: (z: number) => key.cexOf(z) / unit } : key,
  );
  return { ...scene, layout, keys };
}

export function inFont(text: TextShape, font: Font | undefined): SetText {
  return font ? { ...text, size: (text.size ?? TEXT_SIZE) * font.scale, font } : text;
}

export function pathInPixels(path: PathShape, unit: number): PathShape {
  return {
    ...path,
    points: path.points.map(([x, y]) => [x * unit, y * unit]),
    width: (path.width ?? 1) * unit,
    dash: path.dash?.map((length) => length * unit),
  };
}

export function shapeInPixels(shape: Shape, font: Font | undefined): Shape {
  if (!font) return shape;
  if (shape.type === "path") return pathInPixels(shape, font.unit);
  return inFont({ ...shape, x: shape.x * font.unit, y: shape.y * font.unit }, font);
}
