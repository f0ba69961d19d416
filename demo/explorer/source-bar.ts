/** The ways to data: the menu of samples, their presets, the file button and dropping. */
import { byId, element, say } from "../common/dom.js";
import { fillMenu, type Choice } from "./fields.js";
import { withOptions } from "./options.js";
import { SAMPLES, type Sample } from "./samples.js";
import type { Figure, Source } from "./saved.js";
import type { Session } from "./session.js";

function mountMenu(session: Session): void {
  const menu = byId<HTMLSelectElement>("source");
  const choices = new Map(SAMPLES.map(({ id, title }) => [JSON.stringify({ sample: id }), title]));
  menu.addEventListener("change", () => {
    session.go({ version: 1, source: JSON.parse(menu.value) as Source });
  });
  session.subscribe((open) => {
    const value = JSON.stringify(session.saved?.source) ?? "";
    if (open && !choices.has(value)) choices.set(value, open.dataset.origin.name);
    const isKnown = choices.has(value);
    const blank: Choice[] = isKnown ? [] : [["", "Choose data"]];
    fillMenu(menu, [...blank, ...choices], isKnown ? value : "");
    menu.options[0].disabled = !isKnown;
    menu.hidden = choices.size === 0;
  });
}

/** A preset changes the figure, and leaves the backend, the zone and the filters that the user chose. */
function withChoices(preset: Figure, { spec: { backend, timeZone, filter } }: Figure): Figure {
  return { ...preset, spec: withOptions(preset.spec, { backend, timeZone, filter }) };
}

function mountPresets(session: Session): void {
  const bar = byId("presets");
  let listed: Sample | undefined;
  session.subscribe((open) => {
    const sample = open?.dataset.origin.sample;
    const presets = Object.entries(sample?.presets ?? {});
    if (sample !== listed) {
      listed = sample;
      const buttons = presets.map(([title, figure]) =>
        element(
          "button",
          { onclick: () => session.edit((shown) => withChoices(figure, shown)) },
          title,
        ),
      );
      bar.replaceChildren(...buttons);
      say(byId("credit"), sample && `Data: ${sample.credit}.`);
    }
    presets.forEach(([, { spec }], i) => {
      const { formula, panel } = open!.figure.spec;
      bar.children[i].ariaCurrent = String(
        spec.formula === formula && spec.panel.type === panel.type,
      );
    });
  });
}

function mountFiles(session: Session): void {
  const picker = byId<HTMLInputElement>("file");
  byId("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.[0]) session.openFile(picker.files[0]);
    // Or choosing the same file again, once it has been edited, would go unheard.
    picker.value = "";
  });

  const target = byId("drop");
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    target.hidden = false;
  });
  target.addEventListener("dragleave", () => (target.hidden = true));
  target.addEventListener("click", () => (target.hidden = true));
  addEventListener("drop", (event) => {
    target.hidden = true;
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    session.openFile(file);
  });
}

export function mountSourceBar(session: Session): void {
  mountMenu(session);
  mountPresets(session);
  mountFiles(session);
}
