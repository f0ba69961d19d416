/** The formula as text. One with a fault is explained in place, and the figure stays as it was. */
import { byId, say } from "../common/dom.js";
import { typedFormula } from "./controls/formula.js";
import type { Session } from "./session.js";
import { isFault } from "./typed.js";

const PAUSE_MS = 600;

export function mountFormulaBar(session: Session): void {
  const input = byId<HTMLInputElement>("formula");
  let pause: number | undefined;

  function showFault(fault: string): void {
    say(byId("formula-error"), fault);
    input.ariaInvalid = String(fault !== "");
  }

  function apply(isEntered: boolean): void {
    clearTimeout(pause);
    if (!session.open) return;
    const next = typedFormula(input.value, session.open);
    showFault(isFault(next) ? next.fault : "");
    if (isFault(next) || next.spec.formula === session.open.figure.spec.formula) return;
    // A formula that the explorer has added to would replace the text under the user's hands.
    if (isEntered || next.spec.formula === input.value) session.edit(() => next);
  }

  function revert(): void {
    clearTimeout(pause);
    const formula = session.open?.figure.spec.formula ?? "";
    if (input.value !== formula) input.value = formula;
    showFault("");
  }

  input.addEventListener("input", () => {
    clearTimeout(pause);
    pause = window.setTimeout(() => apply(false), PAUSE_MS);
  });
  input.addEventListener("change", () => apply(true));
  input.addEventListener("keydown", ({ key }) => key === "Escape" && revert());
  session.subscribe((_, isGesture) => isGesture || revert());
}
