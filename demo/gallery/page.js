import { plot } from "trellis-gl";
import { element } from "../common/dom.ts";
import { watchTheme } from "../common/theme.ts";
import { SECTIONS } from "./catalog.js";
import { highlight } from "./highlight.js";
import { snippetOf } from "./snippet.js";

// The same files twice: once to run, and once to show.
const MODULES = import.meta.glob("./figures/*.js", { import: "default" });
const SOURCES = import.meta.glob(["./figures/*.js", "./pie-panel.js", "./meuse.js"], {
  query: "?raw",
  import: "default",
  eager: true,
});

const COPIED_MS = 2000;

/** A page that is not served securely has no clipboard, so the code is selected instead. */
async function copy(code, button) {
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(code);
    button.textContent = "Selected: now press Ctrl+C";
  }
  setTimeout(() => (button.textContent = "Copy"), COPIED_MS);
}

async function saveSVG(chart, name) {
  const href = URL.createObjectURL(new Blob([await chart.toSVG()], { type: "image/svg+xml" }));
  element("a", { href, download: `${name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function draw(card) {
  const [button, problem] = [card.querySelector(".save"), card.querySelector(".error")];
  const complain = (error) => Object.assign(problem, { hidden: false, textContent: error.message });
  try {
    const chart = plot(card.querySelector(".chart"), await MODULES[`./figures/${card.id}.js`]());
    await chart.settled();
    button.addEventListener("click", () => saveSVG(chart, card.id).catch(complain));
    button.disabled = false;
  } catch (error) {
    complain(error);
  }
  card.ariaBusy = "false";
}

const nearViewport = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
      nearViewport.unobserve(target);
      draw(target);
    }
  },
  { rootMargin: "400px" },
);

function cardOf(figure) {
  const { name, title, caption, credit, height } = figure;
  const card = document.querySelector("#example").content.firstElementChild.cloneNode(true);
  Object.assign(card, { id: name, ariaBusy: "true" });
  Object.assign(card.querySelector("h3 a"), { href: `#${name}`, textContent: title });
  card.querySelector(".caption").textContent = caption;
  card.querySelector(".credit").textContent = `Data: ${credit}.`;
  card.querySelector(".chart").style.height = `${height}px`;
  const [code, button] = [card.querySelector("pre"), card.querySelector(".copy")];
  code.append(...highlight(snippetOf(name, (path) => SOURCES[`./${path}`])));
  button.addEventListener("click", () => copy(code, button));
  return card;
}

for (const [heading, figures] of Object.entries(SECTIONS)) {
  const links = figures.map(({ name, title }) => element("a", { href: `#${name}` }, title));
  const contents = element("div", {}, element("strong", {}, heading), ...links);
  document.querySelector(".contents").append(contents);
  document.querySelector("main").append(element("h2", {}, heading), ...figures.map(cardOf));
}
document.getElementById(location.hash.slice(1))?.scrollIntoView();
for (const card of document.querySelectorAll(".example")) nearViewport.observe(card);

// The figures follow the page by their own `theme: "auto"`.
watchTheme(() => undefined);
