/** The library's errors and warnings, with the page's controls in place of its options. */
import type { Warning } from "trellis-gl";
import { reword } from "../../src/plot/cures.js";
import { errorText } from "../common/wording.js";
import { SECTIONS } from "./controls/sections.js";
import { PANELS } from "./saved.js";

/** The options that have a control, but not under their own name or with a label that is fixed. */
const LABELS: Record<string, string> = {
  decimal: "Numbers",
  dateOrder: "Dates",
  sheet: "Sheet",
  timeZone: "Time zone",
  zlim: "Limits",
  "scales.z.type": "Scale",
  method: "Trend",
  toPNG: "PNG",
};

/** Words of the library's that name no option, and that the page says otherwise. */
const PLAIN_WORDS: Record<string, string> = {
  "the breaks": "“Resolution”",
  "leave them to": "leave that to",
  "groups or conditions": "groups or panels",
  "fewer conditions": "fewer columns in “Panels by”",
};
/** Text in quotes is the user's own, and is matched only so that it is passed over. */
const JARGON = new RegExp(['".*?"', ...Object.keys(PLAIN_WORDS)].join("|"), "g");

const CONTROLS = Object.values(SECTIONS).flat();

/** Undefined where the page has no such control, and the cure that needs it is then left out. */
function wordsFor(option: string, value?: unknown): string | undefined {
  if (option === "panel") {
    return Object.values(PANELS).find(({ listing }) => listing.shortName === value)?.listing.label;
  }
  if (option === "coords" && Object(value).period) return wordsFor("coords.period");
  const control = CONTROLS.find(({ name }) => name === option || name === `panel.${option}`);
  const label = LABELS[option] ?? control?.label;
  return typeof label === "string" ? `“${label}”` : undefined;
}

export function inPageWords(trouble: unknown): string {
  const { message = errorText(trouble) } = Object(trouble) as Partial<Warning>;
  return reword(message, wordsFor).replace(JARGON, (words) => PLAIN_WORDS[words] ?? words);
}
