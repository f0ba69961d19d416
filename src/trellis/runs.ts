/**
 * Titles with subscripts and superscripts. A title becomes one string at the door, in which a flag
 * stands before each lowered or raised character. So all that joins, wraps or cuts strings works on
 * titles too. The flags are two of the code points that Unicode keeps for a program's own use.
 */
import { isPlainObject } from "../core/values.js";

export type TextRun = string | { sub: string } | { sup: string };

/** A string is shown as typed. */
export type Title = string | readonly TextRun[];

export const SUB = "\ufdd0";
export const SUP = "\ufdd1";
/** The size of subscripts and superscripts, in font sizes. */
export const SCRIPT_SIZE = 0.72;

export function flagged(title: Title): string {
  if (typeof title === "string") return title;
  const texts = title.map((run) => {
    if (typeof run === "string") return run;
    const [flag, text] = "sub" in run ? [SUB, run.sub] : [SUP, run.sup];
    return text.replace(/./gu, `${flag}$&`);
  });
  return texts.join("");
}

/**
 * A title as a flag or an attribute gives it. It is runs only if it is JSON for an array with an
 * object in it, so that "[Ca]" and "[0, 1]" stay as typed.
 */
export function titleFrom(text: string): unknown {
  try {
    const runs: unknown = JSON.parse(text);
    return Array.isArray(runs) && runs.some(isPlainObject) ? runs : text;
  } catch {
    return text;
  }
}

/** The title on one level, for descriptions and tooltips. */
export function plainText(text: string): string {
  return text.replace(/[\ufdd0\ufdd1]/g, "");
}

/** A run as it is painted. Its size, and its drop below the baseline, are in font sizes. */
export interface SetRun {
  text: string;
  size: number;
  drop: number;
}

const DROPS: Record<string, number> = { [SUB]: 0.2, [SUP]: -0.36 };

export function textRunsOf(text: string): SetRun[] {
  // A line that was wrapped at a lowered or raised space ends in a flag with no character.
  const runs = text.split(/((?:\ufdd0.)+|(?:\ufdd1.)+)/u).filter(plainText);
  return runs.map((run) => {
    const drop = DROPS[run[0]] ?? 0;
    return { text: plainText(run), size: drop ? SCRIPT_SIZE : 1, drop };
  });
}
