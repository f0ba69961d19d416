/** The part of the side bar that says how the columns are drawn. */
import { colRegionsHandler } from "trellis-gl/handlers";
import { MERGING_STATISTICS, STATISTICS } from "../../src/grid/statistic.js";
import { PANEL_OPTIONS } from "../../src/panels/registry.js";
import { element } from "../common/dom.js";
import type { Column } from "./columns.js";
import {
  hasShares,
  hasStatistic,
  ignoresZ,
  ROWS_TO_TRIM,
  takesWeights,
  withOption,
  withPanel,
} from "./edits.js";
import { checkField, menuField, rangeField, section, sliderField, textField } from "./fields.js";
import { valueField, type Choice, type Field } from "./fields.js";
import { optionAt } from "./options.js";
import { rolesOf } from "./roles.js";
import { PANELS, type PanelType } from "./saved.js";
import type { Open, Session } from "./session.js";

/** The first is the count, which is all that a figure with no z can show. */
const STATISTIC_CHOICES: Choice[] = [
  ...MERGING_STATISTICS.map((name): Choice => [name, STATISTICS[name].title.replace(/ of$/, "")]),
  ["median", "Median"],
  ["p10", "10th percentile"],
  ["p90", "90th percentile"],
];

const TRANSFORMS = Object.entries({
  log: "Log",
  sqrt: "Square root",
  symlog: "Symmetric log",
  asinh: "Asinh",
});
const AXIS_SCALES: Choice[] = [["", "Linear"], ...TRANSFORMS];
const COLOUR_SCALES: Choice[] = [
  ["", "Automatic"],
  ["linear", "Linear"],
  ...TRANSFORMS,
  ["eqHist", "Equal shares"],
];

const SHARES: Choice[] = [
  ["", "No"],
  ["panel", "Of the panel"],
  ["x", "Of each column"],
  ["y", "Of each row"],
];
const FITS: Choice[] = [
  ["", "z"],
  ["log", "Log of z"],
  ["sqrt", "Square root of z"],
];

const PALETTES =
  "viridis magma inferno plasma cividis mako rocket turbo Blues Greens Greys YlGnBu YlOrRd PuRd RdBu BrBG PuOr Spectral".split(
    " ",
  );

const BANDWIDTHS = [0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 6, 8];
const SPANS = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 1];
const SIDES = [5, 10, 15, 20, 25, 30, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 400];
const REACHES = [undefined, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3];
const LEAST_COUNTS = [1, 2, 3, 5, 10, 20, 50, 100];
const POINT_SIZES = [undefined, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3];

interface Slider {
  label: string;
  stops: (number | undefined)[];
  /** What the slider reads when the option is left out. */
  blank?: string;
}

/** By the option's name. A panel shows the sliders of those options that its descriptor has. */
const SLIDERS: Record<string, Slider> = {
  adjust: { label: "Bandwidth ×", stops: BANDWIDTHS },
  span: { label: "Span", stops: SPANS },
  n: { label: "Resolution", stops: SIDES },
  breaks: { label: "Resolution", stops: SIDES },
  bins: { label: "Resolution", stops: SIDES },
  minCount: { label: "Fewest rows", stops: LEAST_COUNTS },
  tooFar: { label: "Mask beyond", stops: REACHES, blank: "off" },
};

const typeOf = ({ figure }: Open): PanelType => figure.spec.panel.type;
const drawsPoints = (open: Open): boolean => PANELS[typeOf(open)].listing.draws === "points";
const drawsSurface = (open: Open): boolean => PANELS[typeOf(open)].listing.draws === "surface";
const hasZ = ({ figure }: Open): boolean => rolesOf(figure.spec.formula).z !== "";

/** Groups, and points with no z, take no colours from a ramp. */
function hasRamp(open: Open): boolean {
  if (drawsPoints(open)) return hasZ(open);
  return open.figure.spec.groups === undefined || (!ignoresZ(typeOf(open)) && hasZ(open));
}

/** Binds a control to one option. `usual` is the library's default, which is never saved. */
function option(session: Session, label: string, path: string, usual?: unknown) {
  return {
    label,
    name: path,
    get: ({ figure }: Open): unknown => optionAt(figure.spec, path) ?? usual,
    set(value: unknown, isFinal: boolean): void {
      const given = value === usual ? undefined : value;
      session.edit((figure) => withOption(figure, path, given), isFinal);
    },
  };
}

function switchField(
  binding: ReturnType<typeof option>,
  on: unknown,
  off: unknown,
  when?: (open: Open) => boolean,
): Field {
  return checkField({
    ...binding,
    when,
    get: (open) => binding.get(open) !== off,
    set: (isOn) => binding.set(isOn ? on : off, true),
  });
}

function panelPicker(session: Session): Field {
  const radios = Object.keys(PANELS)
    .filter((type) => !PANELS[type].planValue && !PANELS[type].ownAxes)
    .map((value) => element("input", { type: "radio", name: "panel", value }));
  const labels = radios.map((radio) =>
    element("label", {}, radio, PANELS[radio.value].listing.label),
  );
  const group = element(
    "div",
    { className: "segments panels", role: "radiogroup", ariaLabel: "Panel" },
    ...labels,
  );
  group.addEventListener("change", ({ target }) => {
    const type = (target as HTMLInputElement).value as PanelType;
    session.edit((figure, dataset) => withPanel(figure, type, dataset));
  });
  return {
    element: group,
    sync({ figure }) {
      for (const radio of radios) radio.checked = radio.value === figure.spec.panel.type;
    },
  };
}

/** The sliders for one option: one for each default that the panels give it. */
function slidersOf(session: Session, name: string, { label, stops, blank }: Slider): Field[] {
  const uses = PANEL_OPTIONS.filter((use) => use.name === name);
  return [...new Set(uses.map((use) => use.default))].map((usual) => {
    const takers = uses.filter((use) => use.default === usual).map(({ panel }) => panel.type);
    // A default of "auto" or 0 is the stop with no value.
    const isStop = typeof usual === "number" && usual > 0;
    const binding = option(session, label, `panel.${name}`, isStop ? usual : undefined);
    const get = (open: Open): unknown => {
      const own = name === "breaks" ? open.figure.spec.panel.xBreaks : undefined;
      const given = own ?? binding.get(open);
      // A list of edges reads as its number of bins.
      return name === "breaks" && Array.isArray(given) ? given.length - 1 : given;
    };
    const when = (open: Open): boolean => takers.includes(typeOf(open));
    const allStops = usual === "auto" ? [...stops, undefined] : stops;
    return sliderField({ ...binding, get, when }, allStops, blank);
  });
}

function statisticField(session: Session): Field {
  const binding = option(session, "Statistic", "panel.statistic");
  return menuField(
    {
      ...binding,
      when: (open) => hasStatistic(typeOf(open)),
      get: (open) => binding.get(open) ?? (hasZ(open) ? "mean" : "count"),
    },
    (open) => (hasZ(open) ? STATISTIC_CHOICES : STATISTIC_CHOICES.slice(0, 1)),
  );
}

/** Binds a control to an option of the panel, and shows it for the panels that have that option. */
function panelOption(
  session: Session,
  label: string,
  name: string,
  when?: (open: Open) => boolean,
) {
  return {
    ...option(session, label, `panel.${name}`),
    when: (open: Open) => name in PANELS[typeOf(open)].options && when?.(open) !== false,
  };
}

function kindOn({ figure, dataset }: Open, axis: "x" | "y"): Column["kind"] {
  return dataset.column(rolesOf(figure.spec.formula)[axis])?.kind ?? "number";
}

function stepField(session: Session, axis: "x" | "y"): Field {
  const label = `${axis.toUpperCase()} bin width`;
  const binding = panelOption(
    session,
    label,
    `${axis}Step`,
    (open) => kindOn(open, axis) !== "text",
  );
  const field = valueField(binding, "");
  return {
    element: field.element,
    sync(open) {
      const example = kindOn(open, axis) === "time" ? "Automatic, or day, 2h…" : "Automatic";
      field.element.querySelector("input")!.placeholder = example;
      field.sync(open);
    },
  };
}

function weightChoices({ dataset }: Open): Choice[] {
  const numbers = dataset.columns.filter(({ kind }) => kind === "number");
  return [["", "None"], ...numbers.map(({ term, name }): Choice => [term, name])];
}

export function panelSection(session: Session): Field {
  return section("Panel", [
    panelPicker(session),
    statisticField(session),
    menuField(
      panelOption(session, "As shares", "normalize", ({ figure }) => hasShares(figure.spec.panel)),
      () => SHARES,
    ),
    menuField(
      panelOption(session, "Weights", "weights", ({ figure }) => takesWeights(figure.spec.panel)),
      weightChoices,
    ),
    menuField(panelOption(session, "Fit to", "transform"), () => FITS),
    ...Object.entries(SLIDERS).flatMap(([name, slider]) => slidersOf(session, name, slider)),
    stepField(session, "x"),
    stepField(session, "y"),
    sliderField({ ...option(session, "Point size", "cex"), when: drawsPoints }, POINT_SIZES),
    switchField(option(session, "Contours", "contour", true), true, false, drawsSurface),
  ]);
}

function paletteField(session: Session): Field {
  const choices: Choice[] = [["", "Default"], ...PALETTES.map((name): Choice => [name, name])];
  const field = menuField(
    { ...option(session, "Palette", "colRegions"), when: hasRamp },
    () => choices,
  );
  const swatch = field.element.appendChild(element("span", { className: "swatch" }));
  return {
    element: field.element,
    sync(open) {
      field.sync(open);
      const colRegions = PALETTES.find((name) => name === open.figure.spec.colRegions);
      swatch.hidden = !colRegions;
      if (colRegions) {
        swatch.style.background = `linear-gradient(90deg, ${colRegionsHandler({ colRegions })})`;
      }
    },
  };
}

export function colourSection(session: Session): Field {
  return section("Colour", [
    paletteField(session),
    menuField({ ...option(session, "Scale", "scales.z.type"), when: hasRamp }, () => COLOUR_SCALES),
    rangeField({ ...option(session, "Limits", "zlim"), when: hasRamp }, true),
    switchField(option(session, "Reverse", "scales.z.reverse"), true, undefined, hasRamp),
    switchField(option(session, "Centre on 0", "scales.z.midpoint"), 0, undefined, hasZ),
  ]);
}

export function axisSection(session: Session): Field {
  const axisFields = (axis: "x" | "y"): Field[] => {
    const name = axis.toUpperCase();
    const isNumeric = (open: Open): boolean => kindOn(open, axis) === "number";
    const canTrim = (open: Open): boolean =>
      kindOn(open, axis) !== "text" && open.dataset.length >= ROWS_TO_TRIM;
    const scale = { ...option(session, `${name} scale`, `scales.${axis}.type`), when: isNumeric };
    return [
      menuField(scale, () => AXIS_SCALES),
      rangeField(option(session, `${name} limits`, `${axis}lim`)),
      switchField(
        option(session, `Trim ${axis} outliers`, `scales.${axis}.trim`),
        "auto",
        undefined,
        canTrim,
      ),
      switchField(option(session, `Reverse ${axis}`, `scales.${axis}.reverse`), true, undefined),
    ];
  };
  const aspect = option(session, "Equal units", "aspect");
  return section("Axes", [
    ...axisFields("x"),
    ...axisFields("y"),
    checkField({
      ...aspect,
      get: (open) => aspect.get(open) === "iso",
      set: (isOn) => aspect.set(isOn ? "iso" : undefined, true),
    }),
    switchField(option(session, "Grid lines", "grid", false), true, false),
  ]);
}

export function titleSection(session: Session): Field {
  return section("Titles", [
    textField(option(session, "Figure", "main"), "None"),
    textField(option(session, "X axis", "xlab"), "Automatic"),
    textField(option(session, "Y axis", "ylab"), "Automatic"),
    textField(option(session, "Key", "zlab"), "Automatic"),
  ]);
}
