import { expect, test } from "vitest";
import { readRange, readValue, writeValue } from "../../demo/explorer/typed.js";

const NUMBER = { kind: "number" };
const TIME = { kind: "time" };
const at = (text) => Date.parse(`${text}Z`);

test.each([
  ["1,500", NUMBER, 1500],
  ["1,5", NUMBER, 1.5],
  ["1,500", { ...NUMBER, decimal: "," }, 1.5],
  ["1.234,5", { ...NUMBER, decimal: "," }, 1234.5],
  ["2.5", { ...NUMBER, decimal: "," }, 2.5],
  [" −1e3 ", NUMBER, -1000],
  ["€ 12", NUMBER, 12],
  ["", NUMBER, null],
  ["14:30", { kind: "clock" }, 14.5],
  ["2 pm", { kind: "clock" }, 14],
  ["march", { kind: "month" }, 3],
  ["Sat", { kind: "weekday" }, 6],
  ["01/02/2024", { ...TIME, dateOrder: "dmy" }, at("2024-02-01T00:00")],
  ["01/02/2024", { ...TIME, dateOrder: "mdy" }, at("2024-01-02T00:00")],
  ["1.2.2024 8:15", TIME, at("2024-02-01T08:15")],
  ["13/02/2024", TIME, at("2024-02-13T00:00")],
  ["2024", { ...TIME, timeZone: "Asia/Tokyo" }, at("2023-12-31T15:00")],
])("%j as %j", (text, measure, expected) => {
  expect(readValue(text, measure)).toBe(expected);
});

test.each([
  ["2024", "2024-01-01", "2025-01-01"],
  ["2024-02", "2024-02-01", "2024-03-01"],
  ["12/2024", "2024-12-01", "2025-01-01"],
  ["Feb 2024", "2024-02-01", "2024-03-01"],
  ["29 Feb 2024", "2024-02-29", "2024-03-01"],
])("from %s to the same holds all of it", (text, first, next) => {
  const range = [Date.parse(first), Date.parse(next) - 1];
  expect(readRange([text, text], TIME)).toEqual({ range });
});

test("a day ends at its own midnight, also where the clocks change", () => {
  const { range } = readRange(["2024-03-31", "2024-03-31"], { ...TIME, timeZone: "Europe/Paris" });
  expect(range).toEqual([at("2024-03-30T23:00"), at("2024-03-31T22:00") - 1]);
});

test("one end is enough, and a fault names its end and its cure", () => {
  expect(readRange(["", "5"], NUMBER)).toEqual({ range: [null, 5] });
  expect(readRange(["1", "lots"], { ...NUMBER, decimal: "," })).toEqual({
    fault: "“lots” is not a number. Type one such as 12,5.",
    end: 1,
  });
  expect(readRange(["9", "2"], NUMBER).fault).toBe("2 is less than 9. Swap them.");
  expect(readRange(["01/02/2024", ""], TIME).fault).toContain("2024-02-01 or 2024-01-02");
  for (const text of ["2024-13", "2023-02-29", "5"]) {
    expect(readValue(text, TIME).fault).toContain("is not a date");
  }
  expect(readValue("Infinity", NUMBER).fault).toContain("is not a number");
});

test("what is written reads back, at either end", () => {
  const zoned = { ...TIME, timeZone: "America/Denver" };
  const midnight = at("2024-07-01T06:00");
  const cases = [
    ...[midnight, midnight - 1, midnight + 61_500].map((time) => [time, zoned]),
    ...[1.234, -1e-9, 12345].map((value) => [value, { ...NUMBER, decimal: "," }]),
    ...[14.5, 1 / 7, 24].map((hours) => [hours, { kind: "clock" }]),
    ...[3, 2.5].map((month) => [month, { kind: "month" }]),
  ];
  for (const [value, measure] of cases) {
    for (const end of [0, 1]) {
      expect(readValue(writeValue(value, measure, end), measure, end)).toBe(value);
    }
  }
  expect(writeValue(midnight - 1, zoned, 1)).toBe("2024-06-30");
});
