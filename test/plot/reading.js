/** A figure as a chart would hold it, so that it can be read without a page. */
import { projectionOf } from "../../src/interact/projection.ts";
import { once } from "../../src/plot/compute.ts";
import { readoutAt } from "../../src/plot/readout/all-readers.ts";
import { sceneOf } from "../../src/plot/stages/scene.ts";

export function figureOf(spec) {
  return once(spec, async (numbers, run) => {
    const scene = await sceneOf(numbers, run);
    /** What is read at a place in data units, or so many pixels above it. */
    const read = (x, y, { panel = 0, above = 0 } = {}) => {
      const { layout, scales } = numbers;
      const place = [scales.x.toAxis(x), scales.y.toAxis(y)];
      const [left, top] = projectionOf(layout, panel).toPixels(place);
      const readout = readoutAt({ numbers, scene }, [left, top - above]);
      return readout && { ...readout, text: Object.fromEntries(readout.lines) };
    };
    return { numbers, scene, read };
  });
}
