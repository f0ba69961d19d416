import { readFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import { typedFormula } from "../../demo/explorer/controls/formula.js";
import { firstFigure } from "../../demo/explorer/first-figure.js";
import { inPageWords } from "../../demo/explorer/messages.js";
import { SAMPLES } from "../../demo/explorer/samples.js";
import { PANELS } from "../../demo/explorer/saved.js";
import { isFault } from "../../demo/explorer/typed.js";
import { choose, controlsOn, inputsOf, outcomeOf, resultOf, svgOf } from "./choices.js";
import { csvOf, datasetOf } from "./support.js";
import { AWKWARD } from "./tables.js";

/** A name that only a program uses, such as tooFar, xlim or scales.z. */
const API_WORD = /\b([a-z]+[A-Z]\w*|[xyz]l(im|ab)|scales\.\w|coords|normalize)\b/;
const withoutQuoted = (text) => text.replace(/".*?"/g, "");

/** The large samples are stood in for by a few of their rows. */
async function sampleDataset(sample) {
  let bytes = await readFile(new URL(sample.url.replace("3m.parquet", "2k.json")));
  if (sample.id === "zipcodes") {
    bytes = String(bytes)
      .split("\n")
      .filter((_, i) => i % 100 === 0)
      .join("\n");
  }
  return datasetOf(bytes, { sample });
}

const openings = {};
for (const [name, text] of Object.entries(AWKWARD)) {
  const dataset = await datasetOf(text);
  openings[name] = { dataset, figure: firstFigure(dataset) };
}
for (const sample of SAMPLES) {
  const [figure] = Object.values(sample.presets);
  openings[sample.id] = { dataset: await sampleDataset(sample), figure };
}

const from = (name, ...choices) =>
  choose(openings[name].figure, openings[name].dataset, ...choices);

/** A smooth takes a hundred times as long at its default resolution, and fails no sooner. */
function coarse(figure) {
  const { panel } = figure.spec;
  if (panel.type !== "surfaceSmooth") return figure;
  return { ...figure, spec: { ...figure.spec, panel: { ...panel, breaks: 8 } } };
}

/** The outcome must be a sentence for the field, or a figure that draws. */
async function check(outcome, dataset, draw = resultOf) {
  if (isFault(outcome)) return expect(outcome.fault).toMatch(/^\S.*\.$/);
  const { warnings = [] } = await draw(coarse(outcome), dataset).catch((error) => {
    throw new Error(`${error.message}\n${JSON.stringify(outcome)}`, { cause: error });
  });
  for (const warning of warnings) {
    expect(withoutQuoted(inPageWords(warning))).not.toMatch(API_WORD);
    expect(["no-z", "z-ignored", "doubtful-period"]).not.toContain(warning.code);
  }
}

describe("no choice leads to an error", () => {
  test.each(Object.keys(openings))("any panel or system of %s", async (name) => {
    const { figure, dataset } = openings[name];
    await check(figure, dataset, svgOf);
    for (const type of Object.keys(PANELS)) await check(from(name, ["panel", type]), dataset);
    for (const system of ["map", "polar", "ternary"]) {
      await check(from(name, ["coords", system]), dataset);
    }
  });

  test("any input of any control, on the first figure that shows it", async () => {
    const figures = [
      ["winds", ["z", "ws"], ["panel", "binPlot"], ["paper", "85mm"]],
      ["winds", ["coords", "polar"], ["panel", "sectors"]],
      ["winds", ["coords", "ternary"]],
      ["shops", ["condition1", "shop"], ["trend", "loess"]],
      ["shops", ["panel", "histogram"]],
      ["negatives", ["z", "change"], ["panel", "binPlot"]],
      ...Object.keys(PANELS).map((type) => ["grid", ["panel", type]]),
    ];
    const walked = new Set();
    for (const [name, ...choices] of figures) {
      const open = { ...openings[name], figure: from(name, ...choices) };
      for (const control of controlsOn(open).filter(({ name }) => !walked.has(name))) {
        walked.add(control.name);
        for (const input of inputsOf(control, open)) {
          await check(outcomeOf(control, input, open), open.dataset);
        }
      }
    }
    expect(walked.size).toBeGreaterThan(50);
  }, 120_000);

  test.each(Object.keys(openings))(
    "a random walk from %s",
    async (name) => {
      let seed = 1 + name.length;
      const pick = (list) => list[(seed = (seed * 48_271) % 2_147_483_647) % list.length];
      let { figure } = openings[name];
      const { dataset } = openings[name];
      for (let step = 0; step < 40; step++) {
        const open = { figure, dataset };
        const controls = controlsOn(open);
        const control = step % 5 ? pick(controls) : controls.find((one) => one.name === "panel");
        const outcome = outcomeOf(control, pick(inputsOf(control, open)), open);
        if (!isFault(outcome)) figure = outcome;
        if (step % 4 === 3) await check(figure, dataset, step === 39 ? svgOf : resultOf);
      }
    },
    60_000,
  );
});

test("a panel gets the part that it lacks, or says why it cannot", () => {
  expect(from("flights", ["panel", "surfaceSmooth"]).fault).toContain("Choose one as Colour");
  expect(from("flights", ["panel", "levelPlot"]).fault).toContain("grid");
  expect(from("penguins", ["panel", "surfaceSmooth"]).spec.formula).toMatch(/^`Flipper Length/);
  expect(from("shops", ["y", undefined], ["panel", "hexBin"]).spec.formula).toBe("~ day * price");
  expect(from("winds", ["panel", "sectors"]).spec).toMatchObject({
    formula: "ws ~ ws * wd",
    coords: { type: "polar" },
  });
  expect(from("negatives", ["x", "loss"], ["scales.x.type", "log"]).fault).toBe(
    "A log needs values above 0, and loss has none.",
  );
});

test("the statistic survives a change of cells, and shares and weights where they can", () => {
  let figure = from("winds", ["z", "ws"], ["panel", "binPlot"], ["panel.statistic", "p90"]);
  for (const type of ["hexBin", "sectors", "histogram", "binPlot"]) {
    figure = choose(figure, openings.winds.dataset, ["panel", type]);
    expect(figure.spec.panel).toEqual({ type, statistic: "p90" });
  }
  const shares = [
    ["panel", "binPlot"],
    ["panel.normalize", "panel"],
    ["panel.weights", "sold"],
  ];
  expect(from("shops", ...shares, ["panel", "hexBin"]).spec.panel).toMatchObject({
    normalize: "panel",
    weights: "sold",
  });
});

test("three choices make mean delays by hour and weekday, a bin to each", async () => {
  const { dataset } = openings.flights;
  const choices = [
    ["x", "hour(date)"],
    ["y", "weekday(date)"],
    ["z", "delay"],
  ];
  const figure = from("flights", ...choices);
  expect(figure.spec.scales.z).toEqual({ type: "eqHist" });
  const { panels } = await resultOf(figure, dataset);
  const { date, delay, origin } = dataset.table;
  const delays = [...delay].filter((_, row) => {
    const time = new Date(date[row]);
    return origin[row] === "ORD" && time.getUTCDay() === 5 && time.getUTCHours() === 13;
  });
  const [{ x, y, z }] = panels.find(({ conditions }) => conditions.origin === "ORD").grids;
  expect([...y]).toEqual([1, 2, 3, 4, 5, 6, 7]);
  expect(z[x.indexOf(13) + 4 * x.length]).toBeCloseTo(
    delays.reduce((a, b) => a + b) / delays.length,
  );
});

test("a longitude and a latitude make a map, and other columns leave it", () => {
  const plain = from("winds", ["x", "wd"]);
  expect(plain.spec.coords).toBeUndefined();
  const map = choose(plain, openings.winds.dataset, ["trend", "lm"], ["x", "lon"]);
  expect([map.spec.coords, map.trend]).toEqual([{ type: "map" }, undefined]);
  expect(from("shops", ["coords", "polar"]).spec).toMatchObject({
    formula: "~ price * month(day)",
    coords: { period: 12 },
  });
});

test("limits are read as the file writes its dates and decimals", async () => {
  const dataset = await datasetOf(
    csvOf("day;cost", 40, (i) => [`${1 + (i % 28)}/03/2024;${i},25`]),
  );
  const limits = (name, texts) => choose(firstFigure(dataset), dataset, [name, texts]).spec[name];
  expect(limits("xlim", ["02/03/2024", "2024"])).toEqual(["2024-03-02", "2024-12-31 23:59:59.999"]);
  expect(limits("ylim", ["", "1,500"])).toEqual([null, 1.5]);
  expect(limits("ylim", ["9", "2"])).toEqual([9, 2]);
  expect(from("grid", ["zlim", ["", "8"]]).spec.zlim).toEqual([0.5, 8]);
  const shares = [
    ["panel", "histogram"],
    ["panel.normalize", "panel"],
  ];
  expect(from("shops", ...shares, ["ylim", ["", "7%"]]).spec.ylim).toEqual([null, 0.07]);
});

test("a typed formula brings the panel and the system that it needs", () => {
  const typed = (name, formula) => typedFormula(formula, openings[name]);
  expect(typed("shops", "sold ~ shop").spec.panel).toEqual({
    type: "histogram",
    statistic: "mean",
  });
  expect(typed("meuse", "~ lead * zinc * copper").spec.coords).toEqual({ type: "ternary" });
  expect(typed("receipts", "~ time * total").spec.formula).toBe("~ clock(time) * total");
  expect(typed("shops", "shop ~ day * price").fault).toBe(
    "shop is text. Choose it as Groups instead.",
  );
  expect(typed("shops", "~ log(shop)").fault).toContain("holds text");
});

test("a density keeps its units at any resolution", () => {
  expect(from("flights", ["panel.n", 50]).spec.panel).toMatchObject({ n: 50, localWt: "rows" });
});

test("a warning names the controls that cure it", async () => {
  const { figure, dataset } = openings.meuse;
  const unmasked = choose(figure, dataset, ["panel.tooFar", undefined]);
  const [warning] = (await resultOf(coarse(unmasked), dataset)).warnings;
  expect(inPageWords(warning)).toMatch(/Set “Mask beyond” to hide .*, or set “Fit to”\.$/);
});
