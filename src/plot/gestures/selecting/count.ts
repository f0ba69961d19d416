/** Counts and lists the selected rows, for the "select" event. */
import { PlotError } from "../../../core/errors.js";
import type { Job } from "../../../core/job.js";
import { sum } from "../../../core/numbers.js";
import { rowTestsOf, type Filter } from "../../../grid/filter.js";
import type { Part, RowSet, RowTest } from "../../../grid/source.js";
import type { SelectInfo } from "../../../interact/events.js";
import { mergePlaces } from "../../../source/rows.js";
import { askEveryPart } from "../../stages/batch.js";
import { mainLayerOf } from "../../stages/layers.js";
import type { Numbers } from "../../stages/stages.js";

/**
 * Unites the selected rows of all zcases, so that a row that several of them show is listed once.
 */
function indicesOf(listers: ((() => Uint32Array) | undefined)[]): Uint32Array {
  const lists = listers.map((list) => {
    if (list) return list();
    const cure = "Use the selection's filter instead.";
    throw new PlotError("unsupported", `The rows of a database have no indices. ${cure}`);
  });
  if (lists.length === 1) return lists[0];
  const isListed = new Uint8Array(Math.max(...lists.map((list) => (list.at(-1) ?? 0) + 1)));
  const unseen = lists.map((list) => list.filter((row) => !isListed[row] && ++isListed[row]));
  return mergePlaces(unseen, isListed.length);
}

/** The number of selected rows in some parts. A row that several zcases show counts once. */
type Counter = (parts: Set<Part>) => number;

/** For zcases that have the same rows, or whose rows cannot be told apart. */
async function counterBySums(rowSets: RowSet[], filter: RowTest[], job: Job): Promise<Counter> {
  const counts: number[][] = [];
  for (const rowSet of rowSets) {
    counts.push(await askEveryPart(rowSet, { kind: "count" }, { job, filter }));
  }
  return (parts) => {
    const among = (rowSet: RowSet, i: number): number =>
      sum(counts[i].filter((_, part) => parts.has(rowSet.parts[part])));
    return Math.max(...rowSets.map(among));
  };
}

/** For zcases that each lack some rows. */
async function counterByRows(rowSets: RowSet[], filter: RowTest[], job: Job): Promise<Counter> {
  const places = new Map<Part, ArrayLike<number>>();
  for (const rowSet of rowSets) {
    const answers = await askEveryPart(rowSet, { kind: "rows" }, { job, filter });
    answers.forEach(({ index }, part) => places.set(rowSet.parts[part], index!));
  }
  return (parts) =>
    indicesOf(Array.from(parts, (part) => () => Uint32Array.from(places.get(part)!))).length;
}

export async function infoOf(numbers: Numbers, filter: Filter, job: Job): Promise<SelectInfo> {
  const { bound, split, state } = numbers;
  const main = mainLayerOf(bound.layers)!;
  const { names, filter: ownTests } = main.rows!;
  const tests = [...ownTests, ...rowTestsOf(filter, names, state.settings.timeZone)];
  const rowSets = main.members.map(({ rowSet }) => rowSet);
  const listers = await Promise.all(rowSets.map((rowSet) => rowSet.lister?.(tests, job)));
  const mayDiffer = rowSets.length > 1 && rowSets.some((one) => one.lister && one.dropped > 0);
  const counter = await (mayDiffer ? counterByRows : counterBySums)(rowSets, tests, job);
  const countIn = (parts: Part[]): number => (parts.length > 0 ? counter(new Set(parts)) : 0);

  const panels = split.panels.map(({ conditions, series }) => {
    const parts = series[bound.layers.indexOf(main)].flatMap(({ rowSet, part }) =>
      part === undefined ? [] : [rowSet.parts[part]],
    );
    return { conditions: { ...conditions }, count: countIn(parts) };
  });
  return {
    filter: structuredClone(filter),
    count: countIn(rowSets.flatMap(({ parts }) => parts)),
    panels,
    indices: () => indicesOf(listers),
  };
}
