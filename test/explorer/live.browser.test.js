import { expect, test } from "vitest";
import { drag, startSite, textOf, until } from "./page.js";

const visit = await startSite();

/** The limits of y, from the words that describe the figure. */
function latenciesOf(page) {
  const limitsIn = ({ ariaLabel }) => ariaLabel.split("Latency (ms) runs ")[1].split(". ")[0];
  return page.$eval("#plot canvas", limitsIn);
}

async function untilChanged(read, act = () => undefined) {
  const before = await read();
  await act();
  await expect.poll(read, { timeout: 60_000 }).not.toBe(before);
}

/** Waits while the page appends twice more, and moves its window each time. */
async function ticks(page) {
  for (let i = 0; i < 2; i++) await untilChanged(() => textOf(page, "#added"));
}

test("the live page streams under a mouse and keys, and pauses", async () => {
  const page = await visit("/demo/live.html");
  await until(page, "#kept", ",");
  const kept = (await textOf(page, "#kept")).replace(",", "");
  expect(Math.abs(kept - 360_000)).toBeLessThan(1000);

  const whole = await latenciesOf(page);
  const pan = () =>
    drag(page, "#plot canvas", [
      [0.5, 0.4],
      [0.4, 0.6],
    ]);
  for (const gesture of [pan, () => page.keyboard.press("+")]) {
    await untilChanged(() => latenciesOf(page), gesture);
    await ticks(page);
    expect(await latenciesOf(page)).not.toBe(whole);
  }
  await page.keyboard.press("0");
  await expect.poll(() => latenciesOf(page), { timeout: 60_000 }).toBe(whole);

  await page.click("#pause");
  await until(page, "#pause", "Resume");
  const paused = await textOf(page, "#added");
  await untilChanged(() => latenciesOf(page), pan);
  expect(await textOf(page, "#added")).toBe(paused);
  await page.focus("#pause");
  await page.keyboard.press("Enter");
  await ticks(page);
});

test("on a phone, a pinch zooms it, a tap pauses it, and every link is in view", async () => {
  const page = await visit("/demo/live.html", { width: 320, height: 760 });
  await until(page, "#kept", ",");
  const widest = await page.$$eval(".site-header a, figure", (all) =>
    Math.max(...all.map((one) => one.getBoundingClientRect().right)),
  );
  expect(widest).toBeLessThanOrEqual(320);

  const { x, y, width } = await (await page.$("#plot canvas")).boundingBox();
  const fingers = (apart) =>
    [-1, 1].map((side, id) => ({ id, x: x + width / 2 + side * apart, y: y + 100 }));
  const session = await page.createCDPSession();
  const touch = (type, touchPoints) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await untilChanged(
    () => latenciesOf(page),
    async () => {
      await touch("touchStart", fingers(20));
      await touch("touchMove", fingers(60));
      await touch("touchEnd", []);
    },
  );
  await page.tap("#pause");
  await until(page, "#pause", "Resume");
});
