/** The labels of the intervals that numbers and times are cut into. */
import type { ColumnKind } from "./column.js";
import { TIME_CUTS, timeLabel } from "./levels.js";

const FEWEST_DIGITS = 3;
const MOST_DIGITS = 17;

/** Rounds decimals only: 1234 is no longer than 1230, and truer. */
function numberLabel(value: number, digits: number): string {
  const keepsWholePart = Math.abs(value) >= 10 ** digits && Math.abs(value) < 1e15;
  return String(keepsWholePart ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** The shortest labels that tell different edges apart. */
function edgeLabels(edges: readonly number[], kind: ColumnKind): string[] {
  const distinct = new Set(edges).size;
  const precisions =
    kind === "time"
      ? TIME_CUTS
      : Array.from({ length: MOST_DIGITS - FEWEST_DIGITS + 1 }, (_, i) => FEWEST_DIGITS + i);
  const label = kind === "time" ? timeLabel : numberLabel;
  for (const precision of precisions) {
    const labels = edges.map((edge) => label(edge, precision));
    if (new Set(labels).size === distinct) return labels;
  }
  return edges.map(String);
}

/** "(a, b]" for each two neighbouring edges. */
export function intervalLabels(edges: readonly number[], kind: ColumnKind): string[] {
  const labels = edgeLabels(edges, kind);
  return labels.slice(1).map((upper, i) => `(${labels[i]}, ${upper}]`);
}

/** For edges that start at the lowest value itself: the first interval is "[a, b]". */
export function closedIntervalLabels(edges: readonly number[], kind: ColumnKind): string[] {
  return intervalLabels(edges, kind).map((label, i) => (i === 0 ? `[${label.slice(1)}` : label));
}
