import { byId, chosenIn, radioIn } from "../common/dom.js";
import { watchTheme } from "../common/theme.js";
import { hasWebGL2 } from "../common/webgl.js";
import { coordinateColumns } from "./edits.js";
import { mountChips } from "./filters/chips.js";
import { ColumnList } from "./filters/column-list.js";
import { withBrush } from "./filters/edit.js";
import { RowsTable } from "./filters/rows-table.js";
import { mountFormulaBar } from "./formula-bar.js";
import { withOptions } from "./options.js";
import { Session } from "./session.js";
import { mountSharing } from "./share.js";
import { mountSideBar } from "./side-bar.js";
import { mountSourceBar } from "./source-bar.js";
import { Stage } from "./stage.js";
import { planeAxisNames } from "./systems.js";

const session = new Session();
const stage = new Stage({
  onView: (view) => session.noteView(view),
  onReset: () => session.edit((figure) => ({ ...figure, view: undefined })),
  onBrushing: (filter) => columns.showBrush(filter),
  onBrush(filter, coords) {
    session.edit((figure, dataset) => {
      const axisNames = coords && planeAxisNames(coords, coordinateColumns(figure.spec, dataset));
      return withBrush(figure, filter, dataset, axisNames);
    });
  },
  onRows: (rows, dataset) => table.follow(rows, dataset),
});

function draw(isGesture: boolean): void {
  if (session.open) stage.show(session.open, isGesture);
  else stage.clear();
}

// The stage hears of a change first, so that the list of columns can wait for its figure.
session.subscribe((_, isGesture) => draw(isGesture));
const columns = new ColumnList(session, () => stage.drawing);
const table = new RowsTable();

function mountBackends(): void {
  const backends = byId("backend");
  radioIn(backends, "gpu").disabled = !hasWebGL2();
  backends.addEventListener("change", () => {
    const backend = chosenIn(backends) === "auto" ? undefined : chosenIn(backends);
    session.edit((figure) => ({ ...figure, spec: withOptions(figure.spec, { backend }) }));
  });
  session.subscribe((open) => {
    radioIn(backends, open?.figure.spec.backend ?? "auto").checked = true;
  });
}

/** A link to a part of the page would replace the hash, which holds the figure. */
function mountSkips(): void {
  for (const skip of document.querySelectorAll<HTMLButtonElement>(".skip")) {
    skip.addEventListener("click", () => byId(skip.value).focus());
  }
}

watchTheme(() => draw(false));
mountSourceBar(session);
mountFormulaBar(session);
mountSideBar(session, () => stage.chart);
mountBackends();
mountSkips();
mountChips(session);
mountSharing(session, stage, table);
session.subscribe((open) => {
  document.title = `${open?.dataset.origin.name ?? "Explorer"} · trellis-gl`;
});
addEventListener("popstate", () => session.follow());
session.follow();
