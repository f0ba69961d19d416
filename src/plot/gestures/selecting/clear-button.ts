/**
 * The button that clears a selection. It shows only while a finger is in use: a tap on a value reads
 * it, and in a full panel there may be no other place to tap.
 */
import { colorCard, INSET, showIf, type Overlay } from "../../../interact/overlay.js";
import type { Scene } from "../../../render/scene.js";

export class ClearButton {
  private readonly button: HTMLElement;
  private isTouched = false;
  private isWanted = false;

  constructor(overlay: Overlay, onClear: () => void) {
    this.button = overlay.addButton(onClear);
    overlay.surface.on("pointerup", ({ pointerType }) => {
      this.isTouched = pointerType === "touch";
      this.update();
    });
  }

  show(isWanted: boolean, { layout, theme }: Scene): void {
    const { button } = this;
    const [{ x, y }] = layout.panels;
    this.isWanted = isWanted;
    colorCard(button, theme);
    Object.assign(button.style, { left: `${x + INSET}px`, top: `${y + INSET}px` });
    this.update();
  }

  private update(): void {
    const isShown = this.isWanted && this.isTouched;
    this.button.textContent = isShown ? "Clear selection" : "";
    showIf(this.button, isShown);
  }
}
