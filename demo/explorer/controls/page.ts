/** The controls of the figure's titles, and of its size on paper. */
import { partsOf, pixelsOf } from "../../../src/core/lengths.js";
import { withOptions } from "../options.js";
import { rolesIn } from "../roles.js";
import type { Open } from "../session.js";
import { readValue, writeValue } from "../typed.js";
import { coordinateLabel } from "./columns.js";
import { choicesOf, option, type Control } from "./control.js";
import { hasRamp } from "./scales.js";

function titleControl(path: string, label: Control["label"], blank = "Automatic"): Control {
  return { ...option(path), kind: "title", label, blank };
}

export const TITLE_CONTROLS: Control[] = [
  titleControl("main", "Figure", "None"),
  titleControl("xlab", (open) => coordinateLabel(open, 0)),
  titleControl("ylab", (open) => coordinateLabel(open, 1)),
  {
    ...titleControl("zlab", "Key"),
    when: (open) => hasRamp(open) && rolesIn(open).y !== "",
  },
];

/** By their widths, which the menu holds. */
const PAPERS: Record<string, { text: string; height: string; fontSize: string }> = {
  "85mm": { text: "One column, 85 mm", height: "65mm", fontSize: "7pt" },
  "120mm": { text: "1½ columns, 120 mm", height: "85mm", fontSize: "8pt" },
  "180mm": { text: "Two columns, 180 mm", height: "120mm", fontSize: "8pt" },
  "240mm": { text: "A slide, 240 mm", height: "135mm", fontSize: "12pt" },
};
const RESOLUTIONS = choicesOf({ 96: "96 dpi", 150: "150 dpi", 300: "300 dpi", 600: "600 dpi" });
const USUAL_DPI = 300;

const isOnPaper = ({ figure }: Open): boolean => figure.spec.width !== undefined;

const PAPER_CONTROL: Control = {
  kind: "menu",
  name: "paper",
  label: "Size",
  get: ({ figure }) => figure.spec.width,
  choices: () => [
    { value: "", text: "Fit the window" },
    ...Object.entries(PAPERS).map(([value, { text }]) => ({ value, text })),
  ],
  edit(width, { figure }) {
    const { height, fontSize } = PAPERS[width as string] ?? {};
    const spec = withOptions(figure.spec, { width, height, fontSize });
    return { ...figure, spec, dpi: width ? (figure.dpi ?? USUAL_DPI) : undefined };
  },
};

/** A bare number is in `unit`, and `range` is too. */
function lengthControl(path: string, label: string, unit: string, range: number[]): Control {
  const [least, most] = range;
  return {
    ...option(path),
    kind: "entry",
    label,
    when: isOnPaper,
    placeholders: () => [unit],
    read([text], { dataset }) {
      const [, digits, given = unit] = /^(.*?)(mm|cm|in|pt|px)?$/s.exec(text.trim().toLowerCase())!;
      const length = `${readValue(digits, dataset.measureOf())}${given}`;
      const size = Number((pixelsOf(length) / pixelsOf(`1${unit}`)).toFixed(6));
      const fault = `Type a size from ${least} to ${most} ${unit}.`;
      return size >= least && size <= most ? length : { fault };
    },
    write(length, { dataset }) {
      const [amount, given] = partsOf(length);
      return [Number.isNaN(amount) ? "" : `${writeValue(amount, dataset.measureOf())} ${given}`];
    },
  };
}

export const PRINT_CONTROLS: Control[] = [
  PAPER_CONTROL,
  lengthControl("width", "Width", "mm", [30, 500]),
  lengthControl("height", "Height", "mm", [30, 500]),
  lengthControl("fontSize", "Type size", "pt", [4, 36]),
  {
    kind: "menu",
    name: "dpi",
    label: "PNG at",
    when: isOnPaper,
    get: ({ figure }) => figure.dpi ?? USUAL_DPI,
    choices: () => RESOLUTIONS,
    isTried: true,
    edit: (dpi, { figure }) => ({ ...figure, dpi: Number(dpi) }),
  },
];
