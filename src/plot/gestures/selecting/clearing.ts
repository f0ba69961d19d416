/** How a pointer clears a selection: by a click that is no part of a double click, or by a button. */
import type { Filter } from "../../../grid/filter.js";
import { colorCard, INSET, showIf, type Overlay } from "../../../interact/overlay.js";
import type { Scene } from "../../../render/scene.js";

/** The longest that systems wait, by default, for the second click of a double click. */
const DOUBLE_CLICK_MS = 500;

/** In pixels: the depth of an axis's labels, and the height of the button. */
const [LABELS, BUTTON] = [20, 26];

export class Clearing {
  private timer?: ReturnType<typeof setTimeout>;
  /** What the last click cleared, and how many presses have come since. */
  private cleared?: { filter: Filter; presses: number };
  private readonly button: HTMLElement;
  private isTouched = false;
  private isWanted = false;

  constructor(
    overlay: Overlay,
    private readonly commit: (filter: Filter) => void,
  ) {
    const { surface } = overlay;
    // The click of a tap on the plot comes late, and may fall on the button that the tap has shown.
    let isButtonPressed = false;
    this.button = overlay.addButton(({ detail: clicks }) => {
      if (isButtonPressed || clicks === 0) commit([]);
    });
    surface.on("pointerdown", () => (isButtonPressed = true), this.button);
    surface.on("pointerdown", () => {
      isButtonPressed = false;
      clearTimeout(this.timer);
      if (this.cleared) this.cleared.presses++;
    });
    surface.on("pointerup", ({ pointerType }) => {
      this.isTouched = pointerType === "touch";
      this.updateButton();
    });
    // A double click resets the view, and its two clicks must leave the selection as it was.
    surface.on("dblclick", () => {
      clearTimeout(this.timer);
      if (this.cleared?.presses === 1) commit(this.cleared.filter);
    });
  }

  /**
   * In a plot that `isZoomed`, a click is often the first half of a reset, of which linked charts
   * should not hear. So there it waits.
   */
  click(filter: Filter, isZoomed: boolean): void {
    const clear = (): void => {
      this.commit([]);
      this.cleared = { filter, presses: 0 };
    };
    if (isZoomed) this.timer = setTimeout(clear, DOUBLE_CLICK_MS);
    else clear();
  }

  /** The selection has changed by other means, so past clicks no longer count. */
  forget(): void {
    clearTimeout(this.timer);
    this.cleared = undefined;
  }

  /**
   * The button shows only while a finger is in use. A tap on a value reads it, and in a full panel
   * there may be no other place to tap.
   */
  showButton(isWanted: boolean, { layout, theme }: Scene, hasSidewaysBars: boolean): void {
    const [first, last] = [layout.panels[0], layout.panels.at(-1)!];
    // Sideways bars may reach every corner of a panel, so the button then stands under the axis.
    const under = Math.min(last.y + last.height + LABELS, layout.figure.height - BUTTON);
    const [left, top] = hasSidewaysBars ? [INSET, under] : [first.x + INSET, first.y + INSET];
    this.isWanted = isWanted;
    colorCard(this.button, theme);
    Object.assign(this.button.style, { left: `${left}px`, top: `${top}px` });
    this.updateButton();
  }

  private updateButton(): void {
    const isShown = this.isWanted && this.isTouched;
    this.button.textContent = isShown ? "Clear selection" : "";
    showIf(this.button, isShown);
  }
}
