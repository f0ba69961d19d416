/**
 * Buttons over the entries of the groups' key. They show which groups are toggled, and let keys and
 * screen readers reach them. The pointer passes through to the canvas, which keeps the focus.
 */
import { clamp } from "../../../core/numbers.js";
import { element, type Overlay } from "../../../interact/overlay.js";
import type { Theme } from "../../../trellis/themes.js";
import type { GroupKey } from "./toggles.js";

const STEPS: Record<string, number | undefined> = {
  ArrowLeft: -1,
  ArrowUp: -1,
  ArrowRight: 1,
  ArrowDown: 1,
};

export class KeyButtons {
  private readonly bar: HTMLElement;
  private readonly buttons: HTMLElement[] = [];
  /** The key is one tab stop, and this is the button that has it. */
  private current = 0;

  constructor(overlay: Overlay, onToggle: (entry: number) => void, onEscape: () => boolean) {
    this.bar = overlay.add("div", "left:0;top:0;display:none");
    this.bar.role = "toolbar";
    const onKey = (event: KeyboardEvent): void => {
      const step = STEPS[event.key];
      if (step) this.focusOn(this.current + step);
      if (step || (event.key === "Escape" && onEscape())) event.preventDefault();
    };
    const onClick = ({ target }: Event): void => {
      const entry = this.buttons.indexOf(target as HTMLElement);
      if (entry >= 0) onToggle(entry);
    };
    overlay.surface.on("keydown", onKey, this.bar);
    overlay.surface.on("click", onClick, this.bar);
  }

  /** The buttons are kept from one call to the next, so that the focus stays where it is. */
  show(
    key: GroupKey | undefined,
    chosen: string[] | undefined,
    theme: Theme,
    isInert: boolean,
  ): void {
    const { bar, buttons } = this;
    const entries = key?.entries ?? [];
    for (const button of buttons.splice(entries.length)) button.remove();
    while (buttons.length < entries.length) buttons.push(this.newButton());
    this.current = Math.max(0, Math.min(this.current, buttons.length - 1));
    bar.inert = isInert;
    bar.style.display = key ? "block" : "none";
    bar.ariaLabel = key ? `Select by ${key.title}` : null;

    for (const [i, { label, box }] of entries.entries()) {
      const isChosen = chosen?.includes(key!.values[i]) ?? false;
      Object.assign(buttons[i], { ariaLabel: label, ariaPressed: String(isChosen) });
      buttons[i].tabIndex = i === this.current ? 0 : -1;
      Object.assign(buttons[i].style, {
        left: `${box.x}px`,
        top: `${box.y}px`,
        width: `${box.width}px`,
        height: `${box.height}px`,
        // A group that is left out fades under the background's colour.
        background: chosen && !isChosen ? `${theme.background}a6` : "none",
        borderColor: isChosen ? theme.muted : "transparent",
      });
    }
  }

  private newButton(): HTMLElement {
    const css = "position:absolute;border:1px solid;border-radius:4px;outline:revert";
    const button = element(this.bar.ownerDocument, "button", css);
    button.setAttribute("type", "button");
    return this.bar.appendChild(button);
  }

  private focusOn(entry: number): void {
    this.current = clamp(entry, 0, this.buttons.length - 1);
    this.buttons.forEach((button, i) => (button.tabIndex = i === this.current ? 0 : -1));
    this.buttons[this.current].focus();
  }
}
