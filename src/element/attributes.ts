/** From the element's attributes and properties to a spec. Attributes are text, and run no code. */
import { messageOf, PlotError } from "../core/errors.js";
import {
  badOption,
  BOOLEAN,
  camelCase,
  kebabCase,
  looksLikeJson,
  splitList,
} from "../core/options.js";
import { suggestion } from "../core/suggest.js";
import { isPlainObject } from "../core/values.js";
import type { ReadOptions } from "../io/index.js";
import { knownDefaultOf, PANEL_NAMES, PANEL_OPTIONS } from "../panels/registry.js";
import { reword } from "../plot/cures.js";
import { SPEC_RULES } from "../plot/spec/settings.js";
import { titleFrom } from "../trellis/runs.js";

type Options = Record<string, unknown>;

const TITLES = ["main", "xlab", "ylab", "zlab"];
const SPEC_TEXTS = [
  "formula",
  "groups",
  "marginals",
  "font-family",
  "theme",
  "backend",
  "time-zone",
];
const SPEC_VALUES = [
  "coords",
  "scale-bar",
  "xlim",
  "ylim",
  "zlim",
  "col-regions",
  "drag",
  "width",
  "height",
  "font-size",
];
/** The options that the panels' descriptors mark as attributes. */
const PANEL_VALUES = [
  ...new Set(
    PANEL_OPTIONS.filter(({ isAttribute }) => isAttribute).map(({ name }) => kebabCase(name)),
  ),
];
/** As in HTML, such an attribute is true by being there. */
const SWITCHES = [
  "scale-bar",
  ...PANEL_OPTIONS.filter(({ rule }) => rule === BOOLEAN).map(({ name }) => kebabCase(name)),
];
const READER_ATTRIBUTES = ["delimiter", "decimal", "date-order", "encoding"];

export const ATTRIBUTES = [
  "src",
  "link",
  "panel",
  "spec",
  "trim",
  ...TITLES,
  ...SPEC_TEXTS,
  ...SPEC_VALUES,
  ...PANEL_VALUES,
  ...READER_ATTRIBUTES,
];

function parseJson(text: string, attribute: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = `The attribute ${attribute} is not JSON (${messageOf(error)}). Put names and text in double quotes.`;
    throw new PlotError("bad-option", message);
  }
}

/** A list may leave an item out, as `xlim="0,"` leaves its end to the data. */
function parseItem(item: string): unknown {
  if (item === "" || item === "null") return null;
  return isNaN(Number(item)) ? item : Number(item);
}

/** Reads an attribute as JSON, a number, false, a word, or a list with commas: whichever it looks like. */
function parseValue(text: string, attribute: string): unknown {
  if (looksLikeJson(text)) return parseJson(text, attribute);
  if (text === "false") return false;
  if (SWITCHES.includes(attribute) && ["", "true", attribute].includes(text)) return true;
  const values = splitList(text).map(parseItem);
  return values.length > 1 ? values : (values[0] ?? text);
}

function optionsFrom(element: Element, attributes: string[], parse = parseValue): Options {
  const present = attributes.filter((attribute) => element.hasAttribute(attribute));
  return Object.fromEntries(
    present.map((attribute) => [
      camelCase(attribute),
      parse(element.getAttribute(attribute)!, attribute),
    ]),
  );
}

const asText = (text: string): string => text;

function panelOf(given: unknown): unknown {
  if (typeof given !== "string") return given;
  if (looksLikeJson(given)) return parseJson(given, "panel");
  const type = PANEL_NAMES.get(given) ?? [...PANEL_NAMES.values()].find((full) => full === given);
  if (type) return { type };
  const cure = suggestion(given, [...PANEL_NAMES.keys()]);
  throw new PlotError("bad-option", `There is no panel "${given}". ${cure}`);
}

/** A panel's attributes go to the first layer. */
function withOptions(panel: unknown, options: Options): unknown {
  const [name] = Object.keys(options);
  if (name === undefined) return panel;
  const [first, ...rest] = [panel].flat();
  if (isPlainObject(first)) return [{ ...first, ...options }, ...rest];
  throw new PlotError(
    "bad-option",
    `${name} is an option of a panel. Set the attribute panel too.`,
  );
}

/** Single attributes win over what `spec` says. */
export function specOf(element: Element, given: { spec: unknown; panel: unknown }): Options {
  const base = typeof given.spec === "string" ? parseJson(given.spec, "spec") : (given.spec ?? {});
  if (!isPlainObject(base)) throw badOption("spec", "an object of options", base);
  const scales = optionsFrom(element, ["trim"]);
  const spec = {
    ...("trim" in scales ? { ...base, scales: { ...(base.scales as object), ...scales } } : base),
    ...optionsFrom(element, TITLES, titleFrom),
    ...optionsFrom(element, SPEC_TEXTS, asText),
    ...optionsFrom(element, SPEC_VALUES),
  };
  const options = optionsFrom(element, PANEL_VALUES);
  const hasOptions = Object.keys(options).length > 0;
  const panel =
    panelOf(given.panel ?? base.panel) ?? (hasOptions ? knownDefaultOf(spec) : undefined);
  return { ...spec, panel: withOptions(panel, options) };
}

/** The spec's time zone also places the file's clock times, however it was given. */
export function readOptionsOf(element: Element, { timeZone }: Options): ReadOptions {
  const options = optionsFrom(element, READER_ATTRIBUTES, asText);
  if (timeZone) options.timeZone = timeZone;
  return options;
}

function asAttribute(option: string, value?: unknown): string | undefined {
  if (option === "data") return option;
  const attribute = kebabCase(option);
  if (ATTRIBUTES.includes(attribute)) {
    if (value === undefined) return attribute;
    const isOneItem = Array.isArray(value) && value.length === 1;
    const given: unknown = isOneItem ? value[0] : value;
    const text = typeof given === "string" ? given : JSON.stringify(given);
    return text.includes('"') ? `${attribute}='${text}'` : `${attribute}="${text}"`;
  }
  if (!(option.split(".")[0] in SPEC_RULES)) return undefined;
  if (value === undefined) return `${option} (in spec)`;
  return `spec='${JSON.stringify({ [option]: value })}'`;
}

export function inAttributeTerms(message: string): string {
  return reword(message, asAttribute);
}
