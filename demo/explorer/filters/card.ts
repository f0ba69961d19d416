/** One column in the list. Its picker is made when it first comes into view, and drawn only there. */
import type { Filter, FilterTest } from "trellis-gl";
import type { Steps } from "../../../src/core/steps.js";
import { inShownOrder, MONTHS, WEEKDAYS } from "../../../src/data/levels.js";
import type { CategoryColumn, NumberColumn } from "../../../src/data/column.js";
import { keyOf } from "../../../src/source/recent.js";
import { element } from "../../common/dom.js";
import type { Column } from "../columns.js";
import type { Dataset } from "../dataset.js";
import type { Session } from "../session.js";
import { usualTerm } from "../terms.js";
import { barsOf } from "./bars.js";
import { counterOf } from "./counter.js";
import { isDateOnly } from "./describe.js";
import { isTestOf, withTest } from "./edit.js";
import { Histogram } from "./histogram.js";
import type { Picker, Picking } from "./picker.js";
import { MOST_UNRANKED, ValueList, type Values } from "./value-list.js";

/** A way to pick a column's rows: by its own values, or by a part of its times. */
interface Aspect {
  label: string;
  term: string;
  title: string;
  /** For a part whose values 1, 2, 3… have names. */
  names?: string[];
  picker?: Picker;
  /** The tests that the picker's counts are of. */
  counted?: string;
}

const TIME_PARTS = [
  { label: "Month", part: "month", names: MONTHS },
  { label: "Weekday", part: "weekday", names: WEEKDAYS },
  { label: "Hour", part: "hour" },
];

function aspectsOf(column: Column, dataset: Dataset): Aspect[] {
  const { name, term, kind } = column;
  const own = { label: "Date", term: usualTerm(column), title: name };
  if (kind !== "time") return [own];
  const parts = TIME_PARTS.filter(({ part }) => part !== "hour" || !isDateOnly(term, dataset));
  const others = parts.map(({ label, part, names }) => {
    return { label, names, term: `${part}(${term})`, title: `${part} of ${name}` };
  });
  return [own, ...others];
}

function textValues({ codes, levels, order }: CategoryColumn): Values {
  const values = { codes, levels, size: levels.length, nameOf: (code: number) => levels[code] };
  if (levels.length > MOST_UNRANKED) return values;
  return { ...values, order: inShownOrder(levels, order).map((level) => levels.indexOf(level)) };
}

/** Only the months or weekdays that occur are listed. */
function namedValues({ values }: NumberColumn, names: string[]): Values {
  const codes = new Int8Array(values.length);
  const occurs = new Uint8Array(names.length + 1);
  for (let row = 0; row < codes.length; row++) {
    const value = values[row] || 0;
    codes[row] = value - 1;
    occurs[value] = 1;
  }
  const levels = names.map((_, code) => code + 1);
  const order = [...names.keys()].filter((code) => occurs[code + 1]);
  return { codes, levels, order, size: names.length, nameOf: (code) => names[code] };
}

let cardsMade = 0;

export class Card {
  readonly element = element("details", { className: "column", open: true });
  private readonly body = element("div", { className: "picker" });
  private readonly aspects: Aspect[];
  private aspect?: Aspect;
  private choices?: HTMLElement;

  /** `onStale` hears when the card has other things to show, and needs `count` again. */
  constructor(
    readonly column: Column,
    private readonly dataset: Dataset,
    private readonly session: Session,
    private readonly onStale: () => void,
  ) {
    this.aspects = aspectsOf(column, dataset);
    this.element.ariaLabel = column.name;
    this.element.append(element("summary", { title: column.name }, column.name), this.body);
  }

  /** Whether a search for this text, in lower case, finds the column. */
  matches(text: string): boolean {
    return this.aspects.some(({ title }) => title.toLowerCase().includes(text));
  }

  /** Shows the tests in force, which takes no counting. */
  showTests(): void {
    const isFiltered = this.aspects.map(({ term }) =>
      this.filter.some((test) => isTestOf(test, term, this.dataset)),
    );
    this.element.classList.toggle("filtered", isFiltered.includes(true));
    this.aspect ??= this.aspects[Math.max(0, isFiltered.indexOf(true))];
    this.aspect.picker?.showTest(this.ownTest(this.aspect));
    for (const [i, label] of [...(this.choices?.children ?? [])].entries()) {
      label.classList.toggle("filtered", isFiltered[i]);
    }
  }

  /** Draws the card, for the rows that pass the figure's filter and the `further` tests. */
  *count(further: Filter): Steps {
    this.showTests();
    const aspect = this.aspect!;
    const picker = (aspect.picker ??= yield* this.pickerOf(aspect));
    const own = this.ownTest(aspect);
    const others = [...this.filter.filter((test) => test !== own), ...further];
    const counted = keyOf([others, own]);
    if (counted !== aspect.counted) {
      const counter = counterOf(this.dataset);
      const offered = yield* counter.count(picker.coded, others);
      const needsKept = own && picker instanceof Histogram;
      const kept = needsKept ? yield* counter.count(picker.coded, [...others, own]) : offered;
      picker.showTest(this.ownTest(aspect));
      yield* picker.showCounts(offered, kept);
      aspect.counted = counted;
    }
    if (!picker.element.isConnected && aspect === this.aspect) this.attach(picker);
  }

  /** The card keeps its height, so that the list does not jump. */
  undraw(): void {
    const { body } = this;
    if (!body.firstChild || body.contains(document.activeElement)) return;
    if (body.offsetHeight > 0) body.style.height = `${body.offsetHeight}px`;
    body.replaceChildren();
  }

  private get filter(): Filter {
    const { open } = this.session;
    return (open?.dataset === this.dataset && open.figure.spec.filter) || [];
  }

  /** A term may have several tests, as from two boxes. The picker shows and changes the newest. */
  private ownTest({ term, picker }: Aspect): FilterTest | undefined {
    return this.filter.findLast(
      (test) => isTestOf(test, term, this.dataset) && picker?.canShow(test),
    );
  }

  private *pickerOf(aspect: Aspect): Steps<Picker> {
    const { term, title, names } = aspect;
    const { session, dataset } = this;
    const picking: Picking = {
      choose: (test) => session.edit((figure) => withTest(figure, this.ownTest(aspect), test)),
      move: (test) => session.step((figure) => withTest(figure, this.ownTest(aspect), test)),
      finish: () => session.commit(),
    };
    const column = yield* counterOf(dataset).columnOf(term);
    if (column.kind === "category") return new ValueList(term, title, textValues(column), picking);
    if (names) return new ValueList(term, title, namedValues(column, names), picking);
    const options = { timeZone: dataset.read.timeZone, dateOnly: isDateOnly(term, dataset) };
    return new Histogram(term, title, yield* barsOf(column, options), picking, dataset);
  }

  private attach(picker: Picker): void {
    const { body } = this;
    if (this.aspects.length > 1) this.choices ??= this.choiceOfAspect();
    // The choices may have the focus, and so must not be put in afresh.
    if (this.choices && !this.choices.isConnected) body.append(this.choices);
    for (const other of this.aspects) other.picker?.element.remove();
    body.append(picker.element);
    body.style.height = "";
    this.showTests();
  }

  private choiceOfAspect(): HTMLElement {
    const name = `aspect-${cardsMade++}`;
    const labels = this.aspects.map((aspect) => {
      const radio = element("input", { type: "radio", name, checked: aspect === this.aspect });
      radio.value = aspect.label;
      radio.addEventListener("change", () => {
        this.aspect = aspect;
        this.onStale();
      });
      return element("label", {}, radio, aspect.label);
    });
    const ariaLabel = `Filter ${this.column.name} by`;
    return element("div", { className: "segments", role: "radiogroup", ariaLabel }, ...labels);
  }
}
