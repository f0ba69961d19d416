/** What can be read in a panel, layer by layer. */
import { projectionOf } from "../../interact/projection.js";
import type { Numbers } from "../stages/stages.js";
import type { Sheet } from "./reader.js";

/** The topmost layer comes first. Trends come last, so that they hide no row or cell. */
export function sheetsOf(numbers: Numbers, panel: number): Sheet[] {
  const projection = projectionOf(numbers.layout, panel);
  const sheets = numbers.processed.flatMap(({ panels, isUnread }, layer) => {
    const own = panels[panel];
    const outputs = own?.drawn?.outputs ?? (isUnread ? undefined : own?.outputs);
    if (!outputs?.length) return [];
    return { numbers, panel, layer, projection, outputs: outputs.toReversed() };
  });
  const rankOf = ({ outputs }: Sheet): number => Number(outputs[0].type === "trend");
  return sheets.reverse().sort((a, b) => rankOf(a) - rankOf(b));
}
