import { expect, test } from "vitest";
import { readTable } from "../../src/io/index.js";
import { reword } from "../../src/plot/cures.js";

const LACKED = ["columns", "span", "breaks", "trellis-gl/sql"];
const marked = (option, value) => {
  if (LACKED.includes(option)) return undefined;
  return value === undefined ? `<${option}>` : `<${option}=${JSON.stringify(value)}>`;
};

test.each([
  [
    "margin takes it all. Raise width and height.",
    "<margin> takes it all. Raise <width> and <height>.",
  ],
  [
    "Bad. Check the options types, decimal and dateOrder.",
    "Bad. Check <types>, <decimal> and <dateOrder>.",
  ],
  ['Bad. If so, set types: { "a b": "time" }.', 'Bad. If so, set <types={"a b":"time"}>.'],
  [
    'Bad. Set coords to { type: "polar", period: 24 }.',
    'Bad. Set <coords={"type":"polar","period":24}>.',
  ],
  [
    "Bad. Use binPlot(), or set scales.z.outside.",
    'Bad. Use <panel="bin">, or set <scales.z.outside>.',
  ],
])("%j names options", (message, worded) => {
  expect(reword(message, marked)).toBe(worded);
});

test.each([
  ["Big. Read less with the option columns.", "Big."],
  ["Big. If so, name them in the option columns. Try again.", "Big. Try again."],
  ["Big. Leave out text, or query it through trellis-gl/sql.", "Big. Leave out text."],
  [
    "Off. Raise span, set tooFar, or narrow the limits.",
    "Off. Set <tooFar>, or narrow the limits.",
  ],
  [
    "Big. Lower n, breaks or bins, or show fewer groups.",
    "Big. Lower <n> or <bins>, or show fewer groups.",
  ],
  ["span must be a number.", "span must be a number."],
])("%j loses the cures that are lacked, and never its cause", (message, worded) => {
  expect(reword(message, marked)).toBe(worded);
});

test.each([
  'The data has no column "decimal". Did you mean "dateOrder"?',
  'Column "Set span. Raise n" holds text, such as "the option columns".',
  '"kind == "tooFar"" holds text. Use fewer groups, or give bins that are wider.',
  'Column "a \\" tooFar" is odd. Use a number such as year(timeZone).',
  "A term is missing here. (At character 9.)\n  ~ tooFar *\n           ^",
  "It belongs to a panel: write panel: [binPlot(), outline({ filter })].",
])("%j stays as it is", (message) => {
  expect(reword(message, marked)).toBe(message);
});

test("a column with an option's name keeps it, beside the option", async () => {
  const file = new Blob(["dateOrder,n\n01/02/2024,1\n"]);
  const { message } = await readTable(file).catch((error) => error);
  expect(reword(message, marked)).toMatch(/^Column "dateOrder" .* Set <dateOrder="dmy"> for/);
});
