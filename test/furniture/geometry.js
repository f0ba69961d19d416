import { textWidth } from "../../src/trellis/text.js";

/** The corners of the box that a text's letters can fill. */
export function cornersOf({ x, y, text, size = 11, bold, anchor = "middle", rotate = 0 }) {
  const width = textWidth(text, size, bold);
  const left = { start: 0, middle: -width / 2, end: -width }[anchor];
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((-rotate * Math.PI) / 180));
  const half = 0.47 * size;
  // prettier-ignore
  return [[left, -half], [left + width, -half], [left + width, half], [left, half]]
    .map(([u, v]) => [x + u * cos - v * sin, y + u * sin + v * cos]);
}

export function boxCorners({ x, y, width, height }) {
  // prettier-ignore
  return [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
}

/** Two rectangles are apart if their shadows on the direction of some side are. */
export function overlap(a, b) {
  const sides = [a, b].flatMap((r) => [1, 3].map((i) => [r[i][0] - r[0][0], r[i][1] - r[0][1]]));
  return sides.every(([u, v]) => {
    const [p, q] = [a, b].map((r) => r.map(([x, y]) => (x * u + y * v) / Math.hypot(u, v)));
    return Math.min(...p) < Math.max(...q) - 0.01 && Math.min(...q) < Math.max(...p) - 0.01;
  });
}

export function textsOf({ over }) {
  return over.filter((shape) => shape.type === "text");
}

/** The number that a default label stands for. */
export function valueOf(label) {
  const powers = { k: "e3", M: "e6", B: "e9", T: "e12" };
  const plain = label.replaceAll("−", "-").replaceAll(",", "");
  return Number(plain.replace(/[kMBT]$/, (prefix) => powers[prefix]));
}
