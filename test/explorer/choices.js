/** Makes the side bar's choices as a user would, but without a page. */
import { compute, toSVG } from "trellis-gl";
import { applies, attempt } from "../../demo/explorer/controls/control.js";
import { SECTIONS } from "../../demo/explorer/controls/sections.js";
import { drawnSpec } from "../../demo/explorer/saved.js";
import { isFault } from "../../demo/explorer/typed.js";

const CONTROLS = Object.values(SECTIONS).flat();
/** What the key shows, for a colour limit that is left blank. */
const SHOWN = { at: [0.5, 50] };

const TYPED_VALUES = ["", "0", "-3", "1e-9", "2,5", "40", "1e12", "week", "1ms", "3in", "oops"];
const TYPED_RANGES = [
  ...["|", "0|", "|-5", "-10|10", "5|5", "50|2", "1e-300|1e300", "0,5|", "x|"],
  ...["2024|", "|1900", "2024-01|2024-01", "08:00|14:30", "Tue|Fri"],
].map((texts) => texts.split("|"));

export const controlsOn = (open) => CONTROLS.filter((control) => applies(control, open));

/** What can be done with a control: each value of a menu or a slider, or some things to type. */
export function inputsOf(control, open) {
  if (control.choices) return control.choices(open).map(({ value }) => value || undefined);
  if (control.stops) return control.stops(open);
  if (control.kind === "check") return [!control.get(open)];
  if (control.kind === "title") return ["A title"];
  const isRange = control.placeholders(open).length > 1;
  return isRange ? TYPED_RANGES : TYPED_VALUES.map((text) => [text]);
}

/** The next figure, or the fault that the field shows. */
export function outcomeOf(control, input, open) {
  const value = control.kind === "entry" ? control.read(input, open, SHOWN) : input;
  return isFault(value) ? value : attempt(control, value, open);
}

/** Makes choices, given as `[name, input]`, in turn. Stops at one that is turned down, with its fault. */
export function choose(figure, dataset, ...choices) {
  return choices.reduce((figure, [name, input]) => {
    if (isFault(figure)) return figure;
    const control = controlsOn({ figure, dataset }).find((one) => one.name === name);
    if (!control) throw new Error(`The side bar does not show ${name}.`);
    return outcomeOf(control, input, { figure, dataset });
  }, figure);
}

function specOf(figure, dataset) {
  return { width: 320, height: 240, ...drawnSpec(figure), ...dataset.rows(figure.top) };
}

export const resultOf = (figure, dataset) => compute(specOf(figure, dataset));
export const svgOf = (figure, dataset) => toSVG(specOf(figure, dataset));
