/** From the element's attributes and properties to a spec. Attributes are text, and run no code. */
import { messageOf, PlotError } from "../core/errors.js";
import { badOption, kebabCase, looksLikeJson, splitList } from "../core/options.js";
import { suggestion } from "../core/suggest.js";
import { isPlainObject } from "../core/values.js";
import type { ReadOptions } from "../io/index.js";
import { knownDefaultOf, PANEL_NAMES, PANEL_OPTIONS } from "../panels/registry.js";
import { SPEC_RULES } from "../plot/spec/settings.js";
import { titleFrom } from "../trellis/runs.js";

type Options = Record<string, unknown>;

/** Turns an attribute's text into an option's value, which the chart then checks. */
type Reader = (text: string, attribute: string) => unknown;
/** By the name of the option. */
type Readers = Record<string, Reader>;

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

function orJson(read: Reader): Reader {
  return (text, attribute) => (looksLikeJson(text) ? parseJson : read)(text, attribute);
}

/** As in HTML, a switch is on by being there. */
function orSwitch(read: Reader): Reader {
  return (text, attribute) => {
    if (["", "true", attribute].includes(text)) return true;
    return text === "false" ? false : read(text, attribute);
  };
}

const asText: Reader = (text) => text;
const asTexts = orJson(splitList);
const asList = orJson((text) => splitList(text).map(parseItem));

/** A number, false, a word, or a list with commas: whichever it looks like. */
const asValue = orJson((text) => {
  if (text === "false") return false;
  const values = splitList(text).map(parseItem);
  return values.length > 1 ? values : (values[0] ?? text);
});

function each(names: string, read: Reader): Readers {
  return Object.fromEntries(names.split(" ").map((name) => [name, read]));
}

/** Rows and functions cannot be text, and `panel` has a property of its own. */
const NOT_TEXT = ["data", "matrix", "rowValues", "columnValues", "coordConversion", "panel"];

const SPEC_READERS: Readers = {
  ...Object.fromEntries(
    Object.entries(SPEC_RULES)
      .filter(([name]) => !NOT_TEXT.includes(name))
      .map(([name, rule]) => [name, rule.accepts(true) ? orSwitch(asValue) : asValue]),
  ),
  ...each("formula formulaType x y z groups fontFamily timeZone background", asText),
  ...each("main xlab ylab zlab", titleFrom),
  by: orJson(asText),
  pchOrder: asList,
  groupColors: asTexts,
  tooltip: orSwitch(asTexts),
};

const READERS_BY_FORM = { word: asText, term: asText, list: asList };

/** Every option that has a flag, but for those that the command reads from a file. */
const PANEL_READERS: Readers = Object.fromEntries(
  PANEL_OPTIONS.flatMap(({ name, rule, help, form }) => {
    if (!help || form === "file" || form === "JSON file") return [];
    const read = form ? READERS_BY_FORM[form] : asValue;
    return [[name, rule.accepts(true) ? orSwitch(read) : read]];
  }),
);

const FILE_READERS: Readers = {
  ...each("decimal dateOrder encoding sheet", asText),
  delimiter: (text) => (text === "tab" ? "\t" : text),
  header: orSwitch(asValue),
  missing: asTexts,
  types: parseJson,
};

export const ATTRIBUTES = [
  ...["src", "link", "panel", "spec", "trim"],
  ...[SPEC_READERS, PANEL_READERS, FILE_READERS].flatMap(Object.keys).map(kebabCase),
];

/** Some frameworks mark their elements with a `key` of their own. */
const KEY_OPTION = /^\s*(true|false|left|right|top|bottom|\{.*)\s*$/s;

function optionsFrom(element: Element, readers: Readers): Options {
  const options: Options = {};
  for (const [option, read] of Object.entries(readers)) {
    const attribute = kebabCase(option);
    const text = element.getAttribute(attribute);
    if (text === null || (option === "key" && !KEY_OPTION.test(text))) continue;
    options[option] = read(text, attribute);
  }
  return options;
}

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
  const [first, ...rest] = [panel].flat();
  const layer = isPlainObject(first) ? first : undefined;
  const isListed = [...PANEL_NAMES.values()].some((type) => type === layer?.type);
  for (const option of Object.keys(options)) {
    const takers = PANEL_OPTIONS.filter(({ name }) => name === option).map((use) => use.panel);
    if (layer && (!isListed || takers.some(({ type }) => type === layer.type))) continue;
    const names = takers.map(({ listing }) => `"${listing.shortName}"`).join(" or ");
    const message = `The attribute ${kebabCase(option)} needs panel=${names}.`;
    throw new PlotError(layer ? "unknown-option" : "bad-option", message);
  }
  return Object.keys(options).length > 0 ? [{ ...layer, ...options }, ...rest] : panel;
}

/** Single attributes win over what `spec` says. */
export function specOf(element: Element, given: { spec: unknown; panel: unknown }): Options {
  const base = typeof given.spec === "string" ? parseJson(given.spec, "spec") : (given.spec ?? {});
  if (!isPlainObject(base)) throw badOption("spec", "an object of options", base);
  const spec = { ...base, ...optionsFrom(element, SPEC_READERS) };
  const { trim } = optionsFrom(element, { trim: asValue });
  if (trim !== undefined) spec.scales = { ...(spec.scales as object), trim };

  const options = optionsFrom(element, PANEL_READERS);
  const hasOptions = Object.keys(options).length > 0;
  const panel =
    panelOf(given.panel ?? base.panel) ?? (hasOptions ? knownDefaultOf(spec) : undefined);
  return { ...spec, panel: withOptions(panel, options) };
}

/** The options that size and colour the element, which hold even if another attribute is faulty. */
export function lookOf(element: Element): Options {
  const { theme, background, width, height } = SPEC_READERS;
  return optionsFrom(element, { theme, background, width, height });
}

/** The spec's time zone also places the file's clock times, however it was given. */
export function readOptionsOf(element: Element, { timeZone }: Options): ReadOptions {
  const options = optionsFrom(element, FILE_READERS);
  if (timeZone) options.timeZone = timeZone;
  return options;
}
