import { strToU8, zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
/** The built-in formats for any number, a date and time, a time of day and a duration. */
const FORMATS = [0, 22, 21, 46];

const escape = (text) => text.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
const letters = (column) =>
  (column < 26 ? "" : letters(Math.floor(column / 26) - 1)) +
  String.fromCharCode(65 + (column % 26));

function relations(targets) {
  const list = targets.map(
    ([kind, path], i) => `<Relationship Id="rId${i}" Type="${RELATION}/${kind}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE}/relationships">${list.join("")}</Relationships>`;
}

/**
 * The bytes of an .xlsx file. `sheets` gives each sheet's rows by its name, or the XML of its rows.
 * A cell is a number, text, a boolean, null, a Date (its clock time in UTC), `{ hours }` for a time
 * of day or a duration, `{ error: "#N/A" }` or `{ formula, value }`. `parts` replaces parts by path.
 */
export function workbook(
  sheets,
  { date1904 = false, calculates = false, hidden = [], parts = {} } = {},
) {
  const dayZero = date1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const texts = new Map();

  function cellXml(cell, address) {
    const write = (attributes, value, formula = "") =>
      `<c r="${address}" ${attributes}>${formula}<v>${value}</v></c>`;
    if (cell === null) return "";
    if (typeof cell === "number") return write("", cell);
    if (typeof cell === "boolean") return write('t="b"', Number(cell));
    if (cell instanceof Date) return write('s="1"', (cell - dayZero) / 864e5);
    if (cell.hours !== undefined) return write(`s="${cell.hours < 24 ? 2 : 3}"`, cell.hours / 24);
    if (cell.error) return write('t="e"', cell.error);
    if (cell.formula) {
      const type = typeof cell.value === "string" ? 't="str"' : "";
      return write(type, cell.value ?? "", `<f>${escape(cell.formula)}</f>`);
    }
    if (!texts.has(cell)) texts.set(cell, texts.size);
    return write('t="s"', texts.get(cell));
  }

  function sheetXml(rows) {
    const rowXml = (cells, row) => {
      const written = cells.map((cell, column) => cellXml(cell, letters(column) + (row + 1)));
      return `<row r="${row + 1}">${written.join("")}</row>`;
    };
    const data = typeof rows === "string" ? rows : rows.map(rowXml).join("");
    return `<worksheet xmlns="${MAIN}"><sheetData>${data}</sheetData></worksheet>`;
  }

  const paths = Object.keys(sheets).map((_, i) => `worksheets/sheet${i + 1}.xml`);
  const tabs = Object.keys(sheets).map((name, i) => {
    const state = hidden.includes(name) ? "hidden" : "visible";
    return `<sheet name="${escape(name)}" sheetId="${i + 1}" state="${state}" r:id="rId${i}"/>`;
  });
  const written = Object.values(sheets).map((rows, i) => [`xl/${paths[i]}`, sheetXml(rows)]);
  const items = [...texts.keys()].map((text) => `<si><t>${escape(text)}</t></si>`);
  const styles = FORMATS.map((id) => `<xf numFmtId="${id}"/>`);
  const files = {
    "[Content_Types].xml": `<Types xmlns="${PACKAGE}/content-types"/>`,
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml":
      `<workbook xmlns="${MAIN}" xmlns:r="${RELATION}"><workbookPr date1904="${date1904}"/>` +
      `<sheets>${tabs.join("")}</sheets><calcPr fullCalcOnLoad="${calculates}"/></workbook>`,
    "xl/_rels/workbook.xml.rels": relations([
      ...paths.map((path) => ["worksheet", path]),
      ["sharedStrings", "sharedStrings.xml"],
      ["styles", "styles.xml"],
    ]),
    "xl/sharedStrings.xml": `<sst xmlns="${MAIN}">${items.join("")}</sst>`,
    "xl/styles.xml": `<styleSheet xmlns="${MAIN}"><cellXfs>${styles.join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(written),
    ...parts,
  };
  const entries = Object.entries(files).map(([path, xml]) => [path, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}
