/** The type that a figure is set in, where the spec chooses it. */
import { FONT_FAMILY } from "./text.js";

export interface Font {
  /** As CSS writes it. */
  family: string;
  /** How many times its usual size all text is. */
  scale: number;
  /**
   * The pixels in one unit of the layout. It is `scale`, and more for a family that may be wider
   * than the one that text is measured in.
   */
  unit: number;
}

export const USUAL_FONT: Font = { family: FONT_FAMILY, scale: 1, unit: 1 };

const NO_WIDER = /^(helvetica( neue)?|arial|arimo|liberation s\w+|times( new roman)?)$/i;
/** Verdana and DejaVu Sans, the widest common families, are 1.15 times Helvetica, and more in bold. */
const ALLOWANCE = { proportional: 1.25, monospaced: 1.35 };

/** The names in a list of families, without their quotes. */
export function familiesIn(list: string): string[] {
  return list.split(",").map((name) => name.trim().replace(/^(["'])(.*)\1$/, "$2"));
}

function allowanceFor(name: string): number {
  if (NO_WIDER.test(name)) return 1;
  return /mono|courier|consol|menlo/i.test(name) ? ALLOWANCE.monospaced : ALLOWANCE.proportional;
}

export function fontOf(scale: number, list = FONT_FAMILY): Font {
  const names = familiesIn(list);
  // A canvas ignores the whole of a font, its size too, if one name is not valid CSS.
  const quoted = names.map((name) =>
    /^[a-z]+([ -][a-z]+)*$/i.test(name) ? name : JSON.stringify(name),
  );
  return { family: quoted.join(", "), scale, unit: scale * allowanceFor(names[0]) };
}
