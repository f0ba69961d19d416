/** The code and the widget tag that draw a figure. Names and titles go in as string literals only. */
import type { Spec } from "trellis-gl";
import { columnInfo } from "trellis-gl/io";
import type { Dataset } from "./dataset.js";
import { withOptions } from "./options.js";
import { columnsUsed } from "./roles.js";
import { drawnSpec, limitsSetBy, PANELS, type Figure } from "./saved.js";

export interface Subject {
  figure: Figure;
  dataset: Dataset;
  theme: Spec["theme"];
}

/** A panel, or a layer over it, as plain data. */
type Layer = { type: string };

type PortableSpec = { formula: string; panel: Layer | Layer[] } & Record<string, unknown>;

const WIDGET_SCRIPT = "node_modules/trellis-gl/dist/browser/trellis-gl.js";
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

const CUT_CODE = [
  "// A copy would forget that a column holds dates, or the order of its levels.",
  "function cut(column) {",
  "  rows.forEach((row, place) => (column[place] = column[row]));",
  "  if (!Array.isArray(column)) return column.subarray(0, rows.length);",
  "  column.length = rows.length;",
  "  return column;",
  "}",
];

/** In an object literal, a plain or quoted `__proto__` would set the prototype. */
function keyOf(name: string): string {
  if (name === "__proto__") return `[${literal(name)}]`;
  return IDENTIFIER.test(name) ? name : literal(name);
}

const entriesOf = (options: object): [string, unknown][] =>
  Object.entries(options).filter(([, value]) => value !== undefined);

/** With no "<" in it, it cannot end the script element that it is pasted into. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value === "number") return String(value);
  if (typeof value !== "object" || value === null) {
    return JSON.stringify(value).replaceAll("<", "\\u003c");
  }
  const entries = entriesOf(value).map(([name, item]) => `${keyOf(name)}: ${literal(item)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** `JSON.stringify` would write the open end of a range as null, but 1e999 reads back as Infinity. */
function json(value: unknown): string {
  if (value === Infinity || value === -Infinity) return value < 0 ? "-1e999" : "1e999";
  if (Array.isArray(value)) return `[${value.map(json).join()}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = entriesOf(value).map(([name, item]) => `${json(name)}:${json(item)}`);
  return `{${entries.join()}}`;
}

function escaped(text: string, quote: '"' | "'"): string {
  const reference = (mark: string): string => `&#${mark.charCodeAt(0)};`;
  return quote + text.replace(/[&<>\r]/g, reference).replaceAll(quote, reference) + quote;
}

/** The zoom becomes the limits. The backend is left for the reader's machine to choose. */
function portableSpec({ figure, dataset, theme }: Subject): PortableSpec {
  const { spec, top, view } = figure;
  const { levels } = dataset.rows(top);
  return withOptions(drawnSpec(figure) as PortableSpec, {
    ...(view && limitsSetBy(view, spec)),
    coords: view?.coords ?? spec.coords,
    levels: levels ? { ...levels, ...spec.levels } : spec.levels,
    theme: theme === "dark" ? theme : undefined,
    backend: undefined,
  });
}

function usedBy({ figure, dataset }: Subject): string[] {
  const names = Object.keys(dataset.table);
  return columnsUsed(figure, names).filter((name) => names.includes(name));
}

function readingCode(subject: Subject): string[] {
  const { figure, dataset } = subject;
  const address = literal(encodeURIComponent(dataset.origin.name));
  const options = entriesOf({ ...dataset.read, matrix: undefined }).map(
    ([name, value]) => `${name}: ${literal(value)}`,
  );
  // Without a listener, stray text in a column is an error, and not the warning that it was here.
  if (dataset.warnings.length > 0) options.push("onWarning: console.warn");
  if (dataset.isMatrix) {
    return [
      `const columns = Object.values(await readTable(${address}, { ${[...options, "header: false"].join(", ")} }));`,
      "const matrix = Array.from(columns[0], (_, row) => columns.map((column) => column[row]));",
      "const { data } = matrixHandler(matrix);",
    ];
  }
  const given = options.join(", ");
  const read = `await readTable(${address}${given && `, { ${given} }`})`;
  const { levels } = dataset.rows(figure.top);
  if (!levels) return [`const data = ${read};`];

  const column = (name: string) =>
    IDENTIFIER.test(name) ? `table.${name}` : `table[${literal(name)}]`;
  const kept = Object.entries(levels);
  const tests = kept.map(
    ([name, values]) => `  .filter((row) => ${literal(values)}.includes(${column(name)}[row]))`,
  );
  return [
    `const table = ${read};`,
    "",
    "// Only the rows with the commonest values.",
    `const rows = [...${column(kept[0][0])}.keys()]`,
    `${tests.join("\n")};`,
    ...CUT_CODE,
    "const data = {",
    ...usedBy(subject).map((name) => `  ${keyOf(name)}: cut(${column(name)}),`),
    "};",
  ];
}

function layerCode({ type, ...options }: Layer): string {
  return `${type}(${entriesOf(options).length > 0 ? literal(options) : ""})`;
}

export function codeOf(subject: Subject): string {
  const { formula, panel, ...others } = portableSpec(subject);
  const layers = [panel].flat();
  const calls = layers.map(layerCode).join(", ");
  const isMatrix = subject.dataset.isMatrix;
  return [
    `import { ${layers.map(({ type }) => type).join(", ")}, plot } from "trellis-gl";`,
    ...(isMatrix ? ['import { matrixHandler } from "trellis-gl/handlers";'] : []),
    'import { readTable } from "trellis-gl/io";',
    "",
    ...readingCode(subject),
    "",
    'plot(document.querySelector("#chart"), {',
    `  formula: ${literal(formula)},`,
    "  data,",
    `  panel: ${layers.length > 1 ? `[${calls}]` : calls},`,
    ...entriesOf(others).map(([name, value]) => `  ${keyOf(name)}: ${literal(value)},`),
    "});",
    "",
  ].join("\n");
}

export const stemOf = ({ origin }: Dataset): string => origin.name.replace(/\.\w+(\.gz)?$/, "");

/** A tag can only name a file. Where the figure's rows are not simply the file's, it needs another. */
export function rowsFileName({ figure, dataset }: Subject): string | undefined {
  const isReshaped = figure.top?.length || dataset.isMatrix;
  return isReshaped ? `${stemOf(dataset)}-rows.json` : undefined;
}

export function rowsFileOf(subject: Subject): string {
  const { data } = subject.dataset.rows(subject.figure.top);
  const columns = usedBy(subject).map((name) => {
    const { type, dateOnly } = columnInfo(data[name]);
    const values = Array.from<unknown>(data[name]);
    if (type !== "time") return [name, values];
    const texts = values.map((time): string | null => new Date(time as number).toJSON());
    // A date with no clock time is that day in every zone.
    return [name, dateOnly ? texts.map((text) => text?.split("T")[0]) : texts];
  });
  return JSON.stringify(Object.fromEntries(columns));
}

/** JSON cannot give the order that a Parquet or an Arrow file gave to the levels of its text. */
function ordersLostInJson(subject: Subject): Record<string, string[]> {
  const entries = usedBy(subject).flatMap((name) => {
    const { levels } = columnInfo(subject.dataset.table[name]);
    return levels ? [[name, levels]] : [];
  });
  return Object.fromEntries(entries);
}

export function tagOf(subject: Subject): string {
  const { formula, panel, ...others } = portableSpec(subject);
  const { origin, read } = subject.dataset;
  const rowsFile = rowsFileName(subject);
  if (rowsFile && subject.figure.top) {
    others.levels = { ...ordersLostInJson(subject), ...(others.levels as object) };
  }
  // The attribute would win over a panel with options in the spec.
  const hasOptions = Array.isArray(panel) || entriesOf(panel).length > 1;
  const spec = hasOptions ? { panel, ...others } : others;
  const attributes = Object.entries({
    src: encodeURIComponent(rowsFile ?? origin.name),
    ...(!rowsFile && {
      decimal: read.decimal,
      "date-order": read.dateOrder,
      sheet: read.sheet?.toString(),
    }),
    formula,
    panel: hasOptions ? undefined : PANELS[panel.type].listing.shortName,
  });
  return [
    '<meta charset="utf-8">',
    `<script type="module" src="${WIDGET_SCRIPT}"></script>`,
    "<trellis-plot",
    ...attributes.flatMap(([name, value]) => (value ? [`  ${name}=${escaped(value, '"')}`] : [])),
    ...(Object.keys(spec).length > 0 ? [`  spec=${escaped(json(spec), "'")}`] : []),
    "></trellis-plot>",
    "",
  ].join("\n");
}
