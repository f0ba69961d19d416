/**
 * Counts as a list of the cells that have any. Each of many groups fills few of its panel's cells,
 * and merely touching the memory of their whole grids takes longer than a gesture's frame may.
 */
import { getOrInsert } from "../core/maps.js";
import type { Bins } from "./requests.js";

export interface Occupied {
  cells: Uint32Array;
  counts: Float64Array;
}

const lists = new WeakMap<Bins, Occupied>();
let found = new Uint32Array();

/** The cells whose count is above `least`. */
export function listOccupied(grid: Float64Array, least = 0): Occupied {
  if (found.length <= grid.length) found = new Uint32Array(grid.length + 1);
  const places = found;
  let length = 0;
  // This has no branch, since one would often be mispredicted among scattered cells.
  for (let cell = 0; cell < grid.length; cell++) {
    places[length] = cell;
    length += +(grid[cell] > least);
  }
  const cells = places.slice(0, length);
  const counts = new Float64Array(length);
  for (let i = 0; i < length; i++) counts[i] = grid[cells[i]];
  return { cells, counts };
}

export function occupiedOf(bins: Bins): Occupied {
  return getOrInsert(lists, bins, () => listOccupied(bins.values));
}

/** Counts in `size` cells, of which the empty ones are blank. The grids are made when they are read. */
export function binsOfOccupied(occupied: Occupied, size: number): Bins {
  function gridWith(empty: number): Float64Array {
    const grid = new Float64Array(size).fill(empty);
    occupied.cells.forEach((cell, i) => (grid[cell] = occupied.counts[i]));
    return grid;
  }
  const grids: Partial<Bins> = {};
  const bins = {
    get values() {
      return (grids.values ??= gridWith(NaN));
    },
    set values(values) {
      grids.values = values;
    },
    get count() {
      return (grids.count ??= gridWith(0));
    },
    set count(count) {
      grids.count = count;
    },
  };
  lists.set(bins, occupied);
  return bins;
}
