/** Shows the main layer to a layer that has no rows of its own, but speaks of the main layer's. */
import { sum } from "../../core/numbers.js";
import type { AnswerContext, RowTest } from "../../grid/source.js";
import type { MainLayer } from "../../panels/descriptor.js";
import { AXES } from "../../scale/axis.js";
import type { State } from "../spec/state.js";
import { termsOnAxes } from "./axis-terms.js";
import { seriesMaker, type Pauses } from "./batch.js";
import type { Framing } from "./framing.js";
import { mainLayerOf } from "./layers.js";

export interface MainAccess {
  /** What a result that reads the main layer depends on, for the cache. */
  refs: unknown[];
  values: unknown;
  /** The main layer in each panel. */
  inPanels(answering: AnswerContext, pauses: Pauses): MainLayer[];
}

export function axisSubjectsOf(figure: Pick<Framing, "bound"> & { state: State }) {
  const terms = termsOnAxes(figure);
  return AXES.map((axis) => {
    const { numbering, categories } = figure.bound[axis];
    return { term: terms[axis], numbering: numbering ?? categories };
  });
}

export function mainAccessOf({ bound, split }: Framing, state: State): MainAccess | undefined {
  const main = mainLayerOf(bound.layers);
  if (!main) return undefined;
  const { names, filter, moving, coordinates } = main.rows!;
  const axes = axisSubjectsOf({ bound, state });

  function inPanels(answering: AnswerContext, pauses: Pauses): MainLayer[] {
    // Panels that count by the same tests share a queue, so that one scan answers them all.
    const makers = new Map<string, ReturnType<typeof seriesMaker>>();
    return split.panels.map(({ series }) => {
      async function count(tests: RowTest[]): Promise<number> {
        const key = JSON.stringify(tests);
        const narrowed = { ...answering, filter: [...filter, ...tests], moving };
        if (!makers.has(key)) makers.set(key, seriesMaker(narrowed, pauses));
        answering.approximate ||= answering.draft;
        const own = series[bound.layers.indexOf(main!)].map(makers.get(key)!);
        return sum(await Promise.all(own.map((one) => one.ask({ kind: "count" }))));
      }
      return { names, axes, coordinates, count };
    });
  }
  return {
    refs: main.members.map(({ rowSet }) => rowSet),
    values: [filter, axes, coordinates],
    inPanels,
  };
}
