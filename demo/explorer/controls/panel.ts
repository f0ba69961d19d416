/**
 * The controls that say how the rows are summed up. A panel's descriptor decides which of its own
 * options show, which of their values are offered, and which is the default.
 */
import { MERGING_STATISTICS, STATISTICS } from "../../../src/grid/statistic.js";
import { parseDuration } from "../../../src/scale/duration.js";
import { coordinateColumns, takesMarginals, takesTrend, withOption, withPanel } from "../edits.js";
import { optionAt } from "../options.js";
import { addsUp, optionOf, statisticOf, takesWeights } from "../panels.js";
import { rolesIn } from "../roles.js";
import { PANELS, type Figure, type PanelType } from "../saved.js";
import type { Open } from "../session.js";
import { isAmount, isDiscrete } from "../terms.js";
import { isFault, readValue, writeValue } from "../typed.js";
import { columnChoices } from "./columns.js";
import { choicesOf, option, tick, type Choice, type Control } from "./control.js";

type When = (open: Open) => boolean;

const STATISTIC_CHOICES = choicesOf({
  ...Object.fromEntries(
    MERGING_STATISTICS.map((name) => [name, STATISTICS[name].title.replace(/ of$/, "")]),
  ),
  median: "Median",
  p10: "10th percentile",
  p90: "90th percentile",
});
const SHARES = choicesOf({
  "": "No",
  panel: "Of the panel",
  x: "Of each column",
  y: "Of each row",
  density: "As a density",
});
const FITS = choicesOf({ "": "The values", log: "Their log", sqrt: "Their square root" });
const TRENDS = choicesOf({ "": "None", lm: "Straight line", loess: "Smooth curve" });
const MARGINALS = choicesOf({ "": "None", histogram: "Histograms", density: "Density curves" });

const BANDWIDTHS = [0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 6, 8];
const SPANS = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 1];
const SIDES = [5, 10, 15, 20, 25, 30, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 400];
const RINGS = [2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 40];
const SECTORS = [4, 6, 8, 12, 16, 18, 24, 36, 72];
const REACHES = [0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3];
const LEAST_COUNTS = [1, 2, 3, 5, 10, 20, 50, 100];
const POINT_SIZES = [undefined, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3];

const typeOf = ({ figure }: Open): PanelType => figure.spec.panel.type;
const hasY: When = (open) => rolesIn(open).y !== "";

export const draws = (marks: string) => (open: Open) =>
  PANELS[typeOf(open)].listing.draws === marks;

/** The part of a control that ties it to an option of the panel, for the panels that have it. */
function panelOption(name: string, when?: When) {
  const tied = (open: Open) => option(`panel.${name}`, optionOf(typeOf(open), name)?.default);
  return {
    name: `panel.${name}`,
    when: (open: Open) => optionOf(typeOf(open), name) !== undefined && when?.(open) !== false,
    get: (open: Open) => tied(open).get(open),
    edit: (value: unknown, open: Open) => tied(open).edit(value, open),
  };
}

function panelMenu(name: string, label: string, choices: Choice[], when?: When): Control {
  const isTaken = (open: Open, { value }: Choice) =>
    value === "" || optionOf(typeOf(open), name)!.rule.accepts(value);
  return {
    ...panelOption(name, when),
    kind: "menu",
    label,
    choices: (open) => choices.filter((choice) => isTaken(open, choice)),
    isTried: true,
  };
}

/** A default of "auto" is a last stop with no value, and a default of 0 a first one. */
function panelSlider(name: string, label: string, stops: number[], when?: When): Control {
  const tied = panelOption(name, when);
  return {
    ...tied,
    kind: "slider",
    label,
    blank: name === "tooFar" ? "off" : "auto",
    stops(open) {
      const usual = optionOf(typeOf(open), name)!.default;
      if (usual === 0) return [undefined, ...stops];
      return typeof usual === "number" ? stops : [...stops, undefined];
    },
    get(open) {
      const given = (name === "breaks" && open.figure.spec.panel.xBreaks) || tied.get(open);
      // A list of edges reads as its number of bins.
      return name !== "n" && Array.isArray(given) ? given.length - 1 : given || undefined;
    },
  };
}

/** `name` is the option that gives the width of bins along the coordinate. */
function stepControl(name: string, role: "x" | "y", label: string, when?: When): Control {
  const columnIn = (open: Open) => open.dataset.describe(rolesIn(open)[role]);
  const kindIn = (open: Open) => columnIn(open).kind;
  const hasWidths = (open: Open) => kindIn(open) !== "text" && columnIn(open).display !== "weekday";
  return {
    ...panelOption(name, (open) => when?.(open) !== false && hasWidths(open)),
    kind: "entry",
    label,
    placeholders: (open) => [kindIn(open) === "time" ? "Automatic, or day, 2h…" : "Automatic"],
    read([typed], open) {
      const text = typed.trim().toLowerCase();
      if (text === "") return undefined;
      if (kindIn(open) === "time") {
        const duration = text.replace(",", ".");
        const fault = `“${typed}” is not a length of time. Type one such as 15min, 2h, day, week or month.`;
        return parseDuration(duration) ? duration : { fault };
      }
      const width = readValue(text, open.dataset.measureOf());
      return isFault(width) || width! > 0 ? width : { fault: "A bin's width must be above 0." };
    },
    write: (step = "", { dataset }) => [
      typeof step === "number" ? writeValue(step, dataset.measureOf()) : String(step),
    ],
  };
}

const isPlain: When = ({ figure }) => !figure.spec.coords;

/** Categories and parts of the calendar get a bin each, so there is no resolution to choose. */
const choosesBins: When = ({ figure: { spec }, dataset }) =>
  "breaks" in spec.panel || !coordinateColumns(spec, dataset).every(isDiscrete);

const PANEL_CONTROL: Control = {
  kind: "buttons",
  name: "panel",
  label: "Panel",
  get: typeOf,
  choices: () =>
    Object.values(PANELS).map(({ type, listing }) => ({ value: type, text: listing.label })),
  isTried: true,
  edit: (type, { figure, dataset }) => withPanel(figure, type as PanelType, dataset),
};

/** With no z there is nothing to do but count, and so nothing to choose. */
const STATISTIC_CONTROL: Control = {
  ...panelMenu("statistic", "Statistic", STATISTIC_CHOICES, (open) => rolesIn(open).z !== ""),
  get: ({ figure }) => statisticOf(figure.spec),
  edit: (name, { figure, dataset }) => withOption(figure, "panel.statistic", name, dataset),
};

const TREND_CONTROLS: Control[] = [
  {
    kind: "menu",
    name: "trend",
    label: "Trend",
    when: ({ figure, dataset }) => takesTrend(figure.spec, dataset),
    get: ({ figure }) => figure.trend?.method,
    choices: () => TRENDS,
    edit: (method, { figure }) => ({ ...figure, trend: method ? { method } : undefined }) as Figure,
  },
  {
    kind: "slider",
    name: "trend.span",
    label: "Trend's span",
    when: ({ figure }) => figure.trend?.method === "loess",
    get: ({ figure }) => figure.trend?.span ?? optionOf("trend", "span")!.default,
    stops: () => SPANS,
    blank: "auto",
    edit: (span, { figure }) => ({ ...figure, trend: { method: "loess", span: span as number } }),
  },
];

export const PANEL_CONTROLS: Control[] = [
  PANEL_CONTROL,
  STATISTIC_CONTROL,
  panelMenu("normalize", "As shares", SHARES, ({ figure }) => addsUp(figure.spec)),
  {
    ...panelOption("weights", ({ figure }) => takesWeights(figure.spec)),
    kind: "menu",
    label: "Weights",
    choices: (open) => columnChoices(open, (column) => isAmount(column) && column.range[0] >= 0),
  },
  panelMenu("transform", "Fit to", FITS),
  panelSlider("adjust", "Bandwidth ×", BANDWIDTHS),
  panelSlider("span", "Span", SPANS),
  panelSlider("n", "Resolution", SIDES),
  panelSlider("breaks", "Resolution", SIDES, choosesBins),
  panelSlider("bins", "Resolution", SIDES),
  panelSlider("rBreaks", "Rings", RINGS),
  panelSlider("angleBreaks", "Sectors", SECTORS),
  stepControl("step", "x", "Bin width", (open) => !hasY(open)),
  stepControl("xStep", "x", "X bin width", isPlain),
  stepControl("yStep", "y", "Y bin width", isPlain),
  panelSlider("minCount", "Fewest rows", LEAST_COUNTS),
  panelSlider("tooFar", "Mask beyond", REACHES, hasY),
  { ...tick("panel.horizontal"), label: "Horizontal", when: panelOption("horizontal").when },
  { ...tick("panel.interpolate"), label: "Blend cells", when: panelOption("interpolate").when },
  {
    ...option("cex"),
    kind: "slider",
    label: "Point size",
    when: draws("points"),
    stops: () => POINT_SIZES,
    blank: "auto",
  },
  {
    ...option("contour", true),
    kind: "check",
    label: "Contours",
    when: (open) => draws("surface")(open) && hasY(open),
    get: ({ figure }) => optionAt(figure.spec, "contour") !== false,
  },
  ...TREND_CONTROLS,
  {
    ...option("marginals"),
    kind: "menu",
    label: "Marginals",
    when: ({ figure }) => takesMarginals(figure.spec),
    choices: () => MARGINALS,
  },
];
