/** One small table, written in the ways that people and programs write tables. */
import { gzipSync } from "node:zlib";
import { tableFromArrays, tableToIPC } from "apache-arrow";

const HOUR = 3_600_000;
const NAMES = ["place", "when", "depth", "z", "wet"];

/** There are enough rows for types to be decided before the end, and the days pass 12 only late. */
export const ROWS = Array.from({ length: 330 }, (_, i) => ({
  place: ["'Tis", "Zürich", "the boys'", 'a "b", c'][i % 4],
  when: new Date(Date.UTC(2024, 1, 1) + i * HOUR),
  depth: i === 7 ? null : 1000 + ((i * 37) % 101) * 12.25,
  z: (i % 9) - 2,
  wet: i % 3 === 0,
}));
export const FORMULA = "z ~ when * depth | place + wet";

const iso = (date) => date.toISOString().slice(0, 19);
const parts = (date) => iso(date).split(/[-T]/);
const dayFirst = (mark) => (date) => {
  const [year, month, day, clock] = parts(date);
  return `${[day, month, year].join(mark)} ${clock}`;
};
const monthFirst = (date) => dayFirst("/")(date).replace(/(\d+)\/(\d+)/, "$2/$1");
const inChicago = (date) => `${iso(new Date(date - 6 * HOUR)).replace("T", " ")} CST`;
const localised = (locale) => (number) => number.toLocaleString(locale);

export function csv(style = {}, rows = ROWS) {
  const { delimiter = ",", end = "\n", time = iso, number = String, missing = "" } = style;
  const { quotesAll, pad = "", truth = String, names = NAMES } = style;
  function cell(value) {
    if (value === null) return missing;
    if (value instanceof Date) return time(value);
    if (typeof value === "boolean") return truth(value);
    return typeof value === "number" ? number(value) : value;
  }
  function quote(text) {
    const needsQuotes = quotesAll || text.includes('"') || text.includes(delimiter);
    return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
  }
  const lines = [names, ...rows.map((row) => names.map((name) => cell(row[name])))];
  return lines.map((cells) => cells.map(quote).join(delimiter + pad) + end).join("");
}

const withUnits = (text) => text.replace("\n", "\n,(UTC),(m),(kg),\n");
const total = `Total,,,${ROWS.reduce((sum, { z }) => sum + z, 0)},\n`;
const columns = Object.fromEntries(NAMES.map((name) => [name, ROWS.map((row) => row[name])]));
const jsonLines = (rows) => rows.map((row) => JSON.stringify(row)).join("\n");
const epochSeconds = (date) => String(date / 1000);

/** Each is a name, the file's content, and the flags that it needs. */
export const SPELLINGS = [
  ["CRLF and a byte-order mark", `\ufeff${csv({ end: "\r\n" })}`],
  ["CR alone", csv({ end: "\r" })],
  ["tabs", csv({ delimiter: "\t" })],
  ["bars, with padding", csv({ delimiter: "|", pad: "  " })],
  ["spaces", csv({ delimiter: " ", quotesAll: true })],
  ["a declared delimiter", `sep=;\n${csv({ delimiter: ";" })}`],
  ["German", csv({ delimiter: ";", number: localised("de"), time: dayFirst(".") })],
  ["French", csv({ delimiter: ";", number: localised("fr"), time: dayFirst("/") })],
  ["American", csv({ number: localised("en"), time: monthFirst })],
  ["dollars", csv({ number: (n) => (n < 0 ? `($${-n})` : `$${n}`) })],
  ["exponents", csv({ number: (n) => n.toExponential() })],
  ["e-mail dates", csv({ time: (date) => date.toUTCString() })],
  ["a zone's name", csv({ time: inChicago })],
  ["epoch seconds", csv({ time: epochSeconds }), "--types.when", "time"],
  ["yes and no", csv({ truth: (is) => (is ? "yes" : "no") }), "--types.wet", "boolean"],
  ["a word for no value", csv({ missing: "#N/A" })],
  ["a number for no value", csv({ missing: "-999" }), "--missing", "-999"],
  ["stray text", csv({ missing: "see note" })],
  ["a title, units and a note", `Survey of 2024\n\n${withUnits(csv())}\nSource: the survey\n`],
  ["comments", `# made by a logger\n# version 2\n${csv()}`],
  ["a total", csv() + total],
  ["blank rows and a last delimiter", csv({ end: ",\n,,,,,\n" })],
  ["UTF-16", Buffer.from(`\ufeff${csv({ delimiter: "\t" })}`, "utf16le")],
  ["Windows-1252", Buffer.from(csv(), "latin1")],
  ["decomposed accents", csv().normalize("NFD")],
  ["gzip", gzipSync(csv())],
  ["JSON rows", JSON.stringify(ROWS, null, 2)],
  ["JSON Lines, with keys left out", jsonLines(ROWS).replace('"depth":null,', "")],
  ["JSON columns", JSON.stringify(columns)],
  ["JSON in an envelope", JSON.stringify({ count: ROWS.length, items: ROWS })],
  ["JSON with slashed dates", jsonLines(ROWS.map((r) => ({ ...r, when: monthFirst(r.when) })))],
  ["Arrow", tableToIPC(tableFromArrays(columns))],
];

/** The table in three files, each in a dialect of its own. Only the last tells days from months. */
export function inThreeFiles() {
  const time = dayFirst("/");
  const middle = ROWS.slice(100, 200);
  const subtotal = `Total;;;${middle.reduce((sum, { z }) => sum + z, 0)};\n`;
  return [
    csv({ time }, ROWS.slice(0, 100)),
    csv({ time, delimiter: ";" }, middle) + subtotal,
    gzipSync(csv({ time, names: NAMES.toReversed() }, ROWS.slice(200))),
  ];
}
