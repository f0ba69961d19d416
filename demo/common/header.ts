/** Fills the page's `<header class="site-header">`, whose `data-page` names the page. */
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
const links = Object.entries(PAGES).map(([name, href]) =>
  element("a", { href, ariaCurrent: name === header.dataset.page ? "page" : null }, name),
);
// The command serves the explorer alone.
const hidden = import.meta.env.MODE === "command";
header.prepend(
  element("a", { className: "brand", href: "./" }, "trellis-gl"),
  element("nav", { ariaLabel: "Pages", hidden }, ...links),
);
