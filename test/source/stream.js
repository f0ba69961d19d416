/** A stream of rows for the tests of `keep`, and the rule as a plain loop. For Node and the page alike. */
import { random } from "../support/random.js";

/**
 * Gives the function that makes the next rows. `t` mostly counts them, but some come late. The levels
 * of `g` and `n` come and go, and some of every column's values are missing.
 */
export function streamOf(seed) {
  const { uniform } = random(seed);
  const sometimes = (value) => (uniform() < 0.02 ? null : value);
  let count = 0;
  function nextRow() {
    const lateness = uniform() < 0.05 ? Math.floor(6000 ** uniform()) : 0;
    const levels = Math.floor(count / 5000) % 3 === 1 ? 15 : 4;
    return {
      t: sometimes(count - lateness),
      x: sometimes(uniform()),
      y: sometimes(uniform()),
      z: sometimes(Math.floor(100 * uniform())),
      g: sometimes(`g${Math.floor(count / 1500 + 2 * uniform())}`),
      n: sometimes(Math.floor(levels * uniform())),
      id: `row ${count++}`,
    };
  }
  return (length) => Array.from({ length }, nextRow);
}

export function keptByLoop(all, { rows, column, last }) {
  if (rows) return all.slice(-rows);
  const present = all.filter((row) => row[column] !== null);
  const newest = present.reduce((most, row) => Math.max(most, row[column]), -Infinity);
  return present.filter((row) => row[column] >= newest - last);
}
