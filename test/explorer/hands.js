/**
 * Three ways to work the explorer, behind one set of verbs. Each uses only its own kind of input:
 * a mouse, a finger on a phone's screen, or the keys.
 */
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { atRest, drop } from "./page.js";

const MOST_TABS = 200;

/** Picks a file in the dialog that `open` brings up. */
async function chooseFile(page, name, content, open) {
  const folder = await mkdtemp(join(tmpdir(), "explorer-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, name), content);
  const [chooser] = await Promise.all([page.waitForFileChooser(), open()]);
  await chooser.accept([join(folder, name)]);
}

/** Scrolls to an element, and gives points across it. It fails if something covers them. */
async function pointsOn(page, selector, shares = [0.5]) {
  // A column is drawn only once it is in view.
  const [column] = /^\.column\S*/.exec(selector) ?? [];
  if (column) await page.$eval(column, (card) => card.scrollIntoView({ block: "nearest" }));
  if (column) await atRest(page);
  const target = await page.waitForSelector(selector, { visible: true });
  return target.evaluate((element, shares) => {
    element.scrollIntoView({ block: "nearest", inline: "nearest" });
    const { x, y, width, height } = element.getBoundingClientRect();
    return shares.map((share) => {
      const point = { x: x + share * width, y: y + height / 2 };
      const top = document.elementFromPoint(point.x, point.y);
      if (!element.contains(top)) throw new Error(`${top?.outerHTML.slice(0, 80)} is in the way`);
      return point;
    });
  }, shares);
}

/** The middles of some of a histogram's bars. */
async function pointsOnBars(page, selector, bars) {
  await pointsOn(page, selector);
  const count = await page.$$eval(`${selector} i`, (all) => all.length);
  const shares = bars.map((bar) => (bar + 0.5) / count);
  return pointsOn(page, selector, shares);
}

export function mouse(page) {
  async function press(selector) {
    const [{ x, y }] = await pointsOn(page, selector);
    await page.mouse.click(x, y);
  }
  return {
    press,
    openFile: (name, content) => drop(page, name, content),
    /** `midway` runs while the button is still down. */
    async brush(selector, bars, midway) {
      const [from, to] = await pointsOnBars(page, selector, bars);
      await page.mouse.move(from.x, from.y);
      await page.mouse.down();
      await page.mouse.move(to.x, to.y, { steps: 4 });
      await midway?.();
      await page.mouse.up();
    },
  };
}

export function finger(page) {
  async function press(selector) {
    const [{ x, y }] = await pointsOn(page, selector);
    await page.touchscreen.tap(x, y);
  }
  return {
    press,
    openFile: (name, content) => chooseFile(page, name, content, () => press("#open")),
    async brush(selector, bars, midway) {
      const [from, to] = await pointsOnBars(page, selector, bars);
      await page.touchscreen.touchStart(from.x, from.y);
      for (const share of [0.5, 1]) {
        await page.touchscreen.touchMove(from.x + share * (to.x - from.x), from.y);
      }
      await midway?.();
      await page.touchscreen.touchEnd();
    },
  };
}

/** Runs in the page: the way from the focus to an element. A group of radios is one stop. */
function wayTo(selector) {
  const [target, focused] = [document.querySelector(selector), document.activeElement];
  if (focused === target) return "there";
  if (target?.type === "radio" && focused.name === target.name) return "ArrowRight";
  const isBehind = focused.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_PRECEDING;
  return isBehind ? "back" : "Tab";
}

export function keys(page) {
  const { keyboard } = page;
  async function shifted(key) {
    await keyboard.down("Shift");
    await keyboard.press(key);
    await keyboard.up("Shift");
  }
  async function reach(selector) {
    for (let tabs = 0; tabs < MOST_TABS; tabs++) {
      // A column far down the list is drawn only once the focus has scrolled to it.
      const isDrawn = await page.$(selector);
      if (!isDrawn) await atRest(page);
      const way = await page.evaluate(wayTo, isDrawn ? selector : selector.split(" ")[0]);
      if (way === "there") return;
      await (way === "back" ? shifted("Tab") : keyboard.press(way));
    }
    throw new Error(`The keys do not reach ${selector}`);
  }
  async function press(selector) {
    await reach(selector);
    const isText = await page.$eval(selector, ({ type }) => type === "text" || type === "search");
    if (!isText) await keyboard.press("Space");
  }
  return {
    press,
    openFile: (name, content) => chooseFile(page, name, content, () => press("#open")),
    /** A key that is held down repeats, and all of that is one gesture. */
    async brush(selector, [first, last], midway) {
      await reach(selector);
      for (let bar = 0; bar <= last; bar++) {
        if (bar === first + 1) await keyboard.down("Shift");
        await keyboard.down("ArrowRight");
      }
      await midway?.();
      await keyboard.up("ArrowRight");
      await keyboard.up("Shift");
    },
  };
}
