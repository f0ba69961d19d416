/** The figure's options. Only those that apply to the present figure show. */
import type { Plot } from "trellis-gl";
import { colRegionsHandler } from "trellis-gl/handlers";
import { byId, element } from "../common/dom.js";
import { attempt, type Control } from "./controls/control.js";
import { PALETTES } from "./controls/scales.js";
import { SECTIONS } from "./controls/sections.js";
import { fieldOf, section, type Actions, type Field } from "./fields.js";
import { readingFields } from "./reading-fields.js";
import type { Session } from "./session.js";
import { isFault } from "./typed.js";

/** The other sections start folded, to keep the side bar short. */
const OPEN_SECTIONS = ["Columns", "Panel"];

function actionsOf(control: Control, session: Session, chart: () => Plot | undefined): Actions {
  return {
    set(value, isFinal) {
      const next = attempt(control, value, session.open!);
      if (isFault(next)) return next;
      session.edit(() => next, isFinal);
    },
    faultOf(value) {
      const next = attempt(control, value, session.open!);
      return isFault(next) ? next : undefined;
    },
    shown: async () =>
      chart()
        ?.read()
        .catch(() => undefined),
  };
}

/** Shows the chosen palette under its menu. */
function withSwatch(field: Field): Field {
  const swatch = element("span", { className: "swatch" });
  field.element.querySelector("select")!.after(swatch);
  return {
    element: field.element,
    sync(open) {
      field.sync(open);
      const colRegions = PALETTES.find((name) => name === open.figure.spec.colRegions);
      swatch.hidden = !colRegions;
      if (colRegions) {
        swatch.style.background = `linear-gradient(90deg, ${colRegionsHandler({ colRegions })})`;
      }
    },
  };
}

export function mountSideBar(session: Session, chart: () => Plot | undefined): void {
  const sections = Object.entries(SECTIONS).map(([title, controls]) => {
    const fields = controls.map((control) => {
      const field = fieldOf(control, actionsOf(control, session, chart));
      return control.name === "colRegions" ? withSwatch(field) : field;
    });
    return section(title, fields, OPEN_SECTIONS.includes(title));
  });
  sections.push(section("Reading the file", readingFields(session), false));
  byId("fields").append(...sections.map((one) => one.element));
  let focused: HTMLElement | null = null;
  session.subscribe((open, isGesture) => {
    // The fields hide while the file is read again, which would cost one of them the focus.
    if (!open) focused ??= byId("fields").querySelector(":focus");
    byId("fields").hidden = !open;
    if (!open || isGesture) return;
    for (const one of sections) one.sync(open);
    focused?.focus();
    focused = null;
  });
}
