/** The ways out: files to save, and text to copy. */
import type { Plot } from "trellis-gl";
import { Job } from "../../src/core/job.js";
import { run } from "../../src/core/steps.js";
import { readableCSV } from "../../src/plot/readable.js";
import { byId, chosenIn, element, radioIn, say } from "../common/dom.js";
import { currentTheme } from "../common/theme.js";
import { errorText } from "../common/wording.js";
import { selectedRowsCSV } from "./filters/rows-csv.js";
import type { RowsTable } from "./filters/rows-table.js";
import { inPageWords } from "./messages.js";
import type { Open, Session } from "./session.js";
import { codeOf, rowsFileName, rowsFileOf, stemOf, tagOf, type Subject } from "./snippets.js";
import type { Stage } from "./stage.js";

const TOAST_MS = 4000;
/** Long enough for the browser to have started on the file. */
const KEEP_URL_MS = 60_000;

async function cellsCSV(chart: Plot): Promise<Blob> {
  const text = readableCSV(await chart.read());
  if (text) return new Blob([text], { type: "text/csv" });
  throw new Error("This figure has no cells to save. Choose Bins, or save its rows from Rows.");
}

type SavedFile = [ending: string, make: (chart: Plot, open: Open) => Promise<Blob>];

/** By the id of its button: the end of a file's name, and how the file is made. */
function filesOf(table: RowsTable): Record<string, SavedFile> {
  return {
    "save-png": [
      "figure.png",
      (chart, { figure: { dpi } }) => chart.toPNG(dpi ? { dpi } : { scale: 2 }),
    ],
    "save-svg": [
      "figure.svg",
      async (chart) => new Blob([await chart.toSVG()], { type: "image/svg+xml" }),
    ],
    "save-csv": ["cells.csv", cellsCSV],
    "save-selected": [
      "selected.csv",
      (_, open) => run(selectedRowsCSV(open, table.order), new Job()),
    ],
  };
}

let toastTimer: number | undefined;

function toast(text: string, milliseconds = TOAST_MS): void {
  say(byId("toast"), text);
  clearTimeout(toastTimer);
  if (milliseconds === Infinity) return;
  toastTimer = window.setTimeout(() => say(byId("toast")), milliseconds);
}

/** While an error shows, the picture is an older one than the page asks for. */
async function mayExport(session: Session, stage: Stage): Promise<boolean> {
  await stage.settled();
  const errors = [...document.querySelectorAll<HTMLElement>(".explorer .error")];
  const shown = errors.find((error) => error.checkVisibility());
  if (shown) toast(`Nothing is exported while an error shows. ${shown.textContent}`);
  return !shown && session.open !== undefined;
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
  if (!rows) return `A whole page, to serve with ${name} beside it.`;
  return `A whole page, to serve. A tag cannot pick or reshape rows, so save them as ${rows} beside it.`;
}

function mountDialog(session: Session, stage: Stage): void {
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
    byId(`share-${kind}`).addEventListener("click", async () => {
      if (!(await mayExport(session, stage))) return;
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

export function mountSharing(session: Session, stage: Stage, table: RowsTable): void {
  mountDialog(session, stage);
  for (const [id, [ending, make]] of Object.entries(filesOf(table))) {
    byId(id).addEventListener("click", async () => {
      if (!(await mayExport(session, stage))) return;
      const name = `${stemOf(session.open!.dataset)}-${ending}`;
      try {
        toast(`Saving ${name}…`, Infinity);
        save(await make(stage.chart!, session.open!), name);
        toast(`Saved ${name}`);
      } catch (error) {
        toast(inPageWords(error));
      }
    });
  }
}
