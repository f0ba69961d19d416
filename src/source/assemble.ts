/** Puts the batches of a row set together: one list of levels a factor, and one of parts. */
import { sum } from "../core/numbers.js";
import { naturalSort } from "../data/levels.js";
import { checkLevelCount, orderLevels } from "../grid/levels.js";
import type { Factor, FactorBinding, Part } from "../grid/source.js";
import { unionOf } from "../scale/axis.js";
import type { Batch } from "./batch.js";
import type { Levels } from "./factors.js";

/** Where some of a part's rows are: an index into a batch's outlines, and its pieces. */
export interface Address {
  batch: Batch;
  index: number;
}

export interface Assembly {
  factors: Factor[];
  parts: Part[];
  /** For each part, in the data's order. */
  addresses: Address[][];
}

function labelsOfAll(all: Levels[]): string[] {
  const ranks = new Map(all.flatMap((one) => one.labels.map((label, i) => [label, one.ranks[i]])));
  if (ranks.size === all[0].labels.length) return all[0].labels;
  if (all[0].kind === "category") return naturalSort([...ranks.keys()]);
  return [...ranks.keys()].sort((a, b) => ranks.get(a)! - ranks.get(b)!);
}

function factorOf(all: Levels[], binding: FactorBinding): Factor {
  const present = labelsOfAll(all);
  checkLevelCount(binding, present.length);
  const { kind, edges } = all[0];
  const factor = { levels: orderLevels(present, binding.levels), numeric: kind !== "category" };
  return edges ? { ...factor, edges } : factor;
}

/** The first factor changes fastest. */
function compareLevels(a: number[], b: number[]): number {
  const differing = a.findLastIndex((level, i) => level !== b[i]);
  return differing < 0 ? 0 : a[differing] - b[differing];
}

export function assemble(batches: Batch[], bindings: FactorBinding[]): Assembly {
  const factors = bindings.map((binding, i) =>
    factorOf(
      batches.map((batch) => batch.factors[i]),
      binding,
    ),
  );
  const places = factors.map(({ levels }) => new Map(levels.map((label, i) => [label, i])));
  const byLevels = new Map<string, { levels: number[]; addresses: Address[] }>();
  for (const batch of batches) {
    for (const [index, { labels }] of batch.outlines.entries()) {
      const levels = labels.map((label, i) => places[i].get(label)!);
      const key = levels.join();
      if (!byLevels.has(key)) byLevels.set(key, { levels, addresses: [] });
      byLevels.get(key)!.addresses.push({ batch, index });
    }
  }
  const sorted = [...byLevels.values()].sort((a, b) => compareLevels(a.levels, b.levels));
  const parts = sorted.map(({ levels, addresses }) => {
    const outlines = addresses.map(({ batch, index }) => batch.outlines[index]);
    return {
      levels,
      rows: sum(outlines.map(({ length }) => length)),
      xRange: unionOf(outlines.map(({ xRange }) => xRange)),
      yRange: unionOf(outlines.map(({ yRange }) => yRange)),
    };
  });
  return { factors, parts, addresses: sorted.map(({ addresses }) => addresses) };
}
