/**
 * Puts a message into the words of the way in: the tag's attributes, the command's flags or the
 * explorer's controls. The engine writes each error and warning once, for a program, and never loads
 * this file. A message is understood here if it keeps to three rules.
 *
 * 1. The user's own text stands in double quotes.
 * 2. An option is named as a program writes it. A name that is also a plain word needs a cue: it is
 *    followed by its value (`closed: "left"`), starts the sentence ("margin takes…"), or follows
 *    "the option", "set", "raise", "lower", "widen" or "leave".
 * 3. The first sentence gives the cause. In the rest, each cure starts with one of `VERBS`, and
 *    alternatives are joined by ", or".
 */
import { PANEL_NAMES, PANEL_OPTIONS } from "../panels/registry.js";
import { SPEC_RULES } from "./spec/settings.js";

/**
 * What a way in calls an option, such as "dateOrder" or "scales.x.type", with the value that the
 * message gives it, if any. A panel comes as "panel" and its short name. Undefined means that the
 * way in lacks it, and the cure that needs it is then left out.
 */
export type Vocabulary = (option: string, value?: unknown) => string | undefined;

const READER_OPTIONS =
  "columns delimiter decimal dateOrder encoding header missing sheet types".split(" ");
const PROGRAM_NAMES = ["trellis-gl/sql", "toPNG"];
const OPTIONS = new Set([
  ...Object.keys(SPEC_RULES),
  ...PANEL_OPTIONS.map(({ name }) => name),
  ...READER_OPTIONS,
  ...PROGRAM_NAMES,
]);
const SHORT_NAMES = new Map([...PANEL_NAMES].map(([name, type]) => [String(type), name]));

const CUES = "set|raise|lower|widen|leave";
const VERBS = `${CUES}|add|ask|check|choose|filter|give|load|name|narrow|pass|put|query|read|save|show|use|write`;

/** Text in quotes, which may hold quotes of its own, and samples of a program's panels or rows. */
const VERBATIM = /".*?(?<!\\)"(?![^\s.,:;)\]}?])|\bpanel: [[\w].*[)\]]|such as \{.*?\}/gs;
/** While a message is reworded, each verbatim part is replaced by its number in these brackets. */
const HIDDEN = /⟦(\d+)⟧/g;

const NAME = String.raw`trellis-gl/sql|[a-z]\w*(?:\.[a-z]\w*)*`;
const VALUE = String.raw`⟦\d+⟧|true\b|false\b|-?\d+(?:\.\d+)?|\[.*?\]|\{.*?\}`;
const CALL = String.raw`\((?:\{.*?\})?\)`;
const MENTION = new RegExp(
  String.raw`(?<![\w.(-])([Tt]he options? )?(${NAME})(?:${CALL})?(?:(?::| to(?= \{)) (${VALUE}))?`,
  "g",
);
const AFTER_CUE = new RegExp(String.raw`\b(?:${CUES}) $`, "i");
const JOINER = /^(, | and | or )$/;
const NEXT_CURE = new RegExp(String.raw`,(?: or)? (?=(?:${VERBS}) )`);
const CONDITION = /^(?:If|For) [^,]*, /;

interface Mention {
  start: number;
  end: number;
  /** Undefined if the way in lacks it. */
  words: string | undefined;
}

type Naming = (name: string, value: string | undefined) => string | undefined;

/** The options and panels that `text` names, in runs such as "n, breaks or bins". */
function mentionsIn(text: string, startsSentence: boolean, nameOf: Naming): Mention[][] {
  const runs: Mention[][] = [];
  for (const match of text.matchAll(MENTION)) {
    const [whole, theOption, name, value] = match;
    const start = match.index;
    const isCode = /[A-Z./]|^[xyz]l(im|ab)$/.test(name);
    if (!OPTIONS.has(name.split(".")[0]) && !(isCode && SHORT_NAMES.has(name))) continue;
    const run = runs.at(-1);
    const isListed = run && JOINER.test(text.slice(run.at(-1)!.end, start));
    const isCued = start === 0 ? startsSentence : AFTER_CUE.test(text.slice(0, start));
    if (!isCode && !theOption && !value && !isListed && !isCued) continue;
    const mention = { start, end: start + whole.length, words: nameOf(name, value) };
    if (isListed) run.push(mention);
    else runs.push([mention]);
  }
  return runs;
}

function joined(items: string[], lastJoiner: string): string {
  return [items.slice(0, -1).join(", "), items.at(-1)].filter(Boolean).join(lastJoiner);
}

/** Rewords a clause. A run keeps the names that the way in has, or stays whole if it has none. */
function rewordClause(text: string, runs: Mention[][]): string {
  return runs.reduceRight((clause, run) => {
    const names = run.flatMap(({ words }) => words ?? []);
    if (names.length === 0) return clause;
    const last = run.at(-1)!;
    const joiner = text.slice(run.at(-2)?.end ?? last.start, last.start);
    return clause.slice(0, run[0].start) + joined(names, joiner) + clause.slice(last.end);
  }, text);
}

/** Rewords a sentence after the first, without the cures that the way in lacks. */
function rewordCures(sentence: string, nameOf: Naming): string {
  const [condition] = CONDITION.exec(sentence) ?? [""];
  const cures = sentence.slice(condition.length).replace(/\.$/, "").split(NEXT_CURE);
  const kept = cures.flatMap((cure, i) => {
    const runs = mentionsIn(cure, i === 0 && !condition, nameOf);
    const isPossible = runs.every((run) => run.some(({ words }) => words));
    if (!isPossible) return [];
    return { text: rewordClause(cure, runs), isFirst: i === 0 };
  });
  if (kept.length === 0) return "";
  const texts = kept.map(({ text }) => text);
  if (!kept[0].isFirst && !condition) texts[0] = texts[0][0].toUpperCase() + texts[0].slice(1);
  const joiner = sentence.includes(", or ") ? ", or " : ", ";
  return condition + joined(texts, joiner) + (sentence.endsWith(".") ? "." : "");
}

/** `message` is that of an error or of a warning. */
export function reword(message: string, vocabulary: Vocabulary): string {
  const hidden: string[] = [];
  const hide = (text: string): string => `⟦${hidden.push(text) - 1}⟧`;
  const reveal = (text: string): string => text.replace(HIDDEN, (whole, i) => hidden[i] ?? whole);

  const valueOf = (code: string): unknown => {
    try {
      return JSON.parse(reveal(code.replace(/(\w+):/g, '"$1":')));
    } catch {
      return undefined;
    }
  };
  const nameOf: Naming = (name, value) => {
    const panel = SHORT_NAMES.get(name);
    const words = panel ? vocabulary("panel", panel) : vocabulary(name, value && valueOf(value));
    return words && hide(words);
  };

  // A formula's error ends in lines that show the formula itself.
  const [prose, ...excerpt] = message.replace(VERBATIM, hide).split("\n");
  const [cause, ...rest] = prose.split(/(?<=\.) /);
  const sentences = [
    rewordClause(cause, mentionsIn(cause, true, nameOf)),
    ...rest.map((sentence) => rewordCures(sentence, nameOf)),
  ];
  return reveal([sentences.filter(Boolean).join(" "), ...excerpt].join("\n"));
}
