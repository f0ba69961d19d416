/** Reads every type of output, by pointer or by keys. It loads on demand: see `prepareReadout`. */
import { isProfile } from "../../panels/profile.js";
import type { Output } from "../../panels/protocol.js";
import { cellsReader } from "../readout/cells.js";
import { finderBy } from "../readout/finder.js";
import { inPlane } from "../readout/places.js";
import { barsReader, curveReader, trendReader } from "../readout/profiles.js";
import type { Reader } from "../readout/reader.js";
import { pointsReader, rectsReader } from "../readout/rows.js";
import { sectorsReader } from "../readout/sectors.js";
import { surfaceReader } from "../readout/surface.js";

export { follow, step } from "../readout/stepping.js";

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
