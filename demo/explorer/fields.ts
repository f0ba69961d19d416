/**
 * The elements of controls. Each is made once and then kept in step with the figure, so that none
 * loses the focus. A choice that is turned down is explained under its own field.
 */
import type { Result } from "trellis-gl";
import { element, say } from "../common/dom.js";
import { applies, labelOf, type Choice, type Entry, type Look } from "./controls/control.js";
import type { Menu, Slider } from "./controls/control.js";
import type { Open } from "./session.js";
import { isFault, type Fault } from "./typed.js";

export interface Field {
  element: HTMLElement;
  sync(open: Open): void;
}

/** What a field can ask of the explorer. */
export interface Actions {
  /** While a slider moves or a title is typed, `isFinal` is false. */
  set(value: unknown, isFinal: boolean): Fault | undefined;
  /** Why the value would be turned down. */
  faultOf?(value: unknown): Fault | undefined;
  /** The result of the figure on show. */
  shown?(): Promise<Result | undefined>;
}

/** What an input can ask of its field. */
interface Host extends Pick<Actions, "shown"> {
  name: string;
  /** Tries the value. The input goes back to the figure's if it is turned down, unless `isTyped`. */
  set(value: unknown, how?: { isFinal?: boolean; isTyped?: boolean }): void;
  refuse(fault: Fault): void;
  obstacleTo(choice: Choice): string | undefined;
  open(): Open;
}

interface Input {
  elements: HTMLElement[];
  show(value: unknown, open: Open): void;
}

/** Text as it is, and anything else as JSON: a link may hold any value. */
function textOf(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

const listed = new WeakMap<HTMLSelectElement, string>();

/** A value that is not among the choices, such as a typed expression, joins them. */
export function fillMenu(menu: HTMLSelectElement, choices: readonly Choice[], value: string): void {
  const isKnown = choices.some((choice) => choice.value === value);
  const all = isKnown ? choices : [...choices, { value, text: value }];
  if (listed.get(menu) !== JSON.stringify(all)) {
    listed.set(menu, JSON.stringify(all));
    const groups = new Map<string, HTMLElement>();
    menu.replaceChildren();
    for (const choice of all) {
      const label = choice.group;
      if (label && !groups.has(label)) {
        groups.set(label, menu.appendChild(element("optgroup", { label })));
      }
      (label ? groups.get(label)! : menu).append(new Option(choice.text, choice.value));
    }
  }
  menu.value = value;
}

/** A choice that would fail is disabled, so that the arrow keys pass it, and carries its reason. */
function menuInput({ choices, isTried }: Menu, host: Host): Input {
  const menu = element("select", { name: host.name });
  menu.addEventListener("change", () => host.set(menu.value || undefined));
  return {
    elements: [menu],
    show(value, open) {
      const all = choices(open);
      const obstacles = all.map((choice) => (isTried ? host.obstacleTo(choice) : undefined));
      const explained = all.map((choice, i) =>
        obstacles[i] ? { ...choice, text: `${choice.text} – ${obstacles[i]}` } : choice,
      );
      fillMenu(menu, explained, textOf(value));
      obstacles.forEach((obstacle, i) => (menu.options[i].disabled = obstacle !== undefined));
    },
  };
}

/** A button that would fail is greyed but can still be pressed, and then says why. */
function buttonsInput({ choices }: Menu, host: Host): Input {
  const group = element("div", { className: "segments panels", role: "radiogroup" });
  group.addEventListener("change", ({ target }) => host.set((target as HTMLInputElement).value));
  return {
    elements: [group],
    show(chosen, open) {
      for (const [i, choice] of choices(open).entries()) {
        const { value, text } = choice;
        if (!group.children[i]) {
          const radio = element("input", { type: "radio", name: host.name, value });
          group.append(element("label", {}, radio, text));
        }
        const radio = group.children[i].querySelector("input")!;
        radio.checked = value === chosen;
        radio.title = host.obstacleTo(choice) ?? "";
        radio.ariaDisabled = String(radio.title !== "");
      }
    },
  };
}

function sliderInput({ stops, blank }: Slider, host: Host): Input {
  const slider = element("input", { type: "range", name: host.name });
  const readout = element("span", { className: "readout", ariaHidden: "true" });
  const chosen = () => stops(host.open())[slider.valueAsNumber];
  slider.addEventListener("input", () => host.set(chosen(), { isFinal: false }));
  slider.addEventListener("change", () => host.set(chosen()));
  return {
    elements: [slider, readout],
    show(value, open) {
      const gaps = stops(open).map((stop) => {
        if (typeof value !== "number") return stop === undefined ? 0 : Infinity;
        return Math.abs((stop ?? Infinity) - value);
      });
      slider.max = String(gaps.length - 1);
      slider.valueAsNumber = gaps.indexOf(Math.min(...gaps));
      slider.ariaValueText = readout.textContent = textOf(value) || blank;
    },
  };
}

function checkInput(host: Host): Input {
  const box = element("input", { type: "checkbox", name: host.name });
  box.addEventListener("change", () => host.set(box.checked));
  return { elements: [box], show: (value) => (box.checked = value === true) };
}

function titleInput(placeholder: string, host: Host): Input {
  const box = element("input", { type: "text", name: host.name, placeholder });
  box.addEventListener("input", () => host.set(box.value || undefined, { isFinal: false }));
  box.addEventListener("change", () => host.set(box.value || undefined));
  return {
    elements: [box],
    show(value) {
      if (box.value !== textOf(value)) box.value = textOf(value);
    },
  };
}

/** Typed text takes effect only once it is entered, since half of a number or a date would be a fault. */
function entryInput(entry: Entry & Look, host: Host): Input {
  const holder = element("span", { className: "entry" });
  const boxes = () => [...holder.querySelectorAll("input")];
  holder.addEventListener("change", async () => {
    const texts = boxes().map(({ value }) => value);
    const value = entry.read(
      texts,
      host.open(),
      entry.readsShown ? await host.shown?.() : undefined,
    );
    if (isFault(value)) host.refuse(value);
    else host.set(value, { isTyped: true });
  });
  return {
    elements: [holder],
    show(value, open) {
      const placeholders = entry.placeholders(open);
      for (const [i, text] of entry.write(value, open).entries()) {
        const box = boxes()[i] ?? holder.appendChild(element("input", { type: "text" }));
        const end = placeholders.length > 1 ? [placeholders[i]] : [];
        box.name = [host.name, ...end].join(".");
        box.ariaLabel = [labelOf(entry, open), ...end].join(" ");
        box.placeholder = placeholders[i];
        box.title = text;
        if (box.value !== text) box.value = text;
      }
    },
  };
}

function inputOf(look: Look, host: Host): Input {
  switch (look.kind) {
    case "menu":
      return menuInput(look, host);
    case "buttons":
      return buttonsInput(look, host);
    case "slider":
      return sliderInput(look, host);
    case "check":
      return checkInput(host);
    case "title":
      return titleInput(look.blank, host);
    case "entry":
      return entryInput(look, host);
  }
}

export function fieldOf(look: Look, actions: Actions): Field {
  const title = element("span");
  const note = element("p", { className: "note", id: `${look.name}-note`, role: "alert" });
  let open: Open;

  function explain(fault?: Fault): void {
    say(note, fault?.fault);
    for (const [end, box] of row.querySelectorAll("input, select").entries()) {
      box.setAttribute("aria-describedby", note.id);
      const isAtFault = fault && look.kind === "entry" && (fault.end ?? end) === end;
      box.ariaInvalid = isAtFault ? "true" : null;
    }
  }

  const input = inputOf(look, {
    name: look.name,
    shown: actions.shown,
    refuse: explain,
    open: () => open,
    obstacleTo: ({ value }) => actions.faultOf?.(value || undefined)?.fault,
    set(value, { isFinal = true, isTyped = false } = {}) {
      const fault = actions.set(value, isFinal);
      if (fault && !isTyped) input.show(look.get(open), open);
      explain(fault);
    },
  });

  const isGroup = look.kind === "buttons";
  const row = isGroup
    ? input.elements[0]
    : element("label", { className: "field" }, title, ...input.elements);
  const whole = element("div", { className: look.kind }, row, note);

  function sync(now: Open): void {
    open = now;
    whole.hidden = !applies(look, open);
    if (whole.hidden) return;
    if (isGroup) row.ariaLabel = labelOf(look, open);
    else title.textContent = title.title = labelOf(look, open);
    input.show(look.get(open), open);
    explain();
  }
  row.addEventListener(
    "keydown",
    (event) => (event as KeyboardEvent).key === "Escape" && sync(open),
  );
  return { element: whole, sync };
}

/** A heading that folds its fields away. It hides itself when all of them are hidden. */
export function section(title: string, fields: Field[], isOpen: boolean): Field {
  const rows = fields.map((field) => field.element);
  const body = element("div", { role: "group", ariaLabel: title }, ...rows);
  const group = element("details", { open: isOpen }, element("summary", {}, title), body);
  return {
    element: group,
    sync(open) {
      for (const field of fields) field.sync(open);
      group.hidden = rows.every((row) => row.hidden);
    },
  };
}
