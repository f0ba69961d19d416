import { byId, chosenIn, radioIn } from "../common/dom.js";
import { watchTheme } from "../common/theme.js";
import { hasWebGL2 } from "../common/webgl.js";
import { mountFilters, withBrush } from "./filters.js";
import { mountFormulaBar } from "./formula-bar.js";
import { withOptions } from "./options.js";
import { Session } from "./session.js";
import { mountSharing } from "./share.js";
import { mountSideBar } from "./side-bar.js";
import { mountSourceBar } from "./source-bar.js";
import { Stage } from "./stage.js";

const session = new Session();
const stage = new Stage({
  onView: (view) => session.noteView(view),
  onBrush: (filter) => session.edit((figure) => withBrush(figure, filter)),
});

function draw(): void {
  if (session.open) void stage.show(session.open.figure, session.open.dataset);
  else stage.clear();
}

function mountFigureBars(): void {
  const [backends, reset] = [byId("backend"), byId("reset")];
  radioIn(backends, "gpu").disabled = !hasWebGL2();
  backends.addEventListener("change", () => {
    const backend = chosenIn(backends) === "auto" ? undefined : chosenIn(backends);
    session.edit((figure) => ({ ...figure, spec: withOptions(figure.spec, { backend }) }));
  });
  reset.addEventListener("click", () => {
    session.edit((figure) => ({ ...figure, view: undefined }));
    byId("figure").querySelector("canvas")?.focus();
  });
  session.subscribe((open) => {
    radioIn(backends, open?.figure.spec.backend ?? "auto").checked = true;
    reset.hidden = !open?.figure.view;
    document.title = `${open?.dataset.origin.name ?? "Explorer"} · trellis-gl`;
  });
}

watchTheme(draw);
mountSourceBar(session);
mountFormulaBar(session);
mountSideBar(session);
mountFigureBars();
mountFilters(session);
mountSharing(session, stage);
session.subscribe((_, isDrawn) => isDrawn || draw());
addEventListener("popstate", () => session.follow());
session.follow();
