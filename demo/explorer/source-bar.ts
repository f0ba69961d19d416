/** The ways to data: the menu of samples, their presets, a workbook's sheets, the file button and dropping. */
import { sheetChosen, sheetNames } from "../../src/io/xlsx/sheet-names.js";
import { byId, element, say } from "../common/dom.js";
import { fetchOwn } from "../common/download.js";
import type { Choice } from "./controls/control.js";
import { fillMenu } from "./fields.js";
import { withOptions } from "./options.js";
import { reread } from "./reading-fields.js";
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
    const blank: Choice[] = isKnown ? [] : [{ value: "", text: "Choose data" }];
    fillMenu(
      menu,
      [...blank, ...[...choices].map(([value, text]) => ({ value, text }))],
      isKnown ? value : "",
    );
    menu.options[0].disabled = !isKnown;
    menu.hidden = choices.size === 0;
  });
}

/** A preset changes the figure, and leaves the backend, the zone and the filters that the user chose. */
function withChoices(preset: Figure, { spec, termNames }: Figure): Figure {
  const { backend, timeZone, filter } = spec;
  return { ...preset, termNames, spec: withOptions(preset.spec, { backend, timeZone, filter }) };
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

/**
 * The menu stands beside the file's name, and not among the figure's options, so that another sheet
 * can be chosen when one cannot be read. Gives the function to call with each of the user's files.
 */
function mountSheets(session: Session): (file: File) => void {
  const menu = element("select", { id: "sheet", ariaLabel: "Sheet", title: "Sheet", hidden: true });
  byId("source").after(menu);
  const sheets = new Map<string, string[]>();

  function show(): void {
    const { source, read } = session.saved ?? {};
    const names = sheets.get(JSON.stringify(source)) ?? [];
    menu.hidden = names.length < 2;
    if (menu.hidden) return;
    const given = typeof read?.sheet === "number" ? names[read.sheet - 1] : read?.sheet;
    const chosen = given ?? sheetChosen(session.open?.dataset.warnings ?? []);
    const choices = names.map((name) => ({ value: name, text: name }));
    const blank = chosen ? [] : [{ value: "", text: "Choose a sheet" }];
    fillMenu(menu, [...blank, ...choices], chosen ?? "");
  }

  async function learn(source: Source, file: Blob | Promise<Blob>): Promise<void> {
    sheets.set(JSON.stringify(source), []);
    sheets.set(JSON.stringify(source), await sheetNames(await file));
    show();
  }

  menu.addEventListener("change", () => reread(session, "sheet", menu.value || undefined));
  session.subscribe(() => {
    const source = session.saved?.source;
    const isNew = source && !sheets.has(JSON.stringify(source));
    if (isNew && "path" in source && /\.xls[xm]($|\?)/i.test(source.path)) {
      // Reading the workbook meets any failure to fetch it too, and names it.
      learn(
        source,
        fetchOwn(source.path).then((reply) => reply.blob()),
      ).catch(() => undefined);
    }
    show();
  });
  return (file) => void learn({ file: file.name }, file);
}

function mountFiles(openFile: (file: File) => void): void {
  const picker = byId<HTMLInputElement>("file");
  byId("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.[0]) openFile(picker.files[0]);
    // The picker fires no event for the file that it already holds, even if that has been edited.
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
    openFile(file);
  });
}

export function mountSourceBar(session: Session): void {
  mountMenu(session);
  mountPresets(session);
  const learnSheets = mountSheets(session);
  mountFiles((file) => {
    session.openFile(file);
    learnSheets(file);
  });
}
