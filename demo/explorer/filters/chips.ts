/** A chip for each test of the filter. It says which rows the test keeps, and a press removes it. */
import type { Filter } from "trellis-gl";
import { byId, element } from "../../common/dom.js";
import type { Session } from "../session.js";
import { testText } from "./describe.js";
import { withFilter } from "./edit.js";

export function mountChips(session: Session): void {
  const bar = byId("filters");
  let listed: Filter | undefined;

  function remove(place: number): void {
    session.edit((figure) => withFilter(figure, listed!.toSpliced(place, 1)));
    const next = bar.children[place] ?? bar.lastElementChild;
    ((next ?? byId("tool").querySelector(":checked")) as HTMLElement).focus();
  }

  session.subscribe((open) => {
    if (open?.figure.spec.filter === listed) return;
    listed = open?.figure.spec.filter;
    const chips = (listed ?? []).map((test, place) => {
      const text = testText(test, open!.dataset, open!.figure.termNames);
      const ariaLabel = `Remove the filter ${text}`;
      const chip = { title: "Remove this filter", ariaLabel, onclick: () => remove(place) };
      return element("button", chip, element("span", {}, text));
    });
    bar.replaceChildren(...chips);
  });
}
