/**
 * Turns the command line into options and layers, by the tables of flags. Node's own parser refuses
 * values that start with a dash, as in `--xlim -5,5`, and knows no dotted names.
 */
import { camelCase } from "../core/options.js";
import { nearestName, suggestion } from "../core/suggest.js";
import { isPlainObject } from "../core/values.js";
import { builtInPanel, PANEL_NAMES, PANEL_OPTIONS } from "../panels/registry.js";
import type { PanelType } from "../panels/registry.js";
import { UsageError } from "./errors.js";
import { FLAGS, SHORT_FLAGS, flagName, type Flag, type FlagGroup } from "./flags.js";
import * as read from "./values.js";

export type Options = Record<string, unknown>;
export type Arguments = Record<FlagGroup, Options> & { words: string[] };

/** A flag, and the option that its value goes to. */
interface Target {
  group: FlagGroup;
  path: string[];
  flag: Flag;
}

const TARGETS = new Map<string, Target>(
  Object.entries(FLAGS).flatMap(([group, flags]) =>
    Object.entries(flags).map(([name, flag]): [string, Target] => [
      flagName(name),
      { group: group as FlagGroup, path: [name], flag },
    ]),
  ),
);

const isFlag = (word: string) => /^--|^-[a-z]/i.test(word);
const needsValue = ({ value }: Flag) => value !== "" && !value.startsWith("[");

function findTarget(name: string): Target | undefined {
  const [head, ...rest] = name.split(".");
  const target = TARGETS.get(head);
  if (!target || rest.length === 0) return target;
  const { readEntry, nests } = target.flag;
  if (readEntry) {
    const flag = { value: "VALUE", help: "", read: readEntry };
    return { ...target, path: [...target.path, rest.join(".")], flag };
  }
  if (!nests) return undefined;
  // A format such as ",.0f" or "8" is text, whatever it looks like.
  const flag = {
    value: "[VALUE]",
    help: "",
    read: name.endsWith(".format") ? read.text : read.value,
  };
  return { ...target, path: [...target.path, ...rest.map(camelCase)], flag };
}

function unknownFlag(name: string): UsageError {
  const switches = [...TARGETS].filter(([, { flag }]) => !needsValue(flag));
  // One-letter flags would be near to every short typo, so they are offered only for short names.
  const words = [...TARGETS.keys()].filter((word) => word.length > 3 || name.length <= 4);
  const known = [...words, ...switches.map(([on]) => on.replace("--", "--no-"))];
  const [head, ...rest] = name.split(".");
  const parents = [...TARGETS.keys()].filter((parent) => findTarget(`${parent}.name`));
  const parent = rest.length > 0 && nearestName(head, parents);
  const nearest = parent ? [parent, ...rest].join(".") : nearestName(name, known);
  const cure = nearest ? `Did you mean ${nearest}?` : "See trellis-gl --help.";
  return new UsageError(`Unknown flag ${name}. ${cure}`);
}

/** Sets a nested option. It uses defineProperty, so that `__proto__` is a key like any other. */
function store(options: Options, [key, ...rest]: string[], value: unknown): void {
  const held = Object.hasOwn(options, key) ? options[key] : undefined;
  let stored = value;
  if (rest.length > 0) {
    stored = typeof held === "object" && !Array.isArray(held) ? { ...held } : {};
    store(stored as Options, rest, value);
  } else if (value === true && typeof held === "object") {
    // "--contour" after "--contour.col red" takes nothing away.
    return;
  } else if (isPlainObject(value) && isPlainObject(held)) {
    // Nor does "--coords polar" after "--coords.period 24".
    stored = { ...held, ...value };
  }
  Object.defineProperty(options, key, { value: stored, enumerable: true, configurable: true });
}

/** Takes the flag's value off the front of `rest`, if it is there. */
function takeValue(name: string, flag: Flag, rest: string[]): unknown {
  const [next] = rest;
  const isOffered = next !== undefined && !next.startsWith("--") && !SHORT_FLAGS.has(next);
  // A switch with a third setting, shown as "[word]", leaves any other word to be the file.
  const isSwitch = /^(\[[a-z]+\])?$/.test(flag.value);
  if (isOffered && (!isSwitch || read.isSwitch(next) || flag.value === `[${next}]`)) {
    return flag.read(rest.shift()!, name);
  }
  if (!needsValue(flag)) return true;
  throw new UsageError(`${name} needs a value: ${flag.value}.`);
}

function takeFlag(word: string, rest: string[]): [Target, unknown] {
  const [, typed, attached] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
  const name = SHORT_FLAGS.get(typed) ?? typed;
  const target = findTarget(name);
  if (target) {
    const { flag } = target;
    return [
      target,
      attached === undefined ? takeValue(typed, flag, rest) : flag.read(attached, typed),
    ];
  }
  const negated = name.startsWith("--no-") && findTarget(name.replace("--no-", "--"));
  if (!negated || needsValue(negated.flag)) throw unknownFlag(name);
  if (attached !== undefined) throw new UsageError(`${name} takes no value.`);
  return [negated, false];
}

export function parseArguments(argv: readonly string[]): Arguments {
  const parsed: Arguments = { words: [], command: {}, panel: {}, spec: {}, reader: {} };
  const rest = [...argv];
  while (rest.length > 0) {
    const word = rest.shift()!;
    if (word === "--") parsed.words.push(...rest.splice(0));
    else if (!isFlag(word)) parsed.words.push(word);
    else {
      const [{ group, path, flag }, value] = takeFlag(word, rest);
      const earlier = parsed[group][path[0]] ?? [];
      store(parsed[group], path, flag.repeats ? [earlier, value].flat() : value);
    }
  }
  return parsed;
}

type Layer = Options & { type: PanelType };

/** Makes a layer from the value of `--panel`: a short name, or a panel as JSON. */
function layerOf(given: unknown): Layer {
  if (isPlainObject(given)) return { ...given, type: builtInPanel(String(given.type)).type };
  const type = PANEL_NAMES.get(String(given));
  if (type) return { type };
  const cure = suggestion(String(given), [...PANEL_NAMES.keys()]);
  throw new UsageError(`There is no panel "${String(given)}". ${cure}`);
}

/** The files of a repeated flag go to the layers in their order. One file serves them all. */
function dealOut(files: unknown[], option: string, takers: Layer[]): void {
  const lacking = takers.filter((layer) => layer[option] === undefined);
  if (files.length > 1 && files.length !== lacking.length) {
    const cure = `Give each file its own --panel ${takers[0].type}.`;
    throw new UsageError(`${flagName(option)} names ${files.length} files. ${cure}`);
  }
  for (const [i, layer] of lacking.entries()) layer[option] = files[i] ?? files[0];
}

/** Makes the spec's layers. Each flag goes to every layer that takes it and has no value for it. */
export function layersOf(panels: unknown[], options: Options): Layer[] {
  const layers = panels.map(layerOf);
  for (const [option, value] of Object.entries(options)) {
    const takers = layers.filter(
      ({ type }) => builtInPanel(type).options[option]?.help !== undefined,
    );
    if (FLAGS.panel[option]?.repeats && takers.length > 0) dealOut([value].flat(), option, takers);
    else for (const layer of takers) layer[option] ??= value;
    if (takers.length > 0) continue;
    const names = PANEL_OPTIONS.filter(({ name }) => name === option).map(
      ({ panel }) => panel.listing.shortName,
    );
    throw new UsageError(`${flagName(option)} needs --panel ${names.join(" or ")}.`);
  }
  return layers;
}

/** Only cells can be listed, so for CSV the default is bins, however few the rows. */
export function layersWithCells(layers: Layer[], { formula = "~", z }: Options): Layer[] {
  if (layers.some(({ type }) => builtInPanel(type).listing?.draws !== "points")) return layers;
  if (layers.length > 0) {
    throw new UsageError(
      `A ${layers[0].type} has no cells to list as CSV. Choose another --panel.`,
    );
  }
  const hasZ = z !== undefined || !/^\s*~/.test(String(formula));
  return [{ type: "binPlot", statistic: hasZ ? "mean" : "count" }];
}
