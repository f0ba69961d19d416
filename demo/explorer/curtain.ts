/** What stands in the figure's place while there is none: progress, a question or a failure. */
import { PlotError } from "trellis-gl";
import { byId, element } from "../common/dom.js";
import { inPageWords } from "./messages.js";
import type { Reading } from "./saved.js";

const FORMATS =
  "CSV, TSV, Excel, JSON, Arrow or Parquet, gzipped or not. It never leaves your machine.";
const MOST_NAMED = 12;
const READING = /(decimal|dateOrder): "(.+?)" for (.+?)(?:, or |\.$)/g;

export const READING_NAMES: Record<string, string> = {
  ".": "Decimal point",
  ",": "Decimal comma",
  dmy: "Day first",
  mdy: "Month first",
  ymd: "Year first",
};

function show(title: string, ...content: Node[]): void {
  const curtain = byId("curtain");
  curtain.replaceChildren(element("h2", {}, title), ...content);
  setCovered(true);
}

function setCovered(isCovered: boolean): void {
  byId("curtain").hidden = !isCovered;
  for (const part of document.querySelectorAll<HTMLElement>(".needs-figure")) {
    part.inert = isCovered;
  }
}

function chooseButton(text: string): HTMLButtonElement {
  return element("button", { className: "primary", onclick: () => byId("file").click() }, text);
}

export function lift(): void {
  byId("curtain").replaceChildren();
  setCovered(false);
}

export function showReading(name: string): HTMLProgressElement {
  const bar = element("progress", { ariaLabel: `Reading ${name}` });
  show(
    `Reading ${name}`,
    bar,
    element("p", {}, "Or drop a file of your own anywhere on this page."),
  );
  return bar;
}

export function showWelcome(): void {
  show("Drop a file here", element("p", {}, FORMATS), chooseButton("Choose a file"));
}

export function askForFile(name: string): void {
  const why =
    "A link holds the figure, but never the data. Drop the file here, and the view comes back.";
  show(`This figure needs ${name}`, element("p", {}, why), chooseButton("Choose the file"));
}

/** `plotAnyway` gives the file a figure of its own. */
export function showMissing(name: string, columns: string[], plotAnyway: () => void): void {
  const names = columns.slice(0, MOST_NAMED).map((column) => `“${column}”`);
  if (columns.length > MOST_NAMED) names.push(`${columns.length - MOST_NAMED} more`);
  const list = new Intl.ListFormat("en").format(names);
  const problem = `${name} lacks the column${columns.length > 1 ? "s" : ""} ${list}.`;
  const buttons = [
    chooseButton("Choose another file"),
    element("button", { onclick: plotAnyway }, "Plot this file afresh"),
  ];
  show(
    "This file does not fit the figure",
    element("p", { className: "error", role: "alert" }, problem),
    element("p", {}, "The figure is kept. Drop the right file here, and it comes back."),
    element("div", { className: "bar" }, ...buttons),
  );
}

export function showFailure(title: string, error: unknown): void {
  const message = element("p", { className: "error", role: "alert" }, inPageWords(error));
  show(title, message, chooseButton("Choose a file"));
}

export const isAmbiguity = (error: unknown): error is PlotError =>
  error instanceof PlotError && error.code === "ambiguous-file";

/** The reader's message ends with each option that would settle it, and the value that it gives. */
export function askForReading({ message }: PlotError, settle: (read: Reading) => void): void {
  const cut = message.lastIndexOf(" Set ");
  const buttons = [...message.slice(cut).matchAll(READING)].map(([, option, value, example]) =>
    element(
      "button",
      { value, onclick: () => settle({ [option]: value }) },
      element("strong", {}, example),
      element("span", { className: "muted" }, READING_NAMES[value]),
    ),
  );
  const choices = element("div", { className: "choices" }, ...buttons);
  show("Which does the file mean?", element("p", {}, message.slice(0, cut)), choices);
  buttons[0]?.focus();
}
