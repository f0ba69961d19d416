/** Reads a system's guides as a user of the seam would. */
import { polar } from "../../src/coords/polar.js";
import { ternary } from "../../src/coords/ternary.js";
import { textWidth } from "../../src/trellis/text.js";

const LETTERING = { labelSize: 11, titleSize: 12, isTitled: [false, false], ticks: [{}, {}] };

/** The guides in a square panel of `size` pixels. Its default view starts at the lower limits. */
export async function guidesIn({ type, ...options }, { labels, size = 400, corner, span, ticks }) {
  const plane = await { polar, ternary }[type].settle(options, { labels, warn() {} });
  const limits = plane.limits();
  const [x0, y0] = corner ?? [limits.x[0], limits.y[0]];
  const side = span ?? limits.x[1] - limits.x[0];
  const view = {
    ...LETTERING,
    ...(ticks && { ticks }),
    titles: labels,
    xlim: [x0, x0 + side],
    ylim: [y0, y0 + side],
    width: size,
    height: size,
    toPixels: (x, y) => [((x - x0) / side) * size, (1 - (y - y0) / side) * size],
    isOuter: { left: true, bottom: true },
  };
  const guides = plane.guides(view);
  const toPlane = ([left, top]) => [x0 + (left / size) * side, y0 + (1 - top / size) * side];
  const texts = guides.labels.map(({ text }) => text);
  return { ...guides, plane, texts, toPlane, margins: plane.margins(view) };
}

/** Points along the middle of a label's text, a pixel apart. */
export function spineOf({ x, y, text, isTitle, anchor = "middle", rotate = 0 }) {
  const width = textWidth(text, isTitle ? 12 : 11);
  const start = { start: 0, middle: -width / 2, end: -width }[anchor];
  const radians = (rotate * Math.PI) / 180;
  return Array.from({ length: Math.ceil(width) }, (_, i) => [
    x + (start + i) * Math.cos(radians),
    y - (start + i) * Math.sin(radians),
  ]);
}

/** The labels that leave the panel's margins, and the pairs whose letters would touch. */
export function faultsOf({ labels, margins }, size) {
  const spines = labels.map(spineOf);
  const isOut = ([x, y]) =>
    x < -margins.left - 1 ||
    x > size + margins.right + 1 ||
    y < -margins.top ||
    y > size + margins.bottom;
  const touch = (a, b) => a.some(([x, y]) => b.some(([u, v]) => Math.hypot(x - u, y - v) < 6));
  return labels.flatMap(({ text }, i) => [
    ...(spines[i].some(isOut) ? [`${text} is cut`] : []),
    ...labels
      .slice(0, i)
      .flatMap((other, j) => (touch(spines[i], spines[j]) ? `${text} touches ${other.text}` : [])),
  ]);
}
