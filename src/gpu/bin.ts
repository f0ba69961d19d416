import shader from "../../shaders/bin.frag?raw";
import type { RectCells } from "../grid/cells.js";
import type { Gathering } from "./gather.js";
import type { Reduction } from "./reduce.js";
import { windowsBetween } from "./windows.js";

export function binPass({ xEdges, yEdges }: RectCells, reduction: Reduction): Gathering {
  const x = windowsBetween(xEdges);
  const gathering = reduction.gathering(shader);
  return {
    ...gathering,
    mayPack: gathering.mayRound,
    layout: { columns: x.count, x, y: windowsBetween(yEdges) },
  };
}
