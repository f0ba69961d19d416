/** Runs in the page. `install` makes all of this, and the library, global there. */
import * as library from "../../src/index.ts";
import { projectionOf } from "../../src/interact/projection.ts";
import { Renderer } from "../../src/plot/page/renderer.ts";
import { random } from "../support/random.js";

const EVENTS = ["hover", "click", "selecting", "select", "view", "progress", "warning", "error"];

/** Every frame that any plot has finished. Tests take the places of panels from the last. */
const frames = [];
const { render } = Renderer.prototype;
Renderer.prototype.render = async function (...args) {
  const frame = await render.apply(this, args);
  frames.push(frame);
  return frame;
};

function cloud(length, seed = 1) {
  const { normal, uniform } = random(seed);
  const column = (next) => Float64Array.from({ length }, next);
  return {
    a: column(normal),
    b: column(normal),
    c: column(uniform),
    positive: column(() => Math.exp(2 * normal())),
    side: Array.from({ length }, (_, i) => (i % 3 === 0 ? "left" : "right")),
  };
}

function addElement(css = "width:600px;height:400px", tag = "div", parent = document.body) {
  const element = parent.appendChild(document.createElement(tag));
  element.style.cssText = css;
  return element;
}

/** Starts a plot as `chart`, and gathers its events in `heard`. */
function start(spec, target = addElement()) {
  const chart = library.plot(target, spec);
  const heard = Object.fromEntries(EVENTS.map((name) => [name, []]));
  for (const name of EVENTS) chart.on(name, (detail) => heard[name].push(detail));
  const canvas = target.querySelector?.("canvas") ?? target;
  Object.assign(globalThis, { chart, heard, canvas, target, spec });
  return chart;
}

const mount = (spec, target) => start(spec, target).settled();

/** Where a place in data units is in the figure. */
function inFigure(x, y, panel = 0) {
  const { layout, scales } = frames.at(-1).numbers;
  return projectionOf(layout, panel).toPixels([scales.x.toAxis(x), scales.y.toAxis(y)]);
}

/** The same in the viewport, for a canvas that is not transformed. */
function at(x, y, panel) {
  const corner = globalThis.canvas.getBoundingClientRect();
  const [left, top] = inFigure(x, y, panel);
  return [corner.x + left, corner.y + top];
}

function panelBox(panel = 0) {
  const corner = globalThis.canvas.getBoundingClientRect();
  const box = frames.at(-1).numbers.layout.panels[panel];
  return { ...box, x: corner.x + box.x, y: corner.y + box.y };
}

const beside = (selector) => [...globalThis.canvas.parentNode.querySelectorAll(selector)];

/** The viewport's left, top, right and bottom of each shape over the plot. */
function outlines() {
  const boxes = beside("polygon").map((polygon) => polygon.getBoundingClientRect());
  return boxes.map(({ left, top, right, bottom }) => [left, top, right, bottom]);
}

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function until(isSo) {
  while (!isSo()) await pause(5);
}

const codeOf = (promise) =>
  promise.then(
    () => "resolved",
    (error) => error.code,
  );

/** What of a result must be the same however the plot came to it, as text. */
function digest({ panels, xlim, ylim, zlim, at }) {
  const round = (_, value) => {
    if (ArrayBuffer.isView(value)) return Array.from(value);
    return typeof value === "number" ? value.toPrecision(9) : value;
  };
  return JSON.stringify({ panels, xlim, ylim, zlim, at }, round);
}

/** Also clears away what an earlier test left. */
export function install() {
  globalThis.chart?.destroy();
  frames.length = 0;
  document.body.replaceWith(document.createElement("body"));
  document.body.style.margin = "0";
  scrollTo(0, 0);
  Object.assign(globalThis, library, {
    ...{ painted: frames, cloud, addElement, start, mount, inFigure, at, panelBox, beside },
    ...{ outlines, pause, until, codeOf, digest },
    tooltipText: () => beside("[role=tooltip]")[0].innerText.split("\n").filter(Boolean),
  });
}
