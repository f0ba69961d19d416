/** Whole tasks, done through the page alone, by mouse, by touch and by keyboard. */
import { csvParse } from "d3-dsv";
import { PNG } from "pngjs";
import { readTable } from "trellis-gl/io";
import { expect, test } from "vitest";
import { workbook } from "../io/workbook.js";
import { finger, keys, mouse } from "./hands.js";
import { atRest, card, chipsIn, countsIn, savedFile, startSite, textOf, until } from "./page.js";

const visit = await startSite();
const EXPLORER = "/demo/index.html";
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const commas = (count) => count.toLocaleString("en-US");

/** The flights, and the numbers of the rows that pass a test. */
async function readFlights(file) {
  const address = new URL(`../../node_modules/vega-datasets/data/${file}`, import.meta.url);
  const table = await readTable(address);
  function where(passes) {
    const rows = [];
    for (let row = 0; row < table.delay.length; row++) if (passes(row)) rows.push(row);
    return rows;
  }
  return { ...table, where, total: commas(table.delay.length) };
}

/** The members of `rows` by their key. */
function groupsOf(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    if (!groups.has(keyOf(row))) groups.set(keyOf(row), []);
    groups.get(keyOf(row)).push(row);
  }
  return groups;
}

async function enter(page, hand, selector, text) {
  await hand.press(selector);
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

async function saveCSV(page, hand, button) {
  await hand.press(button);
  return csvParse(String((await savedFile(page)).content));
}

/** Which hours and weekdays are worst at San Francisco in March? */
async function askTheQuestion(page, hand, { date, delay, origin, where, total }) {
  await enter(page, hand, `${card("origin")} [type="search"]`, "sfo");
  await until(page, "#filters", "SFO");
  await hand.press(`${card("date")} [value="Month"]`);
  await atRest(page);
  await hand.press(`${card("date")} [type="checkbox"][value="March"]`);
  await hand.press("#presets button:nth-child(2)");
  await atRest(page);
  expect(await chipsIn(page)).toEqual(["origin is SFO", "month(date) is Mar"]);

  const monthOf = (row) => new Date(date[row]).getUTCMonth();
  const atAirport = where((row) => origin[row] === "SFO");
  const rows = atAirport.filter((row) => monthOf(row) === 2);
  expect(await textOf(page, "#passing")).toBe(`${commas(rows.length)} of ${total} rows`);
  const february = atAirport.filter((row) => monthOf(row) === 1);
  expect(await countsIn(page, "date")).toMatchObject({ February: february.length });

  const expected = groupsOf(rows, (row) => {
    const time = new Date(date[row]);
    return `${time.getUTCHours()} ${WEEKDAYS[time.getUTCDay()]}`;
  });
  const cells = await saveCSV(page, hand, "#save-csv");
  expect(cells).toHaveLength(expected.size);
  for (const cell of cells) {
    const members = expected.get(`${cell["hour(date)"]} ${cell["weekday(date)"]}`);
    const sum = members.reduce((sum, row) => sum + delay[row], 0);
    expect(Number(cell.Count)).toBe(members.length);
    expect(Number(cell["Mean delay"])).toBeCloseTo(sum / members.length, 9);
  }

  await hand.press("#show-rows");
  await atRest(page);
  for (let presses = 0; presses < 2; presses++) {
    await hand.press('#rows th [value="delay"]');
    await atRest(page);
  }
  const worst = rows.toSorted((a, b) => delay[b] - delay[a]);
  const listed = await page.$$eval("#rows td:nth-child(2)", (all) => all.map((td) => td.innerText));
  expect(listed.map(Number)).toEqual(worst.slice(0, 50).map((row) => delay[row]));
  const saved = await saveCSV(page, hand, "#save-selected");
  expect(saved.map((row) => [Date.parse(row.date), Number(row.delay), row.origin])).toEqual(
    worst.map((row) => [date[row], delay[row], "SFO"]),
  );
  await hand.press("#show-rows");
}

/** A brush on the delay and a typed distance, and then Back and Forward. */
async function filterTwice(page, hand, { delay, distance, origin, where, total }) {
  while ((await chipsIn(page)).length > 0) await hand.press("#filters button");
  await hand.press("#presets button:nth-child(3)");
  await atRest(page);
  const picture = () => page.$eval("#figure canvas", (canvas) => canvas.toDataURL());
  const before = await picture();
  let late;
  await hand.brush(`${card("delay")} .bars`, [6, 12], async () => {
    // All of the page follows before the hand lets go.
    await atRest(page);
    const [from, to] = /^(-?\d+) ≤ delay ≤ (\d+)$/.exec(await chipsIn(page)).slice(1);
    late = where((row) => delay[row] >= Number(from) && delay[row] <= Number(to));
    expect(await textOf(page, "#passing")).toBe(`${commas(late.length)} of ${total} rows`);
    expect(await picture()).not.toBe(before);
  });
  const [brushed] = await chipsIn(page);
  await enter(page, hand, `${card("distance")} [placeholder="from"]`, "1,000");
  const both = late.filter((row) => distance[row] >= 1000);
  expect(both.length).toBeGreaterThan(20);

  async function expectShown(chips, rows) {
    await expect.poll(() => chipsIn(page), { timeout: 60_000 }).toEqual(chips);
    await atRest(page);
    expect(await textOf(page, "#passing")).toMatch(new RegExp(`^${commas(rows.length)} `));
    const beyond = rows.filter((row) => distance[row] > 2750).length;
    expect(await textOf(page, "#outside")).toBe(beyond ? `${beyond} outside the limits` : "");
    const from = await page.$eval(`${card("distance")} [placeholder="from"]`, ({ value }) => value);
    expect(from).toBe(chips.length === 2 ? "1000" : "");
  }
  await expectShown([brushed, "distance ≥ 1000"], both);
  await page.goBack();
  await expectShown([brushed], late);
  await page.goBack();
  await expectShown([], [...delay.keys()]);
  await page.goForward();
  await expectShown([brushed], late);
  await page.goForward();
  await expectShown([brushed, "distance ≥ 1000"], both);

  await hand.press(`${card("origin")} [type="search"]`);
  await atRest(page);
  const atAirport = both.filter((row) => origin[row] === "SFO");
  expect(await countsIn(page, "origin")).toEqual({ SFO: atAirport.length });
}

const SALES = Array.from({ length: 120 }, (_, i) => ({
  day: new Date(Date.UTC(2024, 0, 1 + i)),
  sold: 10 + ((i * 37) % 53) / 4,
  shop: ["North", "South", "Quay"][((i * i) % 7) % 3],
}));

async function plotAWorkbook(page, hand) {
  const rows = [["day", "sold", "shop"], ...SALES.map(Object.values)];
  await hand.openFile("sales.xlsx", workbook({ Sales: rows }));
  await until(page, "#passing", "120 rows");
  await atRest(page);
  await enter(page, hand, `${card("day")} [placeholder="to"]`, "2024-02");
  await hand.press(`${card("shop")} [type="checkbox"][value="South"]`);
  await atRest(page);
  expect(await chipsIn(page)).toEqual(["day ≤ 2024-02-29", "shop is South"]);
  const early = SALES.filter(({ day }) => day.getUTCMonth() < 2);
  const byShop = [...groupsOf(early, ({ shop }) => shop)].map(([shop, all]) => [shop, all.length]);
  expect(await countsIn(page, "shop")).toEqual(Object.fromEntries(byShop));

  await hand.press("#save-svg");
  const { name, content } = await savedFile(page);
  expect(name).toBe("sales-figure.svg");
  // The key has a circle for each shop too.
  const circles = String(content).match(/<circle /g);
  expect(circles).toHaveLength(Object.fromEntries(byShop).South + byShop.length);
  await hand.press("#save-png");
  const { width } = PNG.sync.read((await savedFile(page)).content);
  expect(width).toBe(2 * (await page.$eval("#figure", (figure) => figure.clientWidth)));
}

test("three million flights answer which hours and weekdays are worst at one airport in one month", async () => {
  const page = await visit(`${EXPLORER}?all-flights`, { height: 900 });
  const flights = await readFlights("flights-3m.parquet");
  await atRest(page);
  await askTheQuestion(page, mouse(page), flights);
}, 300_000);

const PHONE = { width: 390, height: 844, hasTouch: true, isMobile: true };

test.each([
  ["a mouse", mouse, { width: 1280, height: 900 }],
  ["a finger on a phone", finger, PHONE],
  ["the keys alone", keys, { width: 1280, height: 700 }],
])(
  "%s can ask the question, go back and forward over two filters, and export a workbook's figure",
  async (_, handOn, screen) => {
    // A change to a phone's screen reloads the page, so it comes before the explorer does.
    const page = await visit("/demo/icon.svg");
    await page.setViewport(screen);
    await page.goto(new URL(EXPLORER, page.url()).href);
    const [hand, flights] = [handOn(page), await readFlights("flights-5k.json")];
    await atRest(page);
    await askTheQuestion(page, hand, flights);
    await filterTwice(page, hand, flights);
    await plotAWorkbook(page, hand);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(screen.width);
  },
  300_000,
);
