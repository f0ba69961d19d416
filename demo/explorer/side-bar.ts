import { byId } from "../common/dom.js";
import { columnSection, readingSection } from "./data-fields.js";
import type { Session } from "./session.js";
import { axisSection, colourSection, panelSection, titleSection } from "./style-fields.js";

const SECTIONS = [
  columnSection,
  panelSection,
  colourSection,
  axisSection,
  titleSection,
  readingSection,
];

export function mountSideBar(session: Session): void {
  const sections = SECTIONS.map((make) => make(session));
  byId("fields").append(...sections.map(({ element }) => element));
  session.subscribe((open, isDrawn) => {
    byId("fields").hidden = !open;
    if (open && !isDrawn) for (const section of sections) section.sync(open);
  });
}
