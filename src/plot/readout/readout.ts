/** What lies under the pointer: its numbers, the lines of its tooltip, and its marks on the figure. */
import type { HoverInfo } from "../../interact/events.js";
import { haloed, type Outline } from "../../interact/overlay.js";
import { panelAt } from "../../interact/surface.js";
import { isProfile } from "../../panels/profile.js";
import type { Output } from "../../panels/protocol.js";
import { keyPositionOf } from "../../render/furniture/color-key.js";
import type { Scene } from "../../render/scene.js";
import type { Point } from "../../trellis/figure.js";
import { levelText } from "../stages/split.js";
import type { Numbers } from "../stages/stages.js";
import type { ShownFrame } from "../gestures/host.js";
import type { Hit, Line, Reader, Reading, Sheet } from "./reader.js";
import { sheetsOf } from "./sheets.js";
import { surfaceReader } from "./surface.js";

export interface Readout extends Pick<Reading, "lines" | "category"> {
  info: HoverInfo;
  outlines: Outline[];
}

type Marks = typeof import("./marks.js");

/** The readers of all but surfaces, and the stepping by keys, once they have been loaded. */
export let marks: Marks | undefined;

export async function loadMarks(): Promise<Marks> {
  return (marks ??= await import("./marks.js"));
}

/** Loads what it takes to read a frame, before it is shown: a hover is answered as it comes. */
export async function prepareReadout({ processed }: Numbers): Promise<void> {
  const outputs = processed.flatMap(({ panels }) => panels.flatMap((one) => one?.outputs ?? []));
  if (outputs.some((output) => output.type !== "nodes" || isProfile(output))) await loadMarks();
}

function readerOf(output: Output): Reader {
  return marks?.readerOf(output) ?? surfaceReader;
}

/** `hits` has one for each series of the sheet that has something here, the nearest first. */
export function readoutOf(scene: Scene, sheet: Sheet, hits: Hit[]): Readout {
  const { numbers, panel, layer, projection } = sheet;
  const reader = readerOf(hits[0].output);
  const alike = hits.filter(({ output }) => readerOf(output) === reader);
  const { info, lines, outline, category } = reader.read(alike, sheet);
  const { conditions, levels } = numbers.split.panels[panel];
  const conditionLines = numbers.split.dimensions.map((dimension, i): Line => [
    dimension.name,
    levelText(dimension, levels[i]),
  ]);

  const key = scene.keys.find((one) => one?.type === "color");
  const isOnKey = key && key.scale === numbers.reconciled.scales[layer] && !Number.isNaN(info.z);
  const marker = isOnKey && keyPositionOf(scene, info.z);
  const outlines = haloed({ points: outline, clip: projection.box }, scene);
  return {
    info: { ...info, conditions: { ...conditions } },
    lines: [...conditionLines, ...lines],
    outlines: marker ? [...outlines, marker] : outlines,
    category,
  };
}

export function readoutAt({ numbers, scene }: ShownFrame, point: Point): Readout | undefined {
  const panel = panelAt(numbers.layout, point);
  for (const sheet of panel < 0 ? [] : sheetsOf(numbers, panel)) {
    const hits = sheet.outputs
      .flatMap((output) => readerOf(output).hit(output, point, sheet) ?? [])
      .sort((a, b) => a.distance - b.distance);
    if (hits.length > 0) return readoutOf(scene, sheet, hits);
  }
  return undefined;
}
