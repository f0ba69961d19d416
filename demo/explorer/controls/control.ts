/**
 * A control says what the side bar offers for the open figure, and what each choice does to it. It
 * knows nothing of the page: fields.ts gives it an element.
 */
import type { Result } from "trellis-gl";
import { withOption } from "../edits.js";
import { obstacleBetween } from "../obstacles.js";
import { optionAt } from "../options.js";
import type { Figure } from "../saved.js";
import type { Open } from "../session.js";
import type { Fault } from "../typed.js";

export interface Choice {
  /** "" stands for no value. */
  value: string;
  text: string;
  /** The heading under which a menu lists it. */
  group?: string;
}

export interface Menu {
  kind: "menu" | "buttons";
  choices(open: Open): Choice[];
  /** Whether the choices are few, so that each can be tried beforehand, and greyed if it would fail. */
  isTried?: boolean;
}

export interface Slider {
  kind: "slider";
  /** A stop that is undefined leaves the choice to the library, and reads as `blank`. */
  stops(open: Open): (number | undefined)[];
  blank: string;
}

/** One text box, or two for a range. What is typed counts once it is entered. */
export interface Entry {
  kind: "entry";
  placeholders(open: Open): string[];
  /** The value that the boxes give, or a `Fault`; undefined for none. `shown` is the figure on show. */
  read(texts: string[], open: Open, shown?: Result): unknown;
  /** Whether `read` needs `shown`, which may have to be waited for. */
  readsShown?: true;
  write(value: unknown, open: Open): string[];
}

type Form = Menu | Slider | Entry | { kind: "check" } | { kind: "title"; blank: string };

/** What a field shows. */
export type Look = Form & {
  /** The name of its element in the page. */
  name: string;
  label: string | ((open: Open) => string);
  /** Without it, the control always shows. */
  when?(open: Open): boolean;
  get(open: Open): unknown;
};

export type Control = Look & { edit(value: unknown, open: Open): Figure };

export const labelOf = ({ label }: Look, open: Open): string =>
  typeof label === "string" ? label : label(open);

export const applies = (look: Look, open: Open): boolean => look.when?.(open) !== false;

export function choicesOf(texts: Record<string, string>): Choice[] {
  return Object.entries(texts).map(([value, text]) => ({ value, text }));
}

/** The figure that a choice leads to, or why it is turned down. */
export function attempt(control: Control, value: unknown, open: Open): Figure | Fault {
  const next = control.edit(value, open);
  const fault = obstacleBetween(open.figure, next, open.dataset);
  return fault ? { fault } : next;
}

/** The part of a control that ties it to one option. `usual` is the default, which is never saved. */
export function option(path: string, usual?: unknown) {
  return {
    name: path,
    get: ({ figure }: Open): unknown => optionAt(figure.spec, path) ?? usual,
    edit: (value: unknown, { figure, dataset }: Open): Figure =>
      withOption(figure, path, value === usual ? undefined : value, dataset),
  };
}

/** A tick box that gives an option one value, or takes the option away. */
export function tick(path: string, on: unknown = true) {
  const { name, get, edit } = option(path);
  return {
    kind: "check" as const,
    name,
    get: (open: Open): boolean => get(open) !== undefined && get(open) !== false,
    edit: (isOn: unknown, open: Open): Figure => edit(isOn ? on : undefined, open),
  };
}
