/** What lies under the pointer: its numbers, the lines of its tooltip, and its marks on the figure. */
import type { HoverInfo } from "../../interact/events.js";
import { haloed, type Outline } from "../../interact/overlay.js";
import { panelAt } from "../../interact/surface.js";
import type { Output } from "../../panels/protocol.js";
import { keyPositionOf } from "../../render/furniture/color-key.js";
import type { Scene } from "../../render/scene.js";
import type { Point } from "../../trellis/figure.js";
import { plainText } from "../../trellis/runs.js";
import type { ShownFrame } from "../gestures/host.js";
import { levelText } from "../stages/split.js";
import { sheetsOf, type Hit, type Line, type Reader, type Reading, type Sheet } from "./reader.js";

export interface Readout extends Pick<Reading, "lines" | "category"> {
  info: HoverInfo;
  outlines: Outline[];
}

function conditionLines({ numbers: { split }, panel }: Sheet): Line[] {
  const { levels } = split.panels[panel];
  return split.dimensions.map((dimension, i) => [dimension.name, levelText(dimension, levels[i])]);
}

/**
 * A name may be a title, whose subscripts and superscripts a tooltip writes on the line. Repeats go,
 * since one term may be an axis, the groups and a column of the tooltip at once.
 */
function plainLines(lines: Line[]): Line[] {
  const plain = lines.map(([name, value]): Line => [plainText(name), value]);
  return [...new Map(plain.map((line) => [line.join("\n"), line])).values()];
}

/** Gives the functions that read a figure, whose outputs must all be known to `readerOf`. */
export function finderBy(readerOf: (output: Output) => Reader) {
  /** `hits` has one for each series of the sheet that has something here, the nearest first. */
  function readoutOf(scene: Scene, sheet: Sheet, hits: Hit[]): Readout {
    const { numbers, panel, layer, projection } = sheet;
    const reader = readerOf(hits[0].output);
    const alike = hits.filter(({ output }) => readerOf(output) === reader);
    const { info, position = [], lines, outline, category } = reader.read(alike, sheet);

    const key = scene.keys.find((one) => one?.type === "color");
    const isOnKey = key && key.scale === numbers.reconciled.scales[layer] && !Number.isNaN(info.z);
    const marker = isOnKey && keyPositionOf(scene, info.z);
    const outlines = haloed({ points: outline, clip: projection.box }, scene);
    return {
      info: { ...info, conditions: { ...numbers.split.panels[panel].conditions } },
      lines: plainLines([...conditionLines(sheet), ...position, ...lines]),
      outlines: marker ? [...outlines, marker] : outlines,
      category,
    };
  }

  function readoutAt({ numbers, scene }: ShownFrame, point: Point): Readout | undefined {
    const panel = panelAt(numbers.layout, point);
    for (const sheet of panel < 0 ? [] : sheetsOf(numbers, panel)) {
      const hits = sheet.outputs
        .flatMap((output) => readerOf(output).hit(output, point, sheet) ?? [])
        .sort((a, b) => a.distance - b.distance);
      if (hits.length > 0) return readoutOf(scene, sheet, hits);
    }
    return undefined;
  }

  return { readoutAt, readoutOf };
}
