/** Text is measured from a table, so that a canvas, an SVG and Node all get the same layout. */
import { getOrInsert } from "../core/maps.js";
import { SCRIPT_SIZE, SUB, SUP } from "./runs.js";

/** These fonts share their widths. */
export const FONT_FAMILY = "Helvetica, Arial, 'Liberation Sans', Arimo, sans-serif";

/** Characters by their advance, in thousandths of the font size. */
// prettier-ignore
const REGULAR = widthsOf({
  191: "'", 222: "ijl‘’", 260: "|", 278: " !,./:;I[\\]ft", 333: "()-`r²³“”{}·", 355: '"', 400: "*°",
  469: "^", 500: "Jcksvxyz", 556: "#$0123456789?L_abdeghnopqu–€£±≤≥", 584: "+<=>~−×µ", 611: "FTZß",
  667: "&ABEKPSVXY", 722: "CDHNRUw", 778: "GOQ", 833: "Mm", 889: "%æ", 944: "Wœ", 1015: "@",
});
// prettier-ignore
const BOLD = widthsOf({
  238: "'", 278: " ,./I\\ijl‘’|", 333: "!()-:;[]`ft²³·", 389: "*r{}", 400: "°", 500: 'z“”"',
  556: "#$0123456789J_aceksvxy–€£±≤≥", 584: "+<=>^~−×µ", 611: "?FLTZbdghnopquß", 667: "EPSVXY",
  722: "&ABCDHKNRU", 778: "GOQw", 833: "M", 889: "%mæ", 944: "Wœ", 975: "@",
});

function widthsOf(charactersByWidth: Record<number, string>): Map<string, number> {
  const widths = new Map<string, number>();
  for (const [width, characters] of Object.entries(charactersByWidth)) {
    for (const character of characters) widths.set(character, Number(width));
  }
  return widths;
}

/** For what the table lacks. It errs on the wide side, since a gap does less harm than a clash. */
function guessWidth(character: string, widths: Map<string, number>): number {
  if (/[\p{Mn}\p{Cf}]/u.test(character)) return 0;
  if (/\p{Emoji_Presentation}/u.test(character)) return 1300;
  // From here on come CJK, arrows, dashes and the ellipsis, all about a square wide.
  if (character >= "\u2000") return 1000;
  const unaccented = widths.get(character.normalize("NFD")[0]);
  if (unaccented !== undefined) return Math.max(unaccented, 278);
  return /\p{Lu}/u.test(character) ? 800 : 640;
}

const isFlag = (character: string): boolean => character === SUB || character === SUP;

/** The character `before` tells whether this one is a subscript or a superscript. */
function characterWidth(character: string, size: number, bold: boolean, before = ""): number {
  if (isFlag(character)) return 0;
  const widths = bold ? BOLD : REGULAR;
  const ownSize = isFlag(before) ? SCRIPT_SIZE * size : size;
  return ((widths.get(character) ?? guessWidth(character, widths)) * ownSize) / 1000;
}

export function textWidth(text: string, size: number, bold = false): number {
  let width = 0;
  let before = "";
  for (const character of text) {
    width += characterWidth(character, size, bold, before);
    before = character;
  }
  return width;
}

/** The text, cut short with an ellipsis if it is wider than `width`; "" if not a letter fits. */
export function elide(text: string, width: number, size: number, bold = false): string {
  const ellipsis = characterWidth("…", size, bold);
  const limit = width + 1e-6;
  let used = 0;
  let kept = "";
  let before = "";
  for (const character of text) {
    used += characterWidth(character, size, bold, before);
    before = character;
    if (used + ellipsis <= limit) kept += character;
    if (used <= limit) continue;
    // A flag that has lost its character would pass to the ellipsis.
    const stub = kept.replace(/[\s\ufdd0\ufdd1]+$/, "");
    return stub && `${stub}…`;
  }
  return text;
}

function commonStart(texts: string[]): string {
  let start = "";
  for (const character of texts[0]) {
    if (!texts.every((text) => text.startsWith(character, start.length))) break;
    start += character;
  }
  return start;
}

/** The share of a label that a start which it has in common with others may keep in any case. */
const START_SHARE = 0.3;

/**
 * Cuts texts short as `elide` does, but so that they still differ. Where that would leave equal
 * stubs, it cuts the start that they have in common instead of their ends.
 */
export function elideApart(texts: readonly string[], width: number, size: number): string[] {
  const stubs = texts.map((text) => elide(text, width, size));
  const distinct = [...new Set(texts)];
  if (new Set(stubs).size === distinct.length || width < size) return stubs;

  const labels = new Map<string, string>();
  const common = commonStart(distinct);
  if (common === "") {
    const byInitial = new Map<number | undefined, string[]>();
    for (const text of distinct) {
      getOrInsert(byInitial, text.codePointAt(0), () => []).push(text);
    }
    for (const alike of byInitial.values()) {
      elideApart(alike, width, size).forEach((label, i) => labels.set(alike[i], label));
    }
  } else {
    // The word in which they part is kept from its beginning, unless that is far back.
    const words = common.replace(/[\p{L}\p{N}]{1,16}$/u, (word, at) =>
      at > 0 && textWidth(word, size) <= START_SHARE * width ? "" : word,
    );
    const rests = distinct.map((text) => text.slice(words.length));
    const widest = rests.reduce((most, rest) => Math.max(most, textWidth(rest, size)), 0);
    const start = elide(words, Math.max(START_SHARE * width, width - widest), size) || "…";
    for (const [i, rest] of elideApart(rests, width - textWidth(start, size), size).entries()) {
      labels.set(distinct[i], (start + rest).replace("……", "…"));
    }
  }
  return texts.map((text, i) => (stubs[i] === text ? text : labels.get(text)!));
}

/** Breaks at spaces and line ends into at most `mostLines`, of which the last is elided. */
export function wrap(
  text: string,
  width: number,
  font: { size: number; bold?: boolean; mostLines: number },
): string[] {
  const { size, bold, mostLines } = font;
  const lines: string[] = [];
  for (const paragraph of text.split("\n")) {
    for (const [i, word] of paragraph.split(" ").entries()) {
      const longer = `${lines.at(-1)} ${word}`;
      const joins = lines.length >= mostLines || (i > 0 && textWidth(longer, size, bold) <= width);
      if (joins) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
  }
  return lines.map((line) => elide(line, width, size, bold)).filter((line) => line !== "");
}
