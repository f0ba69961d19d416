import { csvParse } from "d3-dsv";
import { binPlot, compute, hexBin, histogram, kernelDensity, levelPlot } from "trellis-gl";
import { sectors, trend } from "trellis-gl";
import { describe, expect, test } from "vitest";
import { isoTimes } from "../../src/data/csv-text.js";
import { readableCSV } from "../../src/plot/readable.js";

const NEW_YORK = "America/New_York";

// New York's clocks went forward on Sunday 14 March 2021.
const data = {
  when: ["03-13T15:10Z", "03-14T03:20Z", "03-14T15:30Z", "04-01T15:40Z"].map(
    (time) => new Date(`2021-${time}`),
  ),
  km: [1, 1.5, 3, 3.5],
  fare: [10, 20, 30, 60],
  tip: [1, 2, 3, 4],
  cab: ["red", "red", "blue", "blue"],
};
const HALVES = [0, 2, 4];
const WEEK = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5];

const csvOf = async (formula, panel, more) =>
  readableCSV(await compute({ formula, panel, data, ...more }));
const linesOf = async (...spec) => (await csvOf(...spec)).trimEnd().split("\n");
const headerOf = async (...spec) => csvParse(await csvOf(...spec)).columns;

test("bins are named after their terms and their statistic, whatever the titles", async () => {
  const panel = binPlot({ breaks: HALVES, statistic: "max" });
  expect(await linesOf("fare ~ km * tip | cab", panel, { xlab: "Far", zlab: "Dear" })).toEqual([
    "cab,km,km from,km to,tip,tip from,tip to,Max fare,Count",
    "blue,3,2,4,3,2,4,60,2",
    "red,1,0,2,1,0,2,20,2",
  ]);
});

test("days are the zone's dates, and longer or shorter bins have two ends", async () => {
  const by = (step) => linesOf("~ when", histogram({ step }), { timeZone: NEW_YORK });
  expect(await by("day")).toEqual(["when,Count", "2021-03-13,2", "2021-03-14,1", "2021-04-01,1"]);
  expect(await by("month")).toEqual([
    "when from,when to,Count",
    "2021-03-01,2021-04-01,3",
    "2021-04-01,2021-05-01,1",
  ]);
  expect((await by("1h")).slice(2, 4)).toEqual([
    "2021-03-13T22:00:00-05:00,2021-03-13T23:00:00-05:00,1",
    "2021-03-14T11:00:00-04:00,2021-03-14T12:00:00-04:00,1",
  ]);
});

test("months, weekdays, clock times and categories go by name", async () => {
  expect(
    await linesOf("fare ~ weekday(when) * cab | month(when)", binPlot({ xBreaks: WEEK })),
  ).toEqual([
    "month(when),weekday(when),cab,Mean fare,Count",
    "Mar,Sun,blue,30,1",
    "Mar,Sat,red,10,1",
    "Mar,Sun,red,20,1",
    "Apr,Thu,blue,60,1",
  ]);
  const [, first] = await linesOf("~ clock(when)", histogram({ step: 1 }));
  expect(first).toBe("03:30,03:00,04:00,1");
});

test("a z that is a time is written as one, but not its count or its spread", async () => {
  const last = async (statistic) =>
    (await linesOf("when ~ cab", histogram({ statistic, horizontal: true }))).at(-1);
  expect(await last("max")).toBe("red,2021-03-14T03:20:00Z,2");
  expect(await last("count")).toBe("red,2");
  expect(Number((await last("sd")).split(",")[1])).toBeCloseTo(43_800_000 / Math.SQRT2, 0);
});

test.each([
  ["fare ~ km * tip", hexBin(), { groups: "cab" }, "cab,km,tip,Mean fare,Count"],
  ["~ km * tip", kernelDensity({ probs: [0.5] }), {}, "km,tip,Density"],
  ["fare + tip ~ cab", histogram(), {}, "variable,cab,Mean value,Count"],
  ["fare + tip ~ cab", histogram(), { panelZcases: true }, "variable,cab,Mean value,Count"],
  ["~ cab", histogram({ normalize: "panel" }), {}, "cab,Share of rows,Count"],
  ["~ cab", histogram({ weights: "tip" }), {}, "cab,Sum of tip,Count"],
  ["cab ~ km * tip", levelPlot(), { data: { ...data, tip: [1, 1, 1, 1] } }, "km,tip,cab"],
  ["~ km * fare", trend(), {}, "km,fare fitted,fare lower,fare upper"],
  ["fare ~ km * tip", hexBin(), { coords: "map" }, "km,tip,plane x,plane y,Mean fare,Count"],
  [
    "~ km * fare * tip",
    hexBin(),
    { coords: "ternary" },
    "km share,fare share,tip share,plane x,plane y,Count",
  ],
])("the columns of %s (%#)", async (formula, panel, more, header) => {
  const result = await compute({ formula, panel, data, ...more });
  const [first, ...lines] = readableCSV(result).trimEnd().split("\n");
  expect(first).toBe(header);
  expect(lines).toHaveLength(result.toRows().length);
});

test("a sector gives its radius and its angle, and the month at the top is December", async () => {
  const more = {
    data: Array.from({ length: 12 }, (_, i) => ({
      km: 1,
      fare: i,
      when: new Date(Date.UTC(2021, i)),
    })),
    coords: { type: "polar", period: 12 },
  };
  const panel = sectors({ rBreaks: HALVES });
  expect((await linesOf("fare ~ km * month(when)", panel, more)).slice(0, 3)).toEqual([
    "km,km from,km to,month(when),Mean fare,Count",
    "1,0,2,Dec,11,1",
    "1,0,2,Jan,0,1",
  ]);
});

test("layers share the columns that they can, and leave the others empty", async () => {
  const rows = csvParse(await csvOf("~ km * tip", [hexBin(), trend()]));
  expect(rows[0]).toMatchObject({ layer: "1: Hexagonal bin plot", Count: "1", "tip fitted": "" });
  expect(rows.at(-1)).toMatchObject({ layer: "2: Trend", km: "3.5", Count: "" });
});

test("names stay apart when they clash, and users' text stays text", async () => {
  const named = { count: data.cab, "=km": data.km, Count: ["@a", "@a", "+b", "+b"] };
  const panel = binPlot({ statistic: "count", yBreaks: HALVES });
  const spec = ["~ Count * `=km` | count", panel, { data: named }];
  const header = await headerOf(...spec);
  expect(header).toEqual(["count", "Count (2)", "'=km", "'=km from", "'=km to", "Count (3)"]);
  expect((await linesOf(...spec)).slice(1)).toEqual(["blue,'+b,3,2,4,2", "red,'@a,1,0,2,2"]);
});

test("with no cells the text is empty", async () => {
  expect(await csvOf("fare ~ km * tip", binPlot(), { xlim: [50, 60] })).toBe("");
});

describe("isoTimes", () => {
  test.each([
    ["UTC", "2021-03-14T00:00:00.250Z"],
    ["Asia/Kathmandu", "2021-03-14T12:00:00+05:45"],
    [NEW_YORK, "2021-11-07T01:30:00-04:00"],
    [NEW_YORK, "2021-11-07T01:30:00-05:00"],
    [NEW_YORK, "1850-01-01T12:00:00-04:56"],
  ])("in %s writes %s", (zone, text) => {
    expect(isoTimes([Date.parse(text), NaN], zone)).toEqual([text, NaN]);
  });

  test("a day with no midnight is a date too", () => {
    const start = Date.parse("2017-10-15T01:00-02:00");
    expect(isoTimes([start], "America/Sao_Paulo")).toEqual(["2017-10-15"]);
  });
});
