/** Puts a row set's batches together into its factors and parts. */
import { getOrInsert } from "../core/maps.js";
import { sum } from "../core/numbers.js";
import { naturalSort } from "../data/levels.js";
import { factorLevels } from "../grid/levels.js";
import {
  checkLevelCount,
  compareParts,
  type Factor,
  type FactorBinding,
  type Part,
} from "../grid/source.js";
import { unionOf } from "../scale/axis.js";
import type { Batch, ChunkHeader } from "./batch.js";
import { ordersJoined } from "./own-table.js";
import type { Levels } from "./parts.js";
import type { PresentLevels } from "./survey.js";

interface Assembly {
  factors: Factor[];
  parts: Part[];
  /** The chunks of each part, in the data's order. */
  headers: ChunkHeader[][];
}

/** The texts that any of the batches has, in natural order. */
export function textsOfAll(all: PresentLevels[]): string[] {
  const labels = new Set(all.flatMap((one) => one.labels));
  return all.find((one) => one.labels.length === labels.size)?.labels ?? naturalSort([...labels]);
}

function labelsOfAll(all: Levels[]): string[] {
  if (all[0].kind === "category") return textsOfAll(all);
  const ranks = new Map(all.flatMap((one) => one.labels.map((label, i) => [label, one.ranks[i]])));
  return [...ranks.keys()].sort((a, b) => ranks.get(a)! - ranks.get(b)!);
}

function factorOf(all: Levels[], binding: FactorBinding): Factor {
  const present = labelsOfAll(all);
  checkLevelCount(binding, present.length);
  const { kind, edges } = all[0];
  const levels = factorLevels(present, { kind, order: ordersJoined(all) }, binding);
  const factor = { levels, numeric: kind !== "category" };
  return edges ? { ...factor, edges } : factor;
}

/** Puts the batches together: one list of levels for each factor, and one list of parts. */
export function assemble(batches: Batch[], bindings: FactorBinding[]): Assembly {
  const factors = bindings.map((binding, i) =>
    factorOf(
      batches.map((batch) => batch.factors[i]),
      binding,
    ),
  );
  const places = factors.map(({ levels }) => new Map(levels.map((label, i) => [label, i])));
  const byLevels = new Map<string, { levels: number[]; headers: ChunkHeader[] }>();
  for (const batch of batches) {
    for (const header of batch.headers) {
      const levels = header.labels.map((label, i) => places[i].get(label)!);
      const key = levels.join();
      getOrInsert(byLevels, key, () => ({ levels, headers: [] })).headers.push(header);
    }
  }
  const sorted = [...byLevels.values()].sort(compareParts);
  const parts = sorted.map(({ levels, headers }) => ({
    levels,
    rows: sum(headers.map(({ length }) => length)),
    xRange: unionOf(headers.map(({ xRange }) => xRange)),
    yRange: unionOf(headers.map(({ yRange }) => yRange)),
  }));
  return { factors, parts, headers: sorted.map(({ headers }) => headers) };
}
