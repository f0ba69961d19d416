/** All that reading needs beyond a surface. It loads with the first picture that has a use for it. */
import { isProfile } from "../../panels/profile.js";
import type { Output } from "../../panels/protocol.js";
import { cellsReader } from "./cells.js";
import { barsReader, curveReader, trendReader } from "./profiles.js";
import type { Reader } from "./reader.js";
import { pointsReader, rectsReader } from "./rows.js";
import { surfaceReader } from "./surface.js";

export { follow, step } from "./stepping.js";

const READERS = {
  nodes: surfaceReader,
  cells: cellsReader,
  points: pointsReader,
  rects: rectsReader,
  trend: trendReader,
};

export function readerOf(output: Output): Reader {
  if (isProfile(output)) return output.type === "cells" ? barsReader : curveReader;
  return READERS[output.type];
}
