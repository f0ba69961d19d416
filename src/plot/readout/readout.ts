/**
 * A surface can be read from the start. The readers of other outputs, and stepping by keys, load
 * with the first picture that has such outputs or `coords`, or at the first key.
 */
import { isProfile } from "../../panels/profile.js";
import type { Point } from "../../trellis/figure.js";
import type { ShownFrame } from "../gestures/host.js";
import type { Numbers } from "../stages/stages.js";
import { finderBy, type Readout } from "./finder.js";
import { surfaceReader } from "./surface.js";

export type { Readout };

export let allReaders: typeof import("./all-readers.js") | undefined;

export async function loadAllReaders(): Promise<NonNullable<typeof allReaders>> {
  return (allReaders ??= await import("./all-readers.js"));
}

/** Loads what it takes to read a frame before it is shown, so that a hover is answered as it comes. */
export async function prepareReadout({ processed, bound }: Numbers): Promise<void> {
  const outputs = processed.flatMap(({ panels }) => panels.flatMap((one) => one?.outputs ?? []));
  const areSurfaces = outputs.every((one) => one.type === "nodes" && !isProfile(one));
  if (!areSurfaces || bound.plane) await loadAllReaders();
}

const surfaces = finderBy(() => surfaceReader);

export function readoutAt(frame: ShownFrame, point: Point): Readout | undefined {
  return (allReaders ?? surfaces).readoutAt(frame, point);
}
