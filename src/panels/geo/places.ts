/** Thins geometry to a few places that span it, for the limits of a map that has no rows. */
import type { Places } from "../../coords/system.js";
import { clamp } from "../../core/numbers.js";
import type { Steps } from "../../core/steps.js";
import { VERTICES_A_STEP, type Geometry } from "./read.js";

/** Besides the outermost places, one is kept in each cell of a grid with this many to a side. */
const CELLS = 128;

export function* placesOf({ points, lines, polygons }: Geometry): Steps<Places> {
  const chains = [...points, ...lines, ...polygons.flat()];
  let seen = 0;
  function* visitAll(visit: (position: ArrayLike<number>) => void): Steps {
    for (const chain of chains) {
      for (const position of chain) {
        visit(position);
        if (++seen % VERTICES_A_STEP === 0) yield;
      }
    }
  }

  const first = chains.find((chain) => chain.length > 0)?.[0];
  if (!first) return [[], []];
  let [west, east, south, north] = [first, first, first, first];
  yield* visitAll((position) => {
    if (position[0] < west[0]) west = position;
    if (position[0] > east[0]) east = position;
    if (position[1] < south[1]) south = position;
    if (position[1] > north[1]) north = position;
  });

  // Both the first and the last place in a cell are kept, since a short line may lie within one.
  const kept = new Map<number, ArrayLike<number>[]>();
  const cellOf = (value: number, lo: number, hi: number) =>
    Math.floor(((value - lo) / (hi - lo || 1)) * CELLS);
  yield* visitAll((position) => {
    const cell =
      cellOf(position[0], west[0], east[0]) + (CELLS + 1) * cellOf(position[1], south[1], north[1]);
    const ends = kept.get(cell);
    if (ends) ends[1] = position;
    else kept.set(cell, [position]);
  });
  const all = [west, east, south, north, ...[...kept.values()].flat()];
  return [
    all.map((place) => clamp(place[0], -360, 360)),
    all.map((place) => clamp(place[1], -90, 90)),
  ];
}
