/** A column's commonest values, with their counts. Ticking some keeps only their rows. */
import type { FilterTest } from "trellis-gl";
import { Job } from "../../../src/core/job.js";
import { inRuns, run, type Steps } from "../../../src/core/steps.js";
import { element, say } from "../../common/dom.js";
import { countText } from "../../common/wording.js";
import type { Coded, Counts } from "./counter.js";
import type { Picker, Picking } from "./picker.js";

export interface Values extends Coded {
  /** What a test lists for each code. */
  levels: readonly (string | number)[];
  /** The codes in their own order, if there are so few that all are shown. */
  order?: number[];
  nameOf(code: number): string;
}

/** A list of up to this many values is shown whole, in its own order. */
export const MOST_UNRANKED = 12;
const FIRST_SHOWN = 5;
const MORE_SHOWN = 20;
const MISSING = -1;

/** One value's checkbox. Lines are used again for other values, so that none loses the focus. */
export class ValueLine {
  readonly box = element("input", { type: "checkbox" });
  private readonly name = element("span");
  private readonly count = element("span", { className: "count" });
  readonly element = element("label", { className: "value" }, this.box, this.name, this.count);

  /** `most` is the count that would fill the line. */
  show(name: string, count: number, most: number): void {
    this.name.textContent = this.name.title = this.box.value = name;
    this.count.textContent = countText(count);
    this.element.style.setProperty("--share", `${(100 * count) / Math.max(1, most)}%`);
    this.element.classList.toggle("empty", count === 0);
  }
}

export class ValueList implements Picker {
  readonly element = element("div", { className: "values" });
  private readonly search = element("input", { type: "search", autocomplete: "off" });
  private readonly list = element("div");
  private readonly more = element("button", { className: "quiet more" });
  private readonly nothing = element("p", { className: "muted", hidden: true });
  private readonly lines: ValueLine[] = [];
  /** The code on each line. */
  private shown: number[] = [];
  private mostShown = FIRST_SHOWN;
  private counts?: Counts;
  /** The values that the test lists. */
  private listed: readonly unknown[] = [];
  private ticked = new Set<number>();
  /** Values that were ticked stay in sight until the next search, so that a slip can be undone. */
  private pinned = new Set<number>();
  private searching?: Job;

  constructor(
    private readonly term: string,
    title: string,
    readonly coded: Values,
    private readonly picking: Picking,
  ) {
    const { search, more } = this;
    search.placeholder = `Search ${countText(coded.size)} values`;
    search.ariaLabel = `Search the values of ${title}`;
    search.hidden = more.hidden = coded.order !== undefined;
    search.addEventListener("input", () => {
      this.pinned = new Set(this.ticked);
      void this.searchFor(FIRST_SHOWN);
    });
    search.addEventListener("keydown", async ({ key }) => {
      if (key !== "Enter" || search.value.trim() === "") return;
      const isNewest = await this.searchFor(this.mostShown);
      if (isNewest && this.shown.length > 0) this.toggle(this.shown[0]);
    });
    more.addEventListener("click", async () => {
      const next = Math.min(this.mostShown, this.shown.length);
      if (await this.searchFor(this.mostShown + MORE_SHOWN)) this.lines[next]?.box.focus();
    });
    this.element.append(search, this.list, this.nothing, more);
  }

  canShow(test: FilterTest): boolean {
    return "in" in test;
  }

  showTest(test: FilterTest | undefined): void {
    const listed = test && "in" in test ? test.in : [];
    if (listed === this.listed || listed.length + this.listed.length === 0) return;
    this.listed = listed;
    const { levels } = this.coded;
    const names = new Set(listed.flatMap((value) => (value === null ? [] : String(value))));
    this.ticked = new Set(listed.includes(null) ? [MISSING] : []);
    levels.forEach((level, code) => names.has(String(level)) && this.ticked.add(code));
    for (const code of this.ticked) this.pinned.add(code);
    this.shown.forEach((code, i) => (this.lines[i].box.checked = this.ticked.has(code)));
  }

  *showCounts(offered: Counts): Steps {
    this.counts = offered;
    yield* this.fill();
  }

  private toggle(code: number): void {
    const value = code === MISSING ? null : this.coded.levels[code];
    const isOther = (other: unknown): boolean =>
      other === null || value === null ? other !== value : String(other) !== String(value);
    const values = this.ticked.has(code) ? this.listed.filter(isOther) : [...this.listed, value];
    this.picking.choose(
      values.length > 0 ? { column: this.term, in: values as Values["levels"] } : undefined,
    );
  }

  /** False if a newer search took over. */
  private async searchFor(mostShown: number): Promise<boolean> {
    this.searching?.cancel();
    const job = (this.searching = new Job());
    this.mostShown = mostShown;
    try {
      await run(this.fill(), job);
    } catch (error) {
      if (!job.signal.aborted) throw error;
    }
    return !job.signal.aborted;
  }

  /** The first `most` codes whose names have the text: the very name, and then the commonest. */
  private *commonest(text: string, counts: Counts, most: number) {
    const { nameOf, size } = this.coded;
    const best: { code: number; rank: number }[] = [];
    let found = 0;
    yield* inRuns(size, (start, end) => {
      for (let code = start; code < end; code++) {
        const name = text && nameOf(code).toLowerCase();
        if (!name.includes(text)) continue;
        found++;
        const rank = text && name === text ? Infinity : counts[code + 1];
        if (best.length === most && rank <= best[most - 1].rank) continue;
        best.splice(best.findLastIndex((other) => other.rank >= rank) + 1, 0, { code, rank });
        best.length = Math.min(best.length, most);
      }
    });
    return { codes: best.map(({ code }) => code), found };
  }

  private *fill(): Steps {
    const { counts, mostShown, search } = this;
    if (!counts) return;
    const { order } = this.coded;
    const typed = search.value;
    const text = typed.trim().toLowerCase();
    const { codes, found } = order
      ? { codes: order, found: order.length }
      : yield* this.commonest(text, counts, mostShown);
    if (counts !== this.counts || typed !== search.value || mostShown !== this.mostShown) return;

    if (counts[0] > 0) this.pinned.add(MISSING);
    const extras = [...this.pinned].filter((code) => code !== MISSING).slice(0, MORE_SHOWN);
    if (this.pinned.has(MISSING)) extras.push(MISSING);
    this.showLines([...new Set([...codes, ...(text ? [] : extras)])], counts);
    const left = found - this.shown.filter((code) => code !== MISSING).length;
    say(this.more, left > 0 ? `${countText(left)} more` : "");
    say(this.nothing, this.shown.length === 0 ? "No value has that text." : "");
  }

  private showLines(codes: number[], counts: Counts): void {
    const { lines } = this;
    this.shown = codes;
    for (let place = lines.length; place < codes.length; place++) {
      const line = new ValueLine();
      line.box.addEventListener("change", () => this.toggle(this.shown[place]));
      lines.push(line);
      this.list.append(line.element);
    }
    for (const line of lines.splice(codes.length)) line.element.remove();
    const most = Math.max(...codes.map((code) => counts[code + 1]));
    codes.forEach((code, place) => {
      const name = code === MISSING ? "Missing" : this.coded.nameOf(code);
      lines[place].show(name, counts[code + 1], most);
      lines[place].box.checked = this.ticked.has(code);
      lines[place].element.classList.toggle("missing", code === MISSING);
    });
  }
}
