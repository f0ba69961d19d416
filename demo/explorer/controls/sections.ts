import { COLUMN_CONTROLS } from "./columns.js";
import type { Control } from "./control.js";
import { PRINT_CONTROLS, TITLE_CONTROLS } from "./page.js";
import { PANEL_CONTROLS } from "./panel.js";
import { AXIS_CONTROLS, COLOUR_CONTROLS } from "./scales.js";

/** The controls that change the figure, under their headings and in their order. */
export const SECTIONS: Record<string, Control[]> = {
  Columns: COLUMN_CONTROLS,
  Panel: PANEL_CONTROLS,
  Axes: AXIS_CONTROLS,
  Colour: COLOUR_CONTROLS,
  Titles: TITLE_CONTROLS,
  Print: PRINT_CONTROLS,
};
