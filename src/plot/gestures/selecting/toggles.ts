/** What a click can toggle in a selection: the bar of a category, and a group in the key. */
import { closedIntervalLabels, givenIntervalLabels } from "../../../data/intervals.js";
import type { Term } from "../../../formula/expression.js";
import { parseTerm } from "../../../formula/parse.js";
import { textOfTerm } from "../../../formula/write.js";
import type { Filter } from "../../../grid/filter.js";
import type { RowTest } from "../../../grid/source.js";
import { isSameTerm, isTestOf, within } from "../../../panels/region.js";
import { LABEL_SIZE, scaledBox, type Box } from "../../../trellis/figure.js";
import { isHorizontal, LEVEL_SWATCH, setList, SWATCH_GAP } from "../../../trellis/keys.js";
import { textWidth } from "../../../trellis/text.js";
import { mainLayerOf } from "../../stages/layers.js";
import type { Numbers } from "../../stages/stages.js";
import { replaced, type Target } from "./target.js";

/** A term whose values can be toggled one by one. */
export interface Choice {
  term: Term;
  column: string;
  /** Its values in the figure's order, as an `in` test lists them. */
  values: readonly string[];
}

/** The key of the groups. Entry i stands for value i; a key that is short of room has fewer. */
export interface GroupKey extends Choice {
  title: string;
  entries: { label: string; box: Box }[];
}

/** The categories of a figure that has one coordinate, and so a bar for each. */
export function barsOf({ axes, columns }: Target): Choice | undefined {
  const [axis, other] = axes.filter(({ term }) => term);
  if (other || axis?.scale.kind !== "category") return undefined;
  return { term: axis.term!, column: columns[axes.indexOf(axis)]!, values: axis.numbering };
}

/**
 * Groups that are intervals of a number are not its values, so their test is of a `cut` at the same
 * edges. The outer ones are open, since `cut` leaves out its lowest edge.
 */
function cutAt(edges: number[], levels: string[], column: string, timeZone?: string) {
  const open = [-Infinity, ...edges.slice(1, -1), Infinity];
  const cut = `cut(${column}, c(${open.join(", ").replaceAll("Infinity", "Inf")}))`;
  for (const kind of ["number", "time"] as const) {
    const shown = closedIntervalLabels(edges, kind, timeZone);
    if (!levels.every((level) => shown.includes(level))) continue;
    const tested = givenIntervalLabels(open, kind, timeZone);
    return { column: cut, values: levels.map((level) => tested[shown.indexOf(level)]) };
  }
  return undefined;
}

function groupsOf({ bound, split, state }: Numbers): Choice | undefined {
  const main = mainLayerOf(bound.layers);
  const { groups, names } = main?.rows ?? {};
  if (!groups || !split.groups) return undefined;
  const { levels } = split.groups;
  const column = textOfTerm(groups, names!);
  const { edges } = main!.members[0].rowSet.factors.at(-1)!;
  if (!edges) return { term: groups, column, values: levels };
  const cut = cutAt(edges, levels, column, state.settings.timeZone);
  return cut && { ...cut, term: parseTerm(cut.column, names) };
}

export function groupKeyOf(numbers: Numbers): GroupKey | undefined {
  const { keys, layout, split } = numbers;
  const place = keys.findIndex(
    ({ key }) => key.type === "levels" && key.title === split.groups?.name,
  );
  const [key, corner] = [keys[place]?.key, (layout.inUnits ?? layout).keys[place]];
  const groups = key?.type === "levels" && corner.height > 0 && groupsOf(numbers);
  if (!groups) return undefined;

  const labels = key.entries.map(({ label }) => label);
  const { side, offers } = layout.arrangement.keyBlock;
  const list = { title: key.title, labels, swatch: LEVEL_SWATCH };
  const { height } = LEVEL_SWATCH;
  const entries = setList(list, offers[place], isHorizontal(side)).entries.map((item, i) => {
    const width = LEVEL_SWATCH.width + SWATCH_GAP + textWidth(item.text, LABEL_SIZE);
    // The box reaches a little beyond the swatch and the label, to be easier to hit.
    const x = corner.x + item.x - SWATCH_GAP / 2;
    const box = { x, y: corner.y + item.y - height / 2, width: width + 1.5 * SWATCH_GAP, height };
    return { label: labels[i], box: scaledBox(box, layout.unit) };
  });
  return { ...groups, title: key.title, entries };
}

/** The values that a selection lists. Undefined if it lists none, and so lets them all pass. */
export function chosenIn(tests: RowTest[], { term }: Choice): string[] | undefined {
  const [first, ...others] = tests.flatMap((test) =>
    isTestOf(test, term) && "in" in test ? [new Set(test.in.map(String))] : [],
  );
  return first && [...first].filter((name) => others.every((listed) => listed.has(name)));
}

/** The first value to be toggled is chosen alone. Taking the last one away removes the test. */
export function toggled(filter: Filter, target: Target, choice: Choice, value: string): Filter {
  const { term, column, values } = choice;
  const tests = target.testsOf(filter);
  // A range on an axis of categories stands for those within it.
  const isOnAxis = target.axes.some((axis) => isSameTerm(term, axis.term) && axis.numbering.length);
  const listed = tests.map((test) =>
    isOnAxis && isTestOf(test, term) && "range" in test
      ? { term, in: within(values, test.range) }
      : test,
  );
  const chosen = new Set(chosenIn(listed, choice));
  if (!chosen.delete(value)) chosen.add(value);
  const ordered = [...new Set([...values.filter((name) => chosen.has(name)), ...chosen])];
  const isOld = (test: RowTest): boolean => isTestOf(test, term) && (isOnAxis || "in" in test);
  return replaced(filter, target, isOld, chosen.size > 0 ? [{ column, in: ordered }] : []);
}
