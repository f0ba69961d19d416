/* global beside, binPlot, cloud, heard, histogram, mount, panelBox, spec, until */
/** A user who selects, and whose every selection is counted again by a plain loop. */
import { expect } from "vitest";
import { isInside } from "../../src/grid/cells.ts";
import { useSession } from "./session.js";

const AIRPORTS = ["ABE", "ATL", "LAX", "ORD", "SFO"];
export const X = { column: "a", range: [-1, 1] };
export const Y = { column: "b", range: [-1, 1] };

/** A pixel is about 0.017 across the cloud's panel, and 0.024 up it. */
export const PIXEL = 0.025;

export const rangesOf = (filter) => filter.map(({ range }) => range);
export const shifted = ([x, y], across, down) => [x + across, y + down];

export function passes(test, row) {
  if (test.in) return test.in.includes(row[test.column]);
  if (test.range) return row[test.column] >= test.range[0] && row[test.column] <= test.range[1];
  const [x, y] = ["x", "y"].map((axis) => {
    const value = row[test[axis]];
    return test.levels?.[axis] ? test.levels[axis].indexOf(value) + 1 || NaN : value;
  });
  return isInside(test.polygon, x, y);
}

export function useBrushing() {
  const user = useSession();
  const { run } = user;

  /** Bins of a cloud, unless the formula has one coordinate. `k` is text and `t` a time. */
  const show = (options) =>
    run(
      (options, names) => {
        const data = cloud(2000);
        data.k = Array.from(data.c, (c) => names[Math.floor(5 * c)]);
        data.t = Array.from(data.c, (c) => new Date(Date.UTC(2024, 0, 1) + Math.round(c * 1e10)));
        const { formula = "~ a * b", horizontal, ...rest } = options;
        const bins = binPlot({ statistic: "count", breaks: 10 });
        const panel = formula.includes("*") ? bins : histogram({ horizontal });
        const limits = formula.startsWith("~ a * b") && { xlim: [-4, 4], ylim: [-4, 4] };
        return mount({ formula, data, panel, backend: "cpu", drag: "box", ...limits, ...rest });
      },
      options,
      AIRPORTS,
    );

  const allRows = () =>
    run(() => {
      const columns = Object.entries(spec.data);
      return Array.from(spec.data.c, (_, i) =>
        Object.fromEntries(columns.map(([name, values]) => [name, values[i].valueOf()])),
      );
    });

  /** Does something, and gives the "select" event that follows. */
  async function eventOf(action) {
    const before = await run(() => heard.select.length);
    await action();
    await run((before) => until(() => heard.select.length > before), before);
    return user.last("select");
  }

  /** The same for the event's filter, whose count is checked against a plain loop. */
  async function filterOf(action) {
    const event = await eventOf(action);
    if (event === null) return null;
    const rows = (await allRows()).filter((row) => event.filter.every((test) => passes(test, row)));
    expect(event.count).toBe(rows.length);
    expect(await run(() => heard.error.map(String))).toEqual([]);
    return event.filter;
  }

  const dragged = (...path) => filterOf(() => user.drag(...path));
  const clicked = (point) => filterOf(() => user.page.mouse.click(...point));
  const selectEvents = () => run(() => heard.select.length);
  const isShown = () => run(() => beside("polygon").length > 0);

  async function press(key, modifier) {
    const { keyboard } = user.page;
    if (modifier) await keyboard.down(modifier);
    await keyboard.press(key);
    if (modifier) await keyboard.up(modifier);
  }

  const pressed = (...keys) => filterOf(() => press(...keys));

  /** A place in a panel, by its shares of the panel's width and height. */
  async function within(across, down, panel = 0) {
    const { x, y, width, height } = await run((panel) => panelBox(panel), panel);
    return [x + across * width, y + down * height];
  }

  /** The foot of a category's bar. */
  const bar = (name) => within((AIRPORTS.indexOf(name) + 0.5) / 5, 0.95);

  const keyEntry = (label) =>
    run((label) => {
      const { x, y, width, height } = beside(`[aria-label="${label}"]`)[0].getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    }, label);

  return {
    user,
    show,
    allRows,
    eventOf,
    filterOf,
    dragged,
    clicked,
    selectEvents,
    isShown,
    press,
    pressed,
    within,
    bar,
    keyEntry,
  };
}
