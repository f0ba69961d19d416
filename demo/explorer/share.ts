/** The ways out: files to save, and text to copy. */
import type { Plot } from "trellis-gl";
import { toCSV } from "../../src/data/csv-text.js";
import { byId, chosenIn, element, radioIn, say } from "../common/dom.js";
import { currentTheme } from "../common/theme.js";
import { errorText } from "../common/wording.js";
import { inPageWords } from "./messages.js";
import type { Figure } from "./saved.js";
import type { Session } from "./session.js";
import { codeOf, rowsFileName, rowsFileOf, stemOf, tagOf, type Subject } from "./snippets.js";
import type { Stage } from "./stage.js";

const TOAST_MS = 4000;
/** Long enough for the browser to have started on the file. */
const KEEP_URL_MS = 60_000;

async function csvOf(chart: Plot): Promise<Blob> {
  const cells = (await chart.read()).toRows();
  if (cells.length === 0) {
    throw new Error("This figure has no cells to save. Choose a panel such as Bins.");
  }
  return new Blob([toCSV(cells)], { type: "text/csv" });
}

const FORMATS: Record<string, (chart: Plot, figure: Figure) => Promise<Blob>> = {
  png: (chart, { dpi }) => chart.toPNG(dpi ? { dpi } : { scale: 2 }),
  svg: async (chart) => new Blob([await chart.toSVG()], { type: "image/svg+xml" }),
  csv: csvOf,
};

let toastTimer: number | undefined;

function toast(text: string): void {
  say(byId("toast"), text);
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => say(byId("toast")), TOAST_MS);
}

function save(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

function noteOn(kind: string, subject: Subject): string {
  const { name, content } = subject.dataset.origin;
  if (kind === "code") {
    return `A module for an app that has trellis-gl installed, and serves ${name}.`;
  }
  if (kind === "link") {
    const needs = typeof content === "string" ? "" : ` It holds no rows, and will ask for ${name}.`;
    return `It restores this figure, with its zoom and filters.${needs}`;
  }
  const rows = rowsFileName(subject);
  if (!rows) return `A whole page, with ${name} beside it.`;
  return `A whole page. A tag cannot pick or reshape rows, so save them as ${rows} beside it.`;
}

function mountDialog(session: Session): void {
  const [dialog, kinds] = [byId<HTMLDialogElement>("share"), byId("share-kind")];
  const [snippet, copy] = [byId("snippet"), byId("copy")];
  const subject = (): Subject => ({ ...session.open!, theme: currentTheme() });
  const texts = { link: () => location.href, code: codeOf, tag: tagOf };

  function fill(): void {
    const kind = chosenIn<keyof typeof texts>(kinds);
    try {
      snippet.textContent = texts[kind](subject());
    } catch (error) {
      snippet.textContent = errorText(error);
    }
    snippet.dataset.kind = kind;
    byId("share-note").textContent = noteOn(kind, subject());
    byId("save-rows").hidden = kind !== "tag" || !rowsFileName(subject());
    copy.textContent = "Copy";
  }

  for (const kind of ["link", "code"]) {
    byId(`share-${kind}`).addEventListener("click", () => {
      session.commit();
      radioIn(kinds, kind).checked = true;
      fill();
      dialog.showModal();
    });
  }
  kinds.addEventListener("change", fill);
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  addEventListener("popstate", () => dialog.close());
  byId("save-rows").addEventListener("click", () => {
    save(new Blob([rowsFileOf(subject())]), rowsFileName(subject())!);
  });
  copy.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(snippet.textContent);
      copy.textContent = "Copied";
    } catch {
      getSelection()?.selectAllChildren(snippet);
      copy.textContent = "Selected: now press Ctrl+C";
    }
  });
}

export function mountSharing(session: Session, stage: Stage): void {
  mountDialog(session);
  for (const [ending, make] of Object.entries(FORMATS)) {
    byId(`save-${ending}`).addEventListener("click", async () => {
      if (!stage.chart || !session.open) return;
      const name = `${stemOf(session.open.dataset)}-${ending === "csv" ? "cells" : "figure"}.${ending}`;
      try {
        save(await make(stage.chart, session.open.figure), name);
        toast(`Saved ${name}`);
      } catch (error) {
        toast(inPageWords(error));
      }
    });
  }
}
