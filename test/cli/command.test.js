import { chmod, lstat, readFile, readdir, stat, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { csvParse } from "d3-dsv";
import { PNG } from "pngjs";
import { binPlot, compute, histogram, surfaceSmooth, toSVG, trend } from "trellis-gl";
import { readTable } from "trellis-gl/io";
import { expect, test } from "vitest";
import { readJson } from "../../scripts/project.js";
import { Terminal } from "../../src/cli/terminal.js";
import { toCSV } from "../../src/data/csv-text.js";
import { buildCommand } from "./build-command.js";

const { trellis, cwd } = await buildCommand();
const read = (name, encoding = "utf8") => readFile(join(cwd, name), encoding);
const write = (name, content) => writeFile(join(cwd, name), content);
const data = await readTable(join(cwd, "meuse.csv"));

const QUIET = { code: 0, stdout: "", stderr: "" };
const BINS = ["zinc ~ x * y", "--panel", "bin", "--breaks", "4"];
const binned = await compute({ formula: BINS[0], data, panel: binPlot({ breaks: 4 }) });

test("--help and --version", async () => {
  expect(await trellis(["--help"])).toEqual({
    ...QUIET,
    stdout: expect.stringMatching(/Examples:/),
  });
  expect((await trellis(["--version"])).stdout).toBe(`${readJson("package.json").version}\n`);
});

test("the SVG is that of toSVG", async () => {
  const flags =
    "--panel smooth --transform log --breaks 30 --no-contour --scales.x.rot 45 -o a.svg";
  expect(await trellis(["meuse.csv", "copper ~ x * y", ...flags.split(" ")])).toEqual(QUIET);
  const panel = surfaceSmooth({ transform: "log", breaks: 30 });
  const spec = { formula: "copper ~ x * y", data, panel, contour: false, "scales.x.rot": 45 };
  expect(await read("a.svg")).toBe(await toSVG(spec));
});

test("--readable names the columns of a CSV, and is refused for a picture", async () => {
  const readable = ["meuse.csv", ...BINS, "--readable", "-o"];
  expect(await trellis([...readable, "readable.csv"])).toEqual(QUIET);
  const rows = csvParse(await read("readable.csv"));
  expect(rows.map((row) => Number(row["Mean zinc"]))).toEqual(binned.toRows().map(({ z }) => z));
  const refused = await trellis([...readable, "readable.svg"]);
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining("only for CSV")]);
});

test("the CSV holds the numbers of compute, from a file or from a pipe", async () => {
  expect(await trellis(["meuse.csv", ...BINS, "-o", "file.csv"])).toEqual(QUIET);
  const input = gzipSync(await read("meuse.csv"));
  expect(await trellis(["-", ...BINS, "-o", "dash.csv"], { input })).toEqual(QUIET);
  expect(await trellis([...BINS, "-o", "bare.csv"], { input })).toEqual(QUIET);
  for (const name of ["file.csv", "dash.csv", "bare.csv"]) {
    expect(await read(name)).toBe(toCSV(binned.toRows()));
  }
});

test("one coordinate gives a histogram, whose flags need no --panel", async () => {
  const flags = ["meuse.csv", "~ zinc | ffreq", "--step", "200", "--horizontal", "-o"];
  const spec = { formula: flags[1], data, panel: histogram({ step: 200, horizontal: true }) };
  for (const name of ["bars.csv", "bars.svg"])
    expect(await trellis([...flags, name])).toEqual(QUIET);
  expect(await read("bars.csv")).toBe(toCSV((await compute(spec)).toRows()));
  expect(await read("bars.svg")).toBe(await toSVG(spec));
});

test("the CSV of a scatter and a trend holds the trend", async () => {
  const flags = "--panel scatter,trend --method loess --span 0.5 --n 5 -o trend.csv".split(" ");
  expect(await trellis(["meuse.csv", "~ x * zinc", ...flags])).toEqual(QUIET);
  const panel = [{ type: "scatter" }, trend({ method: "loess", span: 0.5, n: 5 })];
  const rows = (await compute({ formula: "~ x * zinc", data, panel })).toRows();
  expect(rows).toHaveLength(5);
  expect(await read("trend.csv")).toBe(toCSV(rows));
});

test("an outline is given as JSON, and may test a column that is not plotted", async () => {
  const filter = [
    { column: "x", range: [179_000, 180_000] },
    { column: "lead", range: [0, 100] },
  ];
  const outline = { type: "outline", filter, label: "percent" };
  const flags = [...BINS, "--panel", JSON.stringify(outline), "-o", "gate.svg"];
  expect(await trellis(["meuse.csv", ...flags])).toEqual(QUIET);
  const panel = [binPlot({ breaks: 4 }), outline];
  expect(await read("gate.svg")).toBe(await toSVG({ formula: BINS[0], data, panel }));
  expect(await read("gate.svg")).toMatch(/>\d+\.\d%</);
});

test("the PNG has the size asked for, and its text is drawn", async () => {
  async function inkOfTitle(title) {
    const flags = ["--width", "300", "--height", "200", "--scale", "2", "--main", title];
    expect(await trellis(["meuse.csv", ...BINS, ...flags, "-o", "a.png"])).toEqual(QUIET);
    const { width, height, data: pixels } = PNG.sync.read(await read("a.png", null));
    expect([width, height]).toEqual([600, 400]);
    return pixels.subarray(0, 4 * width * 50).filter((byte, i) => i % 4 === 0 && byte < 128).length;
  }
  const [one, four] = [await inkOfTitle("Ж"), await inkOfTitle("ЖЖЖЖ")];
  expect(one).toBeGreaterThan(50);
  expect(four / one).toBeCloseTo(4, 0);
});

test("letters that the font lacks are warned of", async () => {
  const { stderr } = await trellis(["meuse.csv", ...BINS, "--main", "亜鉛", "-o", "a.png"]);
  expect(stderr).toContain('lacks "亜"');
});

test("a level that looks like a formula stays text", async () => {
  const input = "x,y,g\n1,1,=1+1\n2,-2,=1+1\n";
  await trellis(["-", "y ~ x * y | g", "--panel", "bin", "-o", "text.csv"], { input });
  const rows = csvParse(await read("text.csv"));
  expect(rows.map(({ g, z }) => [g, z])).toEqual([
    ["'=1+1", "-2"],
    ["'=1+1", "1"],
  ]);
});

test("only the needed columns are read, and an ambiguous one names its flag", async () => {
  await write("dates.csv", "x,y,day\n1,2,01/02/2024\n3,4,03/02/2024\n");
  expect(await trellis(["dates.csv", "~ x * y", "-o", "d.svg"])).toEqual(QUIET);
  const args = ["dates.csv", "~ day * y", "-o", "d.csv"];
  expect(await trellis(args)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--date-order"),
  });
  expect(await trellis([...args, "--date-order", "dmy"])).toEqual(QUIET);
  // The first bin runs from 1 February to the next row's day.
  expect(Number(csvParse(await read("d.csv"))[0].x)).toBe(Date.UTC(2024, 1, 2));
});

test.each(["svg", "csv"])("warnings go to standard error, for %s", async (format) => {
  const { code, stdout, stderr } = await trellis(["meuse.csv", "~ om * zinc", "-o", `w.${format}`]);
  expect([code, stdout]).toEqual([0, ""]);
  expect(stderr).toMatch(/^trellis-gl: warning: .*\b2\b.*\n$/);
});

test.each([
  [2, "Name a file", []],
  [2, "Did you mean --too-far?", ["meuse.csv", "~ x * y", "--toofar", "1"]],
  [2, "--cuts must be", ["absent.csv", "~ x * y", "--cuts", "many"]],
  [2, 'no "~"', ["meuse.csv", "x * y"]],
  [2, "--output needs a formula", ["meuse.csv"]],
  [2, "given twice", ["meuse.csv", "~ x * y", "--x", "zinc"]],
  [1, 'Did you mean "zinc"?', ["meuse.csv", "zink ~ x * y"]],
  [1, "no such file", ["absent.csv", "~ x * y"]],
  [1, "empty", ["-", "~ x * y"]],
  [1, "--panel bin", ["meuse.csv", "zinc ~ x * y", "--panel", "level"]],
  [1, "Lower --scale", ["meuse.csv", "~ x * y", "--scale", "1000"]],
])("exit code %i, one line with %j, and the output as it was", async (code, message, args) => {
  await write("kept.png", "precious");
  const run = await trellis([...args, "-o", "kept.png"]);
  expect(run).toEqual({ code, stdout: "", stderr: expect.stringMatching(/^trellis-gl: .*\n$/) });
  expect(run.stderr).toContain(message);
  expect(await read("kept.png")).toBe("precious");
});

test.each([
  ["out.pdf", ".png, .svg or .csv"],
  ["absent/out.png", "no such file or folder"],
])("the output %s is refused", async (output, message) => {
  const { code, stderr } = await trellis(["meuse.csv", ...BINS, "-o", output]);
  expect(code).not.toBe(0);
  expect(stderr).toContain(message);
});

test("replacing an output keeps its link and its mode, and leaves nothing else", async () => {
  await write("private.csv", "old");
  await chmod(join(cwd, "private.csv"), 0o600);
  await symlink("private.csv", join(cwd, "link.csv"));
  const before = await readdir(cwd);
  expect(await trellis(["meuse.csv", ...BINS, "-o", "link.csv"])).toEqual(QUIET);
  expect(await read("private.csv")).toBe(toCSV(binned.toRows()));
  expect((await lstat(join(cwd, "link.csv"))).isSymbolicLink()).toBe(true);
  expect((await stat(join(cwd, "private.csv"))).mode & 0o777).toBe(0o600);
  expect(await readdir(cwd)).toEqual(before);
});

test("on a terminal, progress is shown and then cleared; a file's text cannot steer it", () => {
  const written = [];
  const terminal = new Terminal({ isTTY: true, columns: 80, write: (text) => written.push(text) });
  terminal.progress("Reading", 0.5);
  terminal.warn("two\nlines \x1b[2J");
  expect(written).toEqual([
    expect.stringMatching(/Reading █+░+ 50%$/),
    "\r\x1b[K",
    "trellis-gl: warning: two lines [2J\n",
  ]);
});

test("a figure for print: lengths, runs, a resolution, and a font if the machine has it", async () => {
  const flags = ["meuse.csv", ...BINS, "--width", "85mm", "--height", "60mm", "--font-size", "7pt"];
  const xlab = ["NO", { sub: "x" }];
  expect(await trellis([...flags, "--xlab", JSON.stringify(xlab), "-o", "print.svg"])).toEqual(
    QUIET,
  );
  const spec = { formula: BINS[0], data, panel: binPlot({ breaks: 4 }), xlab };
  const size = { width: "85mm", height: "60mm", fontSize: "7pt" };
  expect(await read("print.svg")).toBe(await toSVG({ ...spec, ...size }));

  const font = ["--font-family", "No Such Font, sans-serif"];
  const { code, stderr } = await trellis([...flags, ...font, "--dpi", "300", "-o", "print.png"]);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/no font "No Such Font".* in Arimo/)]);
  const file = await read("print.png", null);
  expect(PNG.sync.read(file)).toMatchObject({ width: 1004, height: 709 });
  // The chunk for 11,811 pixels a metre, with its checksum.
  expect(file.toString("hex")).toContain("000000097048597300002e2300002e230178a53f76");

  const both = await trellis([...flags, "--dpi", "300", "--scale", "2", "-o", "print.png"]);
  expect(both.stderr).toMatch(/Give only one/);
});
