/** Rows to link, and plain loops to check a crossfilter against. For Node and the page alike. */
import { random } from "../support/random.js";

export const KINDS = ["ant", "bee", "cat", "dog"];

/** Gives the function that makes the next so many rows. `id` counts them, and a few values are missing. */
export function rowMaker(seed) {
  const { uniform } = random(seed);
  const mostly = (value) => (uniform() < 0.03 ? null : value);
  let id = 0;
  const next = () => ({
    id: id++,
    a: mostly(Math.floor(100 * uniform())),
    b: mostly(100 * uniform()),
    c: mostly(100 * uniform() ** 2),
    kind: mostly(KINDS[Math.floor(KINDS.length * uniform())]),
  });
  return (count) => Array.from({ length: count }, next);
}

function isInside(polygon, x, y) {
  const crossed = polygon.filter(([x1, y1], i) => {
    const [x0, y0] = polygon.at(i - 1);
    return y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0);
  });
  return crossed.length % 2 === 1;
}

function passes(row, { column, range, in: listed, x, y, polygon }) {
  if (listed) return listed.includes(row[column]);
  if (range) return row[column] !== null && row[column] >= range[0] && row[column] <= range[1];
  return row[x] !== null && row[y] !== null && isInside(polygon, row[x], row[y]);
}

export function passing(rows, filter) {
  return rows.filter((row) => filter.every((test) => passes(row, test)));
}

/** A stable sort, with missing values last. */
export function sortedBy(rows, { column, descending }) {
  const compare = ({ [column]: p }, { [column]: q }) => {
    if (p === null || q === null) return Number(p === null) - Number(q === null);
    return (Number(p > q) - Number(p < q)) * (descending ? -1 : 1);
  };
  return rows.toSorted(compare);
}
