/** A column's small histogram. A brush along it, or two typed ends, keep a range of its values. */
import { ticks } from "d3-array";
import type { FilterTest } from "trellis-gl";
import { clamp } from "../../../src/core/numbers.js";
import type { Steps } from "../../../src/core/steps.js";
import { isEqual } from "../../../src/core/values.js";
import type { Range } from "../../../src/scale/axis.js";
import { formatValue } from "../../../src/scale/format.js";
import { element, say } from "../../common/dom.js";
import { countText } from "../../common/wording.js";
import type { Dataset } from "../dataset.js";
import { readRange, writeValue, type End, type Measure } from "../typed.js";
import { barsInRange, rangeOfBars, type Bars, type Span } from "./bars.js";
import type { Counts } from "./counter.js";
import { numericRange, testText } from "./describe.js";
import { rangeTest } from "./edit.js";
import type { Picker, Picking } from "./picker.js";
import { ValueLine } from "./value-list.js";

const ENDS = [0, 1] as const;
const ARROWS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };
const KEYS_HINT = "Arrows move the range, Shift and arrows resize it, and Escape clears it";
/** A bar that has any rows is at least this share of the height, so that a tail shows. */
const LEAST_HEIGHT = 0.04;
/** The labels of an axis, with a space between each two, may be this long without touching. */
const AXIS_CHARACTERS = 20;

interface Drag {
  /** The bar that was pressed. */
  start: number;
  spanAt(bar: number): Span;
  before: FilterTest | undefined;
  hasMoved: boolean;
}

/** A press on an end of the brush resizes it, one inside moves it, and one outside starts anew. */
function followerOf(start: number, brush: Span | undefined, size: number): Drag["spanAt"] {
  const [first, last] = brush ?? [start, start];
  if (first < start && start < last && last - first < size - 1) {
    return (bar) => shifted([first, last], bar - start, size);
  }
  const anchor = start === first ? last : start === last ? first : start;
  return (bar) => [Math.min(anchor, bar), Math.max(anchor, bar)];
}

function shifted([first, last]: Span, by: number, size: number): Span {
  const shift = clamp(by, -first, size - 1 - last);
  return [first + shift, last + shift];
}

const percent = (share: number): string => `${100 * share}%`;

/** Numbers get round ticks. Times are too long for that, and get their first and last. */
function axisOf({ kind, edges, size, isWhole }: Bars, measure: Measure): HTMLElement {
  const { timeZone } = measure;
  const [low, high] = [edges[0], edges[size]];
  const width = (high - low) / size;
  const axis = element("div", { className: "axis", ariaHidden: "true" });
  if (low === high) {
    axis.append(element("span", {}, writeValue(low, measure)));
  } else if (kind === "time") {
    const labels = [low, high].map((time) => formatValue(time, kind, width, timeZone));
    axis.append(...labels.map((label) => element("span", {}, label)));
  } else if (size > 1) {
    const hasOneValueABar = isWhole && width === 1;
    const fits = (values: number[]): boolean =>
      values.map((tick) => formatValue(tick, kind, width)).join(" ").length <= AXIS_CHARACTERS;
    for (const tick of [4, 3, 2, 1].map((count) => ticks(low, high, count)).find(fits) ?? []) {
      const share = (tick + (hasOneValueABar ? 0.5 : 0) - low) / (high - low);
      if (share > 1 || (isWhole && !Number.isInteger(tick))) continue;
      const label = element("span", { className: "tick" }, formatValue(tick, kind, width));
      label.style.left = percent(share);
      // A label at either end stays inside the list.
      label.style.translate = percent(share < 0.08 || share > 0.92 ? -share : -0.5);
      axis.append(label);
    }
  }
  return axis;
}

export class Histogram implements Picker {
  readonly element = element("div", { className: "histogram" });
  private readonly chart = element("div", { className: "bars", role: "slider", tabIndex: 0 });
  private readonly brush = element("div", { className: "brush", hidden: true });
  private readonly bars: HTMLElement[];
  private readonly ends: HTMLInputElement[];
  private readonly fault = element("p", { className: "error", role: "alert", hidden: true });
  private readonly missing = new ValueLine();
  private readonly measure: Measure;
  private test?: FilterTest;
  private offered?: Counts;
  private drag?: Drag;

  constructor(
    private readonly term: string,
    title: string,
    readonly coded: Bars,
    private readonly picking: Picking,
    private readonly dataset: Dataset,
  ) {
    const { chart, missing } = this;
    this.measure = dataset.measureOf(term);
    this.bars = Array.from({ length: coded.size }, () => element("i"));
    chart.append(this.brush, ...this.bars);
    chart.ariaLabel = `Range of ${title}`;
    chart.ariaDescription = KEYS_HINT;
    chart.ariaValueMin = "1";
    chart.ariaValueMax = String(coded.size);
    this.listenToPointer();
    chart.addEventListener("keydown", (event) => this.onKey(event));
    chart.addEventListener("keyup", () => this.drag || picking.finish());

    const extremes = [Math.min(...coded.least), Math.max(...coded.greatest)];
    this.ends = ENDS.map((end) => this.endField(end, title, extremes[end]));
    missing.element.classList.add("missing");
    missing.element.hidden = true;
    missing.box.addEventListener("change", () => {
      picking.choose(missing.box.checked ? { column: term, in: [null] } : undefined);
    });
    const ends = element("div", { className: "ends" }, ...this.ends);
    const hasValues = extremes[0] <= extremes[1];
    if (hasValues) this.element.append(chart, axisOf(coded, this.measure), ends, this.fault);
    this.element.append(missing.element);
    this.showState();
  }

  canShow(test: FilterTest): boolean {
    return "range" in test || ("in" in test && isEqual(test.in, [null]));
  }

  showTest(test: FilterTest | undefined): void {
    if (isEqual(test, this.test)) return;
    this.test = test;
    this.showState();
  }

  *showCounts(offered: Counts, kept: Counts): Steps {
    this.offered = offered;
    const most = Math.max(1, ...offered.subarray(1));
    this.bars.forEach(({ style }, bar) => {
      const rows = offered[bar + 1];
      style.height = percent(rows > 0 ? Math.max(LEAST_HEIGHT, rows / most) : 0);
      style.setProperty("--kept", percent(kept[bar + 1] / Math.max(1, rows)));
    });
    const all = offered.reduce((sum, rows) => sum + rows);
    this.missing.show("Missing", offered[0], all);
    if (offered[0] > 0) this.missing.element.hidden = false;
    yield;
  }

  private get range(): Range | undefined {
    const { test } = this;
    return test && "range" in test ? numericRange(test.range, this.measure.timeZone) : undefined;
  }

  private get span(): Span | undefined {
    const { range } = this;
    return range && barsInRange(this.coded, range);
  }

  private testOf(span: Span): FilterTest {
    return rangeTest(this.term, rangeOfBars(this.coded, span), this.dataset);
  }

  private showState(): void {
    const { test, range, span, brush, chart, coded, missing } = this;
    brush.hidden = !span;
    if (span) {
      brush.style.left = percent(span[0] / coded.size);
      brush.style.width = percent((span[1] - span[0] + 1) / coded.size);
    }
    chart.ariaValueNow = String((span?.[0] ?? 0) + 1);
    chart.ariaValueText = test ? testText(test, this.dataset) : "All values";
    for (const end of ENDS) {
      const isGiven = range && Number.isFinite(range[end]);
      this.ends[end].value = isGiven ? writeValue(range[end], this.measure, end) : "";
    }
    this.showFault();
    missing.box.checked = test !== undefined && !range;
    if (missing.box.checked) missing.element.hidden = false;
  }

  private showFault(fault?: string, faulty?: End): void {
    say(this.fault, fault);
    for (const end of ENDS) this.ends[end].ariaInvalid = String(end === faulty);
  }

  private endField(end: End, title: string, extreme: number): HTMLInputElement {
    const word = end === 0 ? "from" : "to";
    const field = element("input", { type: "text", autocomplete: "off", spellcheck: false });
    field.ariaLabel = `${title} ${word}`;
    field.placeholder = word;
    if (Number.isFinite(extreme)) {
      field.title = `The ${end === 0 ? "least" : "greatest"} is ${writeValue(extreme, this.measure)}`;
    }
    field.addEventListener("change", () => this.readEnds());
    field.addEventListener("keydown", ({ key }) => key === "Escape" && this.showState());
    return field;
  }

  private readEnds(): void {
    const texts = this.ends.map(({ value }) => value);
    const typed = readRange(texts, this.measure);
    if ("fault" in typed) return this.showFault(typed.fault, typed.end);
    this.showFault();
    const [from, to] = typed.range;
    const test = rangeTest(this.term, [from ?? -Infinity, to ?? Infinity], this.dataset);
    this.picking.choose(from === null && to === null ? undefined : test);
  }

  private move(test: FilterTest | undefined): void {
    if (!isEqual(test, this.test)) this.picking.move(test);
  }

  private barAt({ clientX }: PointerEvent): number {
    const { left, width } = this.chart.getBoundingClientRect();
    const { size } = this.coded;
    return clamp(Math.floor(((clientX - left) / width) * size), 0, size - 1);
  }

  /** A press alone changes nothing, since a finger may be about to scroll the list. */
  private listenToPointer(): void {
    const { chart } = this;
    chart.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      chart.setPointerCapture(event.pointerId);
      const start = this.barAt(event);
      const spanAt = followerOf(start, this.span, this.coded.size);
      this.drag = { start, spanAt, before: this.test, hasMoved: false };
    });
    chart.addEventListener("pointermove", (event) => {
      const [{ drag }, bar] = [this, this.barAt(event)];
      if (!drag) return this.describeBar(bar);
      drag.hasMoved ||= bar !== drag.start;
      if (drag.hasMoved && event.isPrimary) this.move(this.testOf(drag.spanAt(bar)));
    });
    chart.addEventListener("pointerup", ({ isPrimary }) => {
      const { drag } = this;
      if (!drag || !isPrimary) return;
      const clicked: Span = [drag.start, drag.start];
      if (drag.hasMoved) this.endDrag(this.test);
      else this.endDrag(isEqual(clicked, this.span) ? undefined : this.testOf(clicked));
    });
    chart.addEventListener("pointercancel", () => this.drag && this.endDrag(this.drag.before));
  }

  private endDrag(test: FilterTest | undefined): void {
    this.drag = undefined;
    this.move(test);
    this.picking.finish();
  }

  private describeBar(bar: number): void {
    const text = testText(this.testOf([bar, bar]), this.dataset);
    this.chart.title = `${text}\nRows: ${countText(this.offered?.[bar + 1] ?? 0)}`;
  }

  private onKey(event: KeyboardEvent): void {
    if (event.key === "Escape") return this.endDrag(this.drag?.before);
    const by = ARROWS[event.key];
    if (!by || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const { span, coded } = this;
    const entered = by > 0 ? 0 : coded.size - 1;
    if (!span) return this.move(this.testOf([entered, entered]));
    const resized: Span = [span[0], clamp(span[1] + by, span[0], coded.size - 1)];
    this.move(this.testOf(event.shiftKey ? resized : shifted(span, by, coded.size)));
  }
}
