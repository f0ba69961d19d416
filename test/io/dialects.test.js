import { gzipSync } from "node:zlib";
import { readTable } from "trellis-gl/io";
import { describe, expect, test } from "vitest";
import { failure, lines, plain, read, streamOf, tableOf } from "./read.js";

const CLEAN = "town,zip,cost\nZürich €,00501,1234.5\nOslo,10001,-2.25\nRome,02134,\n";
const TABLE = {
  town: ["Zürich €", "Oslo", "Rome"],
  zip: ["00501", "10001", "02134"],
  cost: [1234.5, -2.25, NaN],
};
const [HEADER, ...ROWS] = CLEAN.trim().split("\n");
const BODY = ROWS.join("\n") + "\n";
const EUROPEAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const utf16 = (text) => Buffer.from(text, "utf16le");
const numbered = (from) => ROWS.map((row, i) => `"${i + from}",${row}\n`).join("");

const QUIET = {
  "a clean file": CLEAN,
  "decimal commas": EUROPEAN,
  "thousands points": EUROPEAN.replace("1234", "1.234"),
  "thousands spaces": EUROPEAN.replace("1234", "1\u202f234"),
  "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
  "thousands apostrophes": CLEAN.replace("1234", "1'234"),
  tabs: CLEAN.replaceAll(",", "\t"),
  bars: CLEAN.replaceAll(",", "|"),
  "R's write.table": `"town" "zip" "cost"\n"1" "Zürich €" "00501" 1234.5\n"2" "Oslo" "10001" -2.25\n"3" "Rome" "02134" NA\n`,
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": utf16(`\ufeff${CLEAN}`),
  "big-endian UTF-16": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16 without a mark": utf16(CLEAN),
  "separate accents": CLEAN.normalize("NFD"),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "no last line end": CLEAN.trim(),
  "a DOS end mark": `${CLEAN}\x1a`,
  "a sep= line": `sep=;\r\n${EUROPEAN}`,
  "empty rows": `\n${HEADER}\n\n${ROWS.join("\n  \n")}\n,,\n\n`,
  padding: CLEAN.replaceAll(",", " , "),
  "quotes everywhere": CLEAN.replace(/[^,\n]+/g, '"$&"'),
  "a trailing delimiter": CLEAN.replaceAll("\n", ",\n"),
  "a trailing delimiter on the rows only": `${HEADER}\n${BODY.replaceAll("\n", ",\n")}`,
  "R's row names": `"",${HEADER}\n${numbered(1)}`,
  "R's row names without a name": `${HEADER}\n${numbered(1)}`,
  "pandas' index": `,${HEADER}\n${numbered(0)}`,
  "a Unicode minus": CLEAN.replace("-", "\u2212"),
  "a loss in brackets": CLEAN.replace("-2.25", "(2.25)"),
  ...Object.fromEntries(
    ["NA", "n/a", "NaN", "null", "#DIV/0!", "-", "."].map((word) => [
      `${word} for no value`,
      CLEAN.replace("02134,", `02134,${word}`),
    ]),
  ),
  gzip: gzipSync(CLEAN),
  "gzipped UTF-16": gzipSync(utf16(`\ufeff${EUROPEAN}`)),
};

const WARNED = {
  "Windows-1252": [Buffer.from(CLEAN.replace("€", "\x80"), "latin1"), "encoding"],
  "a title": [`Costs, by town\n\n${CLEAN}`],
  "a title from a spreadsheet": [`Costs,,\n,,\n${CLEAN}`],
  "details of the export": [`Exported by,Ann\nRows,3\n\n${CLEAN}`],
  comments: [`# made in 2024\n# by a, b, c\n${CLEAN}`],
  "group names": [`Place,Place,Money\n${CLEAN}`],
  units: [`${HEADER}\n,,(EUR)\n${BODY}`],
  "dashes for units": [`${HEADER}\n-,-,-\n${BODY}`],
  totals: [`${CLEAN}Total,,1232.25\n`],
  "totals beside an empty cell": [`${CLEAN},Total,1232.25\n`],
  "a note below": [`${CLEAN}\nSource: our own survey`],
  "a short last row": [CLEAN.replace("02134,", "02134"), "short-rows"],
};

describe("a file as people save it gives the clean table", () => {
  test.each(Object.entries(QUIET))("%s", async (_, content) => {
    expect(await read(content)).toMatchObject({ table: TABLE, warnings: [] });
    expect(plain(await readTable(streamOf(content, 1)))).toEqual(TABLE);
  });

  test.each(Object.entries(WARNED))(
    "%s, with a warning",
    async (_, [content, code = "skipped-lines"]) => {
      const { table, codes } = await read(content);
      expect(table).toEqual(TABLE);
      expect(codes).toEqual([code]);
    },
  );
});

describe("quotes", () => {
  test("hold delimiters, line ends and quotes", async () => {
    const table = await tableOf('a,b\n"x, ""y""\r\nz",1\n"Big" Joe,2\n5" nail,3\n');
    expect(table).toEqual({ a: ['x, "y"\r\nz', '"Big" Joe', '5" nail'], b: [1, 2, 3] });
  });

  test("do not upset the count of lines", async () => {
    const { message } = await failure(read('a,b\r\n"x\r\ny",1\r\n\r\nz,2\r\nw,3,4\r\nv,5\r\n'));
    expect(message).toMatch(/^Line 6 has 3 fields/);
  });
});

describe("one column", () => {
  test.each([
    ["x\n1,5\n2,25\n", { x: [1.5, 2.25] }],
    ["name\nAnn Lee\nLee, Bo\nCy\n", { name: ["Ann Lee", "Lee, Bo", "Cy"] }],
    ['x\n1\n""\n3\n', { x: [1, NaN, 3] }],
    ["start day\n5 May 2024\n", { "start day": { times: ["2024-05-05T00:00:00.000Z"] } }],
  ])("%j", async (content, table) => expect(await tableOf(content)).toEqual(table));
});

describe("names", () => {
  test("are made distinct", async () => {
    const { table, codes } = await read("x, x ,x_2,,x\n1,2,3,4,5\n");
    expect(table).toEqual({ x: [1], x_3: [2], x_2: [3], V4: [4], x_4: [5] });
    expect(codes).toEqual(["repeated-name"]);
  });

  test("that mean something to JavaScript or HTML stay names", async () => {
    const names = ["__proto__", "constructor", "then", "<script>", "=1+1"];
    const table = await readTable(Buffer.from(`${names}\n1,2,3,4,5\n`), { types: {} });
    expect(Object.keys(table)).toEqual(names);
    expect(names.map((name) => table[name][0])).toEqual([1, 2, 3, 4, 5]);
    expect(Object.getPrototypeOf(table)).toBe(Object.prototype);
  });

  test("of rows are kept when they say something", async () => {
    expect(await tableOf('"","mpg"\n"Fiat",32\n"Volvo",21\n')).toEqual({
      row: ["Fiat", "Volvo"],
      mpg: [32, 21],
    });
  });

  test("that are one short are pointed out, unless R wrote them", async () => {
    expect((await read("a,b\n7,1,2\n9,3,4\n")).codes).toEqual(["doubtful-header"]);
  });

  test("over text are told from a title", async () => {
    expect(await tableOf("Staff, 2nd floor\n\na,b,c\nx,y,z\n")).toEqual({
      a: ["x"],
      b: ["y"],
      c: ["z"],
    });
  });

  test("may be absent, or be years", async () => {
    expect(await read("5,3\n1,2\n")).toMatchObject({
      table: { V1: [5, 1], V2: [3, 2] },
      codes: ["no-header"],
    });
    expect(await tableOf("5,3\n1,2\n", { header: true })).toEqual({ 5: [1], 3: [2] });
    expect(await read("land,2019,2020\nPeru,1,2\n")).toMatchObject({
      table: { 2019: [1] },
      codes: [],
    });
    expect((await read("Peru,7,3\nChad,1,2\n")).codes).toEqual(["doubtful-header"]);
    expect(await tableOf("Peru,7\nChad,1\n", { header: false })).toEqual({
      V1: ["Peru", "Chad"],
      V2: [7, 1],
    });
  });

  test("may be pointed at", async () => {
    expect(await tableOf("p,q\nr,s\na,b\nx,y\n", { header: 3 })).toEqual({ a: ["x"], b: ["y"] });
  });

  test("alone give empty columns", async () => {
    expect(await tableOf("a,b\n")).toEqual({ a: [], b: [] });
  });
});

test("a row called Total stays unless it is the last and adds up", async () => {
  expect((await tableOf("firm,n\nBP,1\nTotal,1\nEni,2\n")).firm).toEqual(["BP", "Total", "Eni"]);
  expect(await read("firm,n\nBP,1\nEni,2\nTotal,9\n")).toMatchObject({
    table: { n: [1, 2, 9] },
    codes: ["doubtful-total"],
  });
});

test("a padded note does not hide the total above it, and is a row where data follows", async () => {
  const noted = "firm,n\nBP,1\nEni,2\nTotal,3\n,\nSource: the till,\n";
  expect(await read(noted)).toMatchObject({
    table: { n: [1, 2] },
    codes: ["skipped-lines", "skipped-lines"],
  });
  expect(await read(`${noted}Shell,4\n`)).toMatchObject({
    table: { n: [1, 2, 3, NaN, 4] },
    codes: [],
  });
});

test("the first byte that is not UTF-8 may come late", async () => {
  const content = Buffer.from(`a,b\n${lines(50_000, (i) => `x,${i}`)}caf\xe9,1\n`, "latin1");
  const { table, warnings } = await read(content);
  expect(table.a.at(-1)).toBe("café");
  expect(warnings[0].message).toMatch(/Line 50002 .* option encoding/);
});

test("the delimiter and the encoding may be given", async () => {
  const content = Buffer.from("a~b\n\xe4\xe0~1\n", "latin1");
  expect(await tableOf(content, { delimiter: "~", encoding: "windows-1251" })).toEqual({
    a: ["да"],
    b: [1],
  });
});

test.each([
  ["nothing", "", /empty/],
  ["an open quote", 'a,b\n1,2\n3,"four', /quote on line 3 is never closed/],
  ["decimal commas without quotes", "x,y\n1,5,2,5\n3,5,4,5\n", /Line 2 has 4 fields/],
  ["half a row", "a,b,c\n1,2,3\n4,5", /cut off: line 3 has 2 of 3/],
  [
    "half a gzip file",
    gzipSync(lines(5000, (i) => `${i},1`)).subarray(0, 4000),
    /gzip file is cut off/,
  ],
  ["half a UTF-16 character", utf16("\ufeffa,b\n1,2\n").subarray(0, -1), /cut off/],
  ["a web page", "<!DOCTYPE html>\n<html>", /web page/],
  ["noise", Uint8Array.from({ length: 999 }, (_, i) => (i * 37 + 5) % 251), /binary/],
])("%s is refused", async (_, content, message) => {
  expect(await failure(read(content))).toMatchObject({
    code: "bad-file",
    message: expect.stringMatching(message),
  });
});
