import { strToU8, unzipSync, zipSync } from "fflate";
import { columnInfo, readTable } from "trellis-gl/io";
import { describe, expect, it } from "vitest";
import { sheetChosen, sheetNames } from "../../src/io/xlsx/sheet-names.js";
import { workbook } from "./workbook.js";
import { failure, read, tableOf } from "./read.js";

const at = (clock) => new Date(`${clock}Z`);
const column = (name, ...cells) => [[name], ...cells.map((cell) => [cell])];
const SALES = [
  ["town", "sold"],
  ["Köln", 10],
  ["Bonn", 20.5],
];
const SALES_TABLE = { town: ["Köln", "Bonn"], sold: [10, 20.5] };

describe("formulas that no spreadsheet has worked out", () => {
  const sheetWith = (second) =>
    `<row r="1"><c r="A1"><v>1</v></c><c r="B1"><f>A1-1</f><v>0</v></c></row>` +
    `<row r="2"><c r="A2"><v>2</v></c>${second}</row>`;
  const readWith = (second, settings) =>
    read(workbook({ Data: sheetWith(second) }, settings), { header: false });

  it.each([
    '<c r="B2"><f>A2-1</f><v></v></c>',
    '<c r="B2"><f>A2-1</f><v /></c>',
    '<c r="B2" t="str"><f t="shared" si="0"/></c>',
  ])("are missing, with a warning: %s", async (cell) => {
    const { table, warnings } = await readWith(cell);
    expect(table.V2).toEqual([0, NaN]);
    expect(warnings).toEqual([
      { code: "unsaved-formulas", message: expect.stringMatching(/1 of .* B2.* save it/) },
    ]);
  });

  it("are not those that gave empty text", async () => {
    expect((await readWith('<c r="B2" t="str"><f>""</f><v></v></c>')).codes).toEqual([]);
  });

  it("are warned of where a writer has saved 0 for them all", async () => {
    const cell = (value) => `<c r="B2"><f>A2-1</f><v>${value}</v></c>`;
    expect((await readWith(cell(0), { calculates: true })).codes).toEqual(["unsaved-formulas"]);
    expect((await readWith(cell(1), { calculates: true })).codes).toEqual([]);
    expect((await readWith(cell(0))).codes).toEqual([]);
  });

  it("are each counted once in a long sheet", async () => {
    const rows = Array.from({ length: 6000 }, (_, i) => [Math.sin(i), { formula: `A${i}*2` }]);
    const { warnings } = await read(workbook({ Data: [["a", "b"], ...rows] }));
    expect(warnings[0].message).toMatch(/6,000 of .* B2/);
  });
});

describe("cells", () => {
  it("reads numbers, text, booleans, errors and the saved values of formulas", async () => {
    const rows = [
      ["n", "text", "yes", "sum", "zip"],
      [0.1 + 0.2, 'a "b"\t<c>\nd', true, { formula: "1+1", value: 2 }, "00501"],
      [1e-300, { error: "#REF!" }, false, { error: "#DIV/0!" }, "10001"],
      [null, { formula: "A1", value: "x" }, null, { error: "#SPILL!" }, null],
    ];
    expect(await read(workbook({ Data: rows }))).toMatchObject({
      codes: [],
      table: {
        n: [0.1 + 0.2, 1e-300, NaN],
        text: ['a "b"\t<c>\nd', null, "x"],
        yes: [true, false, null],
        sum: [2, NaN, NaN],
        zip: ["00501", "10001", null],
      },
    });
  });

  it.each([false, true])("reads dates and times, with date1904 %s", async (date1904) => {
    const rows = [
      ["day", "at", "clock", "took"],
      [at("2024-01-15T00:00"), at("2024-01-15T00:00"), { hours: 14.5 }, { hours: 36 }],
      [at("2024-07-15T00:00"), at("2024-07-15T08:20:07.25"), { hours: 0 }, { hours: 0.25 }],
    ];
    const file = workbook({ Data: rows }, { date1904 });
    const timeZone = "America/Denver";
    expect(await tableOf(file, { timeZone })).toEqual({
      day: { times: ["2024-01-15T00:00:00.000Z", "2024-07-15T00:00:00.000Z"] },
      at: { times: ["2024-01-15T07:00:00.000Z", "2024-07-15T14:20:07.250Z"] },
      clock: ["14:30:00", "00:00:00"],
      took: ["36:00:00", "00:15:00"],
    });
    expect(columnInfo((await readTable(file, { timeZone })).day).dateOnly).toBe(true);
  });

  it("keeps true numbers whatever the decimal mark of those stored as text", async () => {
    const file = workbook({
      Data: [
        ["a", "b"],
        [1.234, "0,5"],
        [2.345, "1.234,5"],
      ],
    });
    const table = { a: [1.234, 2.345], b: [0.5, 1234.5] };
    expect(await tableOf(file)).toEqual(table);
    expect(await tableOf(file, { decimal: "," })).toEqual(table);
  });

  it("reads inline text, and cells that state no address", async () => {
    const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
    const xml = `<row>${text("a")}${text("b")}</row><row><c><v>1</v></c>${text("x")}</row>`;
    expect(await tableOf(workbook({ Data: xml }))).toEqual({ a: [1], b: ["x"] });
  });
});

describe("around the table", () => {
  const total = ["Total", { formula: "SUM(C4:C5)", value: 30.5 }];
  const indented = [...SALES.slice(0, 2), [], SALES[2], total].map((row) => [null, ...row]);
  const report = [["Sales,\nby town"], [], ...indented, [], ["Source: the till"]];

  it("leaves out a title, a margin, empty rows, a total and a note", async () => {
    const { table, codes } = await read(workbook({ Report: report }));
    expect(table).toEqual(SALES_TABLE);
    expect(codes).toEqual(["skipped-lines", "skipped-lines", "skipped-lines"]);
  });

  it("takes header for a row's number in the sheet", async () => {
    expect(await tableOf(workbook({ Report: report }), { header: 3 })).toEqual(SALES_TABLE);
  });

  it("keeps a last row that has only its first cell", async () => {
    expect(await read(workbook({ Data: [...SALES, ["Bad Ems"]] }))).toMatchObject({
      codes: [],
      table: { town: ["Köln", "Bonn", "Bad Ems"], sold: [10, 20.5, NaN] },
    });
  });
});

describe("sheets", () => {
  const cover = [["Yearly report"], [], ["Author", "Ann"], ["Made", at("2024-01-15T00:00")]];
  const sheets = { Old: column("o", 1, 2), Cover: cover, Blank: [], 'Sales "24"': SALES };
  const file = workbook({ ...sheets, " 2025": column("x", 3, 4) }, { hidden: ["Old"] });

  it("reads the first in view with a table, and says which", async () => {
    const { table, warnings, codes } = await read(file);
    expect(table).toEqual(SALES_TABLE);
    expect(codes).toEqual(["other-sheets"]);
    expect(sheetChosen(warnings)).toBe('Sales "24"');
    expect(await sheetNames(new Blob([file]))).toEqual(["Cover", "Blank", 'Sales "24"', " 2025"]);
    expect(await sheetNames(new Blob(["a,b\n1,2\n"]))).toEqual([]);
  });

  it.each([
    ["old", "o"],
    [1, "o"],
    ["5", "x"],
    ["2025", "x"],
    [2025, "x"],
  ])("reads sheet %j with no warning", async (sheet, name) => {
    const { table, codes } = await read(file, { sheet });
    expect([Object.keys(table), codes]).toEqual([[name], []]);
  });

  it.each([
    [{ sheet: "Sails" }, "bad-option", /no sheet "Sails", only "Old", "Cover", "Blank"/],
    [{ sheet: 6 }, "bad-option", /no sheet 6, only "Old"/],
    [{ sheet: 0 }, "bad-option", /sheet/],
    [{ sheet: "Blank" }, "bad-file", /Sheet "Blank" is empty/],
    [{ columns: ["x"] }, "unknown-column", /no column "x".*Sheet "Sales.*option sheet/],
  ])("refuses %j", async (options, code, message) => {
    const error = await failure(read(file, options));
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  });
});

describe("refusals", () => {
  const zip = (...names) => zipSync(Object.fromEntries(names.map((n) => [n, strToU8("a,b")])));
  const far = (address) => `<c r="${address}"><v>1</v></c>`;
  const rowsOf = (count, cell) =>
    Array.from({ length: count }, (_, i) => `<row>${cell(i + 1)}</row>`).join("");
  const padded = (count) =>
    workbook({ Data: SALES }, { parts: { "xl/styles.xml": `<s>${" ".repeat(count)}</s>` } });

  /** Has the archive's list state another size for the styles. */
  function withStatedSize(file, size) {
    file.writeUInt32LE(size, file.lastIndexOf("xl/styles.xml") - 22);
    return file;
  }

  /** Stores the parts unpacked, and then changes a number in the sheet. */
  function withChangedDigit() {
    const file = Buffer.from(zipSync(unzipSync(workbook({ Data: SALES })), { level: 0 }));
    file[file.indexOf("20.5")]++;
    return file;
  }

  it.each([
    ["a changed digit", withChangedDigit, "bad-file", /checksum/],
    [".ods", () => zip("mimetype", "content.xml"), "bad-file", /OpenDocument.*Save it as \.xlsx/],
    ["a zipped CSV", () => zip("a.csv"), "bad-file", /ZIP archive.*Unpack/],
    [".xls", () => Buffer.from("d0cf11e0a1b11ae1", "hex"), "bad-file", /\.xls\).*password/],
    ["a cut file", () => workbook({ Data: SALES }).subarray(0, 900), "bad-file", /cut off/],
    ["no cells", () => workbook({ Data: [] }), "bad-file", /empty/],
    ["a bomb", () => padded(2 ** 25), "limit-exceeded", /expands over 100 times/],
    ["a size stated too small", () => withStatedSize(padded(1e5), 99), "bad-file", /damaged/],
    ["a size stated as 0", () => withStatedSize(padded(1e5), 0), "bad-file", /state its size/],
    [
      "a row past the last",
      () => workbook({ Data: `<row r="4000000000">${far("A1")}</row>` }),
      "limit-exceeded",
      /rows of a sheet/,
    ],
    [
      "one far cell beside many rows",
      () =>
        workbook({
          Data: rowsOf(3000, (row) => far(`A${row}`) + far(row === 9 ? "XFD9" : `B${row}`)),
        }),
      "limit-exceeded",
      /far from the table/,
    ],
  ])("refuses %s", async (_, make, code, message) => {
    const error = await failure(read(make()));
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  });
});
