import { expect, test } from "vitest";
import { layersOf, parseArguments } from "../../src/cli/arguments.js";
import { neededColumns } from "../../src/plot/spec/input.js";
import { FLAGS, flagName, helpText } from "../../src/cli/flags.js";
import { inFlagTerms } from "../../src/cli/terminal.js";
import { PANEL_OPTIONS } from "../../src/panels/registry.js";
import { SPEC_RULES } from "../../src/plot/spec/settings.js";

const parse = (line) => parseArguments(line.split(" "));

test("every option of a spec has a flag, but for rows, functions and gestures", () => {
  const rows = ["data", "matrix", "rowValues", "columnValues"];
  const others = ["panel", "coordConversion", "drag", "selection", "tooltip"];
  const flags = [...Object.keys(FLAGS.spec), ...rows, ...others];
  expect(flags.sort()).toEqual(Object.keys(SPEC_RULES).sort());
});

test("every option of a panel has a flag, but for functions", () => {
  const options = new Set(PANEL_OPTIONS.map(({ name }) => name));
  expect(new Set([...Object.keys(FLAGS.panel), "kernelFun", "smoothFun"])).toEqual(options);
});

test("the help lists every flag, within 100 columns", () => {
  const lines = helpText().split("\n");
  const listed = lines.map((line) => /^ {2}(?:-\w, )?(--[\w-]+)/.exec(line)?.[1]).filter(Boolean);
  expect(listed).toEqual(Object.values(FLAGS).flatMap(Object.keys).map(flagName));
  expect(lines.filter((line) => line.length > 100)).toEqual([]);
});

test.each([
  ["--xlim -5,5", { xlim: [-5, 5] }],
  ["--xlim 0, --ylim null,60", { xlim: [0, null], ylim: [null, 60] }],
  ["--xlim=2001-01-01,2001-02-01", { xlim: ["2001-01-01", "2001-02-01"] }],
  ["--scales.x.type log --scales.x.rot -45", { scales: { x: { type: "log", rot: -45 } } }],
  ["--scales.y.format ,.0f", { scales: { y: { format: ",.0f" } } }],
  ["--scales.z.continuous --grid", { scales: { z: { continuous: true } }, grid: true }],
  ["--no-contour --labels false --key=false", { contour: false, labels: false, key: false }],
  ["--contour.col white --contour", { contour: { col: "white" } }],
  ["--no-strip.show-names", { strip: { showNames: false } }],
  ["--main 2020 --xlab a,b --ylab [mm]", { main: "2020", xlab: "a,b", ylab: "[mm]" }],
  ["--col-regions white,rgb(0,0,90)", { colRegions: ["white", "rgb(0,0,90)"] }],
  ["--levels.my-col.a 01,2", { levels: { "my-col.a": ["01", "2"] } }],
  ['--levels {"a":["b"]}', { levels: { a: ["b"] } }],
  ["--by a --by b", { by: ["a", "b"] }],
  ["--filter a=-1..2.5", { filter: [{ column: "a", range: [-1, 2.5] }] }],
  ["--filter zip=00501,7,x", { filter: [{ column: "zip", in: ["00501", 7, "x"] }] }],
  ["--filter a>=1=true", { filter: [{ column: "a>=1", in: ["true"] }] }],
])("%s", (line, spec) => {
  expect(parse(line)).toEqual({ words: [], command: {}, panel: {}, reader: {}, spec });
});

test("flags may stand anywhere, and a switch takes no file", () => {
  expect(parse("--grid in.csv --too-far 0.1 - -o out.png --delimiter tab -- --odd.csv")).toEqual({
    words: ["in.csv", "-", "--odd.csv"],
    command: { output: "out.png" },
    panel: { tooFar: 0.1 },
    spec: { grid: true },
    reader: { delimiter: "\t" },
  });
});

test("__proto__ is a name like any other", () => {
  const { spec, reader } = parse("--types.__proto__ text --scales.__proto__.polluted 1");
  expect(Object.entries(reader.types)).toEqual([["__proto__", "text"]]);
  expect(Object.keys(spec.scales)).toEqual(["__proto__"]);
  expect({}.polluted).toBeUndefined();
});

test.each([
  ["--tooFar 1", "Did you mean --too-far?"],
  ["--too.far 1", "Did you mean --too-far?"],
  ["--no-contours", "Did you mean --no-contour?"],
  ["--scale.x.type log", "Did you mean --scales.x.type?"],
  ["--zzzzzzzzzz", "See trellis-gl --help."],
  ["--width", "--width needs a value"],
  ["--main -o out.png", "--main needs a value"],
  ["--no-width", "Unknown flag --no-width"],
  ["--grid=maybe", "true, false or nothing"],
  ["--at [1,", "starts as JSON"],
  ["--filter delay", "COLUMN=LOW..HIGH"],
  ["--scale 0", "above 0"],
  ["--port 70000", "from 0 to 65535"],
])("%s is refused", (line, message) => expect(() => parse(line)).toThrow(message));

test("a panel option goes to the layers that know it", () => {
  const own = { type: "kernelDensity", tooFar: 0.3 };
  expect(layersOf(["smooth", "scatter", own], { tooFar: 0.1 })).toEqual([
    { type: "surfaceSmooth", tooFar: 0.1 },
    { type: "scatter" },
    own,
  ]);
  expect(() => layersOf(["bin"], { tooFar: 0.1 })).toThrow("--panel density or smooth");
  expect(() => layersOf(["hexbin"], {})).toThrow('Did you mean "hex"?');
});

test("the needed columns are those of every term", () => {
  const spec = {
    formula: "log(a) + b ~ I(c / a) * `d e` | f",
    groups: "weight (kg)",
    filter: [{ column: "hour(g)", range: [0, 1] }],
    panel: [
      { type: "kernelDensity", weights: "h" },
      { type: "rule", x: "a category" },
    ],
  };
  expect(neededColumns(spec).sort()).toEqual(["a", "b", "c", "d e", "f", "g", "h", "weight (kg)"]);
  expect(neededColumns({ ...spec, groups: "price-usd" })).toBeUndefined();
});

test("the needed columns include those that only a selection or levels name", () => {
  const spec = { formula: "~ a * b | year(c)" };
  const selection = [{ column: "d", range: [0, 1] }];
  expect(neededColumns({ ...spec, selection })).toEqual(["a", "b", "c", "d"]);
  expect(neededColumns({ ...spec, levels: { "year(c)": [2002] } })).toEqual(["a", "b", "c"]);
  expect(neededColumns({ ...spec, levels: { season: ["wet"] } })).toBeUndefined();
  expect(neededColumns({ ...spec, "levels.season": ["wet"] })).toBeUndefined();
});

test.each([
  ["tooFar must be a number.", "--too-far must be a number."],
  ["scales.x.rot must be a number.", "--scales.x.rot must be a number."],
  ["decimal must be x.", "--decimal must be x."],
  ["Raise zlim, or set scales.z.outside.", "Raise --zlim, or set --scales.z.outside."],
  ['Set dateOrder: "dmy" for x.', "Set --date-order dmy for x."],
  ['Set decimal: "," or missing: ["NA"].', "Set --decimal ',' or --missing NA."],
  [`Set types: { "it's": "text" }.`, `Set --types '{"it'\\''s":"text"}'.`],
  [
    "Too big. Read fewer with the option columns, or query the file through trellis-gl/sql.",
    "Too big. Query the file through --engine duckdb.",
  ],
  ['Set types: { "a": "text" } or the option missing.', "Set --types.a text or --missing."],
  ["Set panelZcases: true or localWt: false.", "Set --panel-zcases or --no-local-wt."],
  ["Use binPlot() or surfaceSmooth.", "Use --panel bin or --panel smooth."],
  ['No column "tooFar", in the width.', 'No column "tooFar", in the width.'],
])("the message %j speaks of flags", (message, worded) => {
  expect(inFlagTerms(message)).toBe(worded);
});

test.each([
  [["--local-wt", "rows", "a.csv"], "rows"],
  [["--local-wt", "a.csv"], true],
  [["--local-wt", "false", "a.csv"], false],
  [["--no-local-wt", "a.csv"], false],
])("%j is a switch with a third setting", (argv, localWt) => {
  expect(parseArguments(argv)).toMatchObject({ words: ["a.csv"], panel: { localWt } });
});
