/**
 * Fills the page's `<header class="site-header">`, whose `data-page` names the page. A page outside
 * this folder gives the way back to it as `data-folder`.
 */
import { element } from "./dom.js";

const PAGES = {
  Explorer: "./",
  Gallery: "gallery.html",
  Flights: "flights.html",
  Linked: "linked.html",
  Embedding: "embedding.html",
  Live: "live.html",
  Map: "map.html",
  Benchmark: "../bench/index.html",
};

const header = document.querySelector<HTMLElement>(".site-header")!;
const { page = "", folder = "" } = header.dataset;
const links = Object.entries(PAGES).map(([name, path]) =>
  element("a", { href: folder + path, ariaCurrent: name === page ? "page" : null }, name),
);
// The command serves the explorer alone.
const hidden = import.meta.env.MODE === "command";

// On a narrow screen the links are a menu. Elsewhere the styles show them in a row, and no button.
const nav = element("nav", { ariaLabel: "Pages", popover: "auto", hidden }, ...links);
const menu = element(
  "button",
  { className: "quiet page-menu", ariaLabel: `${page}: other pages`, hidden },
  page,
);
menu.popoverTargetElement = nav;
header.prepend(element("a", { className: "brand", href: `${folder}./` }, "trellis-gl"), menu, nav);
