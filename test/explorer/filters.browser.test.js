/** The list of columns, the table of rows and the stage, on awkward files and after slips. */
import { expect, test } from "vitest";
import { toHash } from "../../demo/explorer/link.js";
import { mouse } from "./hands.js";
import { atRest, card, chipsIn, countsIn, download, drag, drop, savedIn } from "./page.js";
import { startSite, textOf, typeFormula, until } from "./page.js";
import { csvOf } from "./support.js";

const visit = await startSite();

async function openFile(text, saved) {
  const hash = toHash({ version: 1, source: { file: "rows.csv" }, ...saved });
  const page = await visit(`/demo/index.html${hash}`, { height: 900 });
  await until(page, "#curtain", "rows.csv");
  await drop(page, "rows.csv", text);
  return page;
}

const ROWS = Array.from({ length: 300 }, (_, i) => ({
  x: (i * 37) % 101,
  y: i % 10 === 0 ? null : ((i * 53) % 97) / 4,
  kind: i % 7 === 0 ? null : `<b>${i % 3}`,
}));
const TEXT = [
  "x;y;kind;same;none",
  ...ROWS.map(({ x, y, kind }) => [x, y?.toString().replace(".", ","), kind, 5, ""].join(";")),
].join("\n");
const SPEC = { formula: "~ x * y", panel: { type: "scatter" } };

test("boxes add up, missing values can be picked, and a slip stops the exports", async () => {
  const page = await openFile(TEXT, { spec: SPEC });
  const hand = mouse(page);
  const expectPassing = async (passes) => {
    await atRest(page);
    expect(await textOf(page, "#passing")).toBe(`${ROWS.filter(passes).length} of 300 rows`);
  };
  await atRest(page);
  expect(await countsIn(page, "none")).toEqual({ Missing: 300 });
  expect(await page.$$(`${card("same")} .bars i`)).toHaveLength(1);

  await hand.press(`${card("y")} .missing input`);
  await expectPassing(({ y }) => y === null);
  await hand.press(`${card("kind")} .missing input`);
  await hand.press(`${card("kind")} [value="<b>1"]`);
  await expectPassing(({ y, kind }) => y === null && [null, "<b>1"].includes(kind));
  expect(await chipsIn(page)).toEqual(["y is missing", "kind is missing or <b>1"]);
  for (let left = 2; left > 0; left--) await hand.press("#filters button");

  await hand.press('#tool [value="box"]');
  await atRest(page);
  for (const [i, shift] of [0, 0.2].entries()) {
    await drag(page, "#figure canvas", [
      [0.2 + shift, 0.1 + shift],
      [0.7 + shift, 0.6 + shift],
    ]);
    await page.waitForSelector(`#filters button:nth-child(${2 * i + 2})`);
    await atRest(page);
  }
  const bounds = (await chipsIn(page)).map((text) => text.replaceAll(",", ".").split(" ≤ "));
  expect(bounds.map(([, name]) => name)).toEqual(["x", "y", "x", "y"]);
  await expectPassing((row) =>
    bounds.every(([from, name, to]) => row[name] !== null && row[name] >= from && row[name] <= to),
  );
  for (let left = 4; left > 0; left--) await hand.press("#filters button");

  const typeFrom = async (text) => {
    await page.$eval(
      `${card("y")} [placeholder="from"]`,
      (field) => (field.focus(), field.select()),
    );
    await page.keyboard.type(`${text}\n`);
  };
  await typeFrom("a lot");
  await until(page, `${card("y")} .error`, "is not a number");
  await hand.press("#save-png");
  await until(page, "#toast", "Nothing is exported");
  await typeFrom("12,25");
  await expectPassing(({ y }) => y >= 12.25);
  await typeFormula(page, "~ x * nothing");
  await hand.press("#save-svg");
  await until(page, "#toast", '"nothing"');
  expect(await page.evaluate(() => globalThis.downloads)).toEqual([]);
});

test("a link keeps its figure through a wrong file, and one button resets even free scales", async () => {
  const spec = { ...SPEC, formula: "~ x * y | kind", scales: { relation: "free" } };
  const page = await openFile("x,other\n1,2\n3,4\n", { spec });
  await until(page, "#curtain", "rows.csv lacks the columns “y” and “kind”.");
  expect((await savedIn(page)).spec).toEqual(spec);
  await drop(page, "right.csv", TEXT);
  await atRest(page);
  expect(await savedIn(page)).toMatchObject({ source: { file: "right.csv" }, spec });

  const resets = () =>
    page.$$eval("button", (all) =>
      all
        .filter((one) => one.checkVisibility() && /reset/i.test(one.textContent))
        .map(({ id }) => id),
    );
  await page.focus("#figure canvas");
  await page.keyboard.press("+");
  await until(page, "#outside", "outside the limits");
  expect(await resets()).toEqual(["reset"]);
  await page.click("#reset");
  await atRest(page);
  expect([await resets(), await textOf(page, "#outside")]).toEqual([[], ""]);

  await typeFormula(page, "~ x * y | cut(x, 1000) + cut(y, 1000)");
  await page.waitForSelector(".error:not([hidden])");
  await page.click("#save-csv");
  await until(page, "#toast", "Nothing is exported");
});

test("of 2,000 columns only those in view are drawn, in the list and in the table", async () => {
  const names = Array.from({ length: 2000 }, (_, i) => `c${i}`);
  const text = csvOf(names.join(), 60, (row) => names.map((_, i) => (row * (i + 1)) % 61));
  const page = await openFile(text, { spec: { ...SPEC, formula: "~ c0 * c1" } });
  const drawnCards = () =>
    page.$$eval(".column:has(.bars)", (cards) => cards.map(({ ariaLabel }) => ariaLabel));
  await atRest(page);
  expect(await drawnCards()).toEqual(names.slice(0, (await drawnCards()).length));
  expect((await drawnCards()).length).toBeLessThan(10);
  await page.type("#column-search", "c1999");
  await atRest(page);
  expect(await drawnCards()).toEqual(["c1999"]);

  await page.click("#show-rows");
  await atRest(page);
  await page.$eval("#rows-scroller", (scroller) => (scroller.scrollLeft = scroller.scrollWidth));
  await until(page, "#rows thead", "c1999");
  expect((await page.$$("#rows th")).length).toBeLessThan(15);
  await page.click("#rows-on");
  await until(page, "#rows-shown", "Rows 51 to 60 of 60");
  expect(await textOf(page, "#rows td:last-child")).toBe(String((50 * 2000) % 61));
  expect(String((await download(page, "#save-selected")).content)).toBe(`${text}\n`);
});

test("a search finds one of 100,000 different values", async () => {
  const text = csvOf("x,y,id", 100_000, (i) => [i % 10, i % 7, `k${100_000 - i}`]);
  const page = await openFile(text, { spec: { ...SPEC, panel: { type: "binPlot" } } });
  await atRest(page);
  await until(page, `${card("id")} .more`, "99,995 more");
  await page.type(`${card("id")} [type="search"]`, "K77\n");
  await until(page, "#passing", "1 of 100,000 rows");
  expect(await chipsIn(page)).toEqual(["id is k77"]);
});
