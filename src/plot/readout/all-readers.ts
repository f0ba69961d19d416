/** Reads every type of output, by pointer or by keys. It loads on demand: see `prepareReadout`. */
import { isProfile } from "../../panels/profile.js";
import type { Output } from "../../panels/protocol.js";
import { cellsReader } from "./cells.js";
import { finderBy } from "./finder.js";
import { inPlane } from "./places.js";
import { barsReader, curveReader, trendReader } from "./profiles.js";
import type { Reader } from "./reader.js";
import { pointsReader, rectsReader } from "./rows.js";
import { sectorsReader } from "./sectors.js";
import { surfaceReader } from "./surface.js";

export { follow, step } from "./stepping.js";

const READERS = {
  nodes: inPlane(surfaceReader),
  cells: inPlane(cellsReader),
  points: inPlane(pointsReader),
  rects: inPlane(rectsReader),
  trend: inPlane(trendReader),
};

function readerOf(output: Output): Reader {
  if (isProfile(output)) return output.type === "cells" ? barsReader : curveReader;
  return output.placer ? sectorsReader : READERS[output.type];
}

export const { readoutAt, readoutOf } = finderBy(readerOf);
