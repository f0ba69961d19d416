/**
 * A formula is read as the value that was saved with it. Scripts write formulas without working them
 * out, and hucre gives such a cell as it gives an empty one, so this looks for them in the XML.
 */
import type { Job } from "../../core/job.js";
import { formatCount } from "../../core/limits.js";

/** A cell with a formula. The groups are its attributes, the tag of its value, and the value. */
const FORMULA_CELL =
  /<(?:\w+:)?c(\s[^<>]*)?>\s*<(?:\w+:)?f\b[^<>]*(?:\/>|>[^<]*<\/[^<>]*>)\s*(<(?:\w+:)?(?:v|is)\b[^<>]*>([^<]*))?/g;
/** Excel allows a formula 8,192 characters, each of which may be escaped. */
const LONGEST_CELL = 2 ** 16;
const CURE = "Open the workbook in a spreadsheet, and save it again.";

export class FormulaTally {
  private readonly decoder = new TextDecoder();
  /** What follows the last whole cell so far. */
  private unfinished = "";
  private all = 0;
  private zeros = 0;
  private unsaved = 0;
  private firstUnsaved?: string;

  /** Takes the next bytes of a sheet's XML. */
  add(bytes: Uint8Array): void {
    const xml = this.unfinished + this.decoder.decode(bytes, { stream: true });
    // Every cell ends in "</c>" or, with a namespace, in such as "</x:c>".
    const end = xml.lastIndexOf("c>") + 1;
    this.unfinished = xml.slice(end).slice(-LONGEST_CELL);
    for (const [, attributes = "", tag, value = ""] of xml.slice(0, end).matchAll(FORMULA_CELL)) {
      this.all++;
      if (value === "0") this.zeros++;
      const isText = tag !== undefined && /\st=["'](str|inlineStr)["']/.test(attributes);
      if (isText || value.trim() !== "") continue;
      this.unsaved++;
      this.firstUnsaved ??= /\sr=["'](\w{2,10})["']/.exec(attributes)?.[1];
    }
  }

  /** XlsxWriter, and pandas through it, saves 0 for each formula, and asks for a calculation. */
  warnIfUnsaved(asksToCalculate: boolean, job: Job): void {
    if (this.unsaved > 0) {
      const place = this.firstUnsaved ? `, as in ${this.firstUnsaved}` : "";
      const problem = `No value was saved with ${formatCount(this.unsaved)} of the sheet's formulas${place}.`;
      job.warn("unsaved-formulas", `${problem} Such cells are missing. ${CURE}`);
    } else if (asksToCalculate && this.all > 0 && this.zeros === this.all) {
      const problem = "The sheet's formulas all have the value 0, and seem never to have been run.";
      job.warn("unsaved-formulas", `${problem} ${CURE}`);
    }
  }
}
