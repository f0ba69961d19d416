/** Every flag of the command, by its option's name. Parsing and `--help` both go by these tables. */
import { SYSTEMS } from "../coords/systems.js";
import { BOOLEAN, kebabCase } from "../core/options.js";
import { PANEL_NAMES, PANEL_OPTIONS } from "../panels/registry.js";
import { DPI } from "../render/png.js";
import { titleFrom } from "../trellis/runs.js";
import * as read from "./values.js";

export interface Flag {
  /** How the help shows the value; in brackets if it may be left out, and "" for a switch. */
  value: string;
  help: string;
  read: read.Reader;
  /** Reads `--flag.NAME VALUE`, where the name is the user's own. */
  readEntry?: read.Reader;
  /** Whether it has options of its own, after a dot. */
  nests?: boolean;
  /** Whether each use adds to a list. */
  repeats?: boolean;
}

type Flags = Record<string, Flag>;

const flag = (value: string, help: string, reader = read.value): Flag => ({
  value,
  help,
  read: reader,
});
const text = (value: string, help: string) => flag(value, help, read.text);
const title = (help: string) => flag("TEXT", help, titleFrom);
const list = (value: string, help: string) => flag(value, help, read.list);
const limits = (help: string) =>
  flag("LOW,HIGH", help, (given, name) => {
    const ends = read.list(given, name);
    const isOpen = (end: unknown) => end === "" || end === "null";
    return Array.isArray(ends) ? ends.map((end) => (isOpen(end) ? null : end)) : ends;
  });
const toggle = (help: string) => flag("", help, read.onOrOff);
const nesting = (parent: Flag): Flag => ({ ...parent, nests: true });
const repeating = (once: Flag): Flag => ({ ...once, repeats: true });

const SCALE = read.numberWhere("a number above 0", (scale) => scale > 0);
const PORT = read.numberWhere(
  "a port from 0 to 65535",
  (n) => Number.isInteger(n) && n >= 0 && n < 2 ** 16,
);

const panelNames = [...PANEL_NAMES.keys()];

const command: Flags = {
  output: text("FILE", "where to write: .png, .svg, or .csv for the numbers"),
  panel: repeating(
    flag(
      "NAME",
      `${panelNames.slice(0, -1).join(", ")} or ${panelNames.at(-1)}; several are layers`,
    ),
  ),
  scale: flag("N", "pixels of the PNG to a unit of --width (1)", SCALE),
  dpi: flag(
    "N",
    "or pixels to an inch, which the PNG then records",
    read.numberWhere(DPI.expected, DPI.accepts),
  ),
  readable: toggle("in CSV, name the columns after the data, and write times as ISO 8601"),
  engine: text("NAME", "auto, memory or duckdb"),
  port: flag("N", "the explorer's port (any free one)", PORT),
  help: toggle("show this"),
  version: toggle("show the version"),
};

/** Such as "bin, hex: leave bins with fewer rows empty (1)". `uses` has the panels that take it. */
function helpOfOption(uses: typeof PANEL_OPTIONS): string {
  const meanings = [...new Set(uses.map(({ help }) => help))].map((help) => {
    const takers = uses.filter((use) => use.help === help);
    return `${takers.map(({ panel }) => panel.listing.shortName).join(", ")}: ${help}`;
  });
  // A default is shown if the panels agree on it, and it is not just "off".
  const usual = uses[0].default;
  const isShown = usual && uses.every((use) => use.default === usual);
  return meanings.join("; ") + (isShown ? ` (${usual === true ? "on" : usual})` : "");
}

const READERS = {
  word: read.text,
  term: read.text,
  list: read.list,
  file: read.text,
  "JSON file": read.text,
};

/** The flags of the panels come from their descriptors. Panels that share an option share its flag. */
function panelFlags(): Flags {
  const flags: Flags = {};
  const options = PANEL_OPTIONS.filter(({ help }) => help);
  for (const { name, rule, form, placeholder = form === "term" ? "TERM" : "N" } of options) {
    const help = helpOfOption(options.filter((use) => use.name === name));
    flags[name] ??=
      rule === BOOLEAN ? toggle(help) : flag(placeholder, help, form && READERS[form]);
    // Each layer may have a file of its own.
    if (form?.endsWith("file")) flags[name].repeats = true;
  }
  return flags;
}

const spec: Flags = {
  formula: text("FORMULA", "in place of the argument"),
  formulaType: text("TYPE", 'the roles of the terms, such as "z~y*x|cond"'),
  coords: nesting(
    flag(
      "NAME",
      `${Object.keys(SYSTEMS).join(", ")}; also --coords.period, .max, .center, .parallels and .bounds`,
      read.typed,
    ),
  ),
  scaleBar: toggle("a map's scale bar"),
  x: text("TERM", "in place of a formula; alone, it gives a histogram"),
  y: text("TERM", "with --x"),
  z: text("TERM", "with --x, what colour or height shows"),
  by: repeating(text("TERM", "with --x, a condition; may be repeated")),
  filter: repeating(flag("TEST", "delay=0..60 or origin=ATL,ORD; may be repeated", read.rowTest)),
  keep: nesting(
    flag(".rows N", "only the last rows; or --keep.column NAME with --keep.last N or a duration"),
  ),
  groups: text("TERM", "process each level by itself"),
  groupColors: {
    ...flag("COLOUR,…", "or --group-colors.LEVEL COLOUR", read.texts),
    readEntry: read.text,
  },
  groupMode: text("MODE", "mix or dominant, for counted bins"),
  levels: {
    ...flag(".COLUMN A,B,…", "the order of a column's levels", read.json),
    readEntry: read.texts,
  },
  timeZone: text("NAME", "such as Europe/Paris: of the figure, and of times with no offset (UTC)"),
  marginals: text("KIND", "histogram or density: of x and y, above and beside each panel"),
  panelZcases: toggle("give each z term a panel"),
  xlim: limits("numbers or ISO dates; an empty end follows the data; high to low reverses"),
  ylim: limits("the same for y"),
  zlim: list("LOW,HIGH", "the ends of the colour scale"),
  scales: nesting(
    flag(
      ".AXIS.NAME VALUE",
      "type, constant, ticks, format, reverse; of x and y also trim, rot, relation; of z also midpoint, continuous, outside",
    ),
  ),
  at: list("Z,Z,…", "the colour breaks"),
  cuts: flag("N", "how many evenly spaced breaks between the ends"),
  pretty: toggle("put the breaks at round numbers"),
  colRegions: flag("RAMP", "a palette such as viridis or Blues_r, or colours: white,navy"),
  alphaRegions: flag("SHARE", "the opacity of the fill"),
  region: toggle("the fill"),
  contour: nesting(toggle("contour lines; also --contour.col and --contour.lwd")),
  labels: toggle("labels on the contour lines"),
  grid: nesting(toggle("grid lines; also --grid.x, --grid.y and --grid.col")),
  col: flag("COLOUR", "of marks, contour lines or bin borders"),
  cex: flag("N", "the size of marks"),
  cexRange: flag("[LOW,HIGH]", "the sizes that z is spread over"),
  pch: flag("N", "the symbol, from 0 to 25"),
  pchOrder: list("N,…", "the symbols for the z terms"),
  main: title('the title; any title may be runs, such as ["PM",{"sub":"2.5"}]'),
  xlab: title("the title of the x axis"),
  ylab: title("the title of the y axis"),
  zlab: title("the title of the key"),
  key: nesting(toggle("the key; also --key.space left, right, top or bottom")),
  strip: nesting(toggle("the strips; also --strip.names and --strip.show-names")),
  striplab: flag("[NAME,…]", "names for the conditions in the strips"),
  layout: list("COLUMNS,ROWS", "how the panels are arranged"),
  aspect: flag("RATIO|iso", "a panel's height over its width; iso makes units equal"),
  width: flag("LENGTH", "of the figure: pixels, or such as 85mm, 3.5in or 240pt (640)"),
  height: flag("LENGTH", "the same (480, or three quarters of a width on paper)"),
  axes: toggle("the ticks, labels and titles of the axes, and the panels' frames"),
  margin: nesting(flag("LENGTH", "the empty rim; or --margin.left, .right, .top and .bottom")),
  background: text("COLOUR", "a CSS colour, or transparent"),
  fontSize: flag("LENGTH", "of tick labels, such as 7pt; all text and margins follow (11)"),
  fontFamily: text("NAME,…", "a PNG uses the first that this machine has"),
  theme: text("NAME", "light or dark; auto is light here"),
  backend: text("NAME", "auto or cpu; the command has no GPU"),
};

const reader: Flags = {
  delimiter: flag("CHARACTER", 'between fields; "tab" is a tab', read.delimiter),
  decimal: text("MARK", "the decimal mark: . or ,"),
  dateOrder: text("ORDER", "dmy, mdy or ymd, for dates such as 01/02/2024"),
  encoding: text("NAME", "such as windows-1250 or shift_jis"),
  header: flag("[LINE]", "the line that names the columns; --no-header if none does"),
  missing: flag("WORD,…", "what stands for no value, in place of NA and its kin", read.texts),
  sheet: text("NAME", "a workbook's sheet, by name or from 1 (the first with a table)"),
  types: {
    ...flag(".COLUMN TYPE", "number, time, text or boolean", read.json),
    readEntry: read.text,
  },
};

/** The flags, grouped by where their options go. */
export const FLAGS = { command, panel: panelFlags(), spec, reader };
export type FlagGroup = keyof typeof FLAGS;

export const SHORT_FLAGS = new Map([
  ["-o", "--output"],
  ["-h", "--help"],
  ["-v", "--version"],
]);

export function flagName(option: string): string {
  return `--${kebabCase(option)}`;
}

const INTRODUCTION = `Draws a figure from a table, with no browser.

Usage:
  trellis-gl FILE "FORMULA" -o OUT [flags]    write a PNG, an SVG, or the numbers as CSV
  trellis-gl FILE                             explore the file in your browser

FILE is CSV, TSV, JSON, JSON Lines, .xlsx, Arrow or Parquet, gzipped or not; - is standard input.
Globs, several files and files larger than memory go through DuckDB.
FORMULA is "z ~ x * y | a + b". y, z and the conditions a and b may be left out.

Examples:
  trellis-gl flights.parquet "~ distance * delay" --panel density -o density.png --scale 2
  trellis-gl meuse.csv "copper ~ x * y" --panel smooth --transform log --too-far 0.1 -o copper.svg
  trellis-gl "logs/*.parquet" "ms ~ time * bytes" --panel bin --scales.y.type log -o logs.png
  cat meuse.csv | trellis-gl - "zinc ~ x * y | ffreq" --panel hex --statistic max -o cells.csv

A flag with no value is a switch, and --no-FLAG turns it off. Lists and objects may be JSON.`;

const TITLES: Record<FlagGroup, string> = {
  command: "The command",
  panel: "Panels",
  spec: "The figure",
  reader: "Reading text files, where the content does not tell",
};

const SYNOPSIS_WIDTH = 27;
/** Matches as many words of help as fit beside a synopsis in 100 columns. */
const HELP_LINE = /\S.{0,69}(?= |$)/g;

function lineOf([option, { value, help }]: [string, Flag]): string {
  const name = flagName(option);
  const short = [...SHORT_FLAGS].find(([, long]) => long === name)?.[0];
  const synopsis = `${short ? `${short}, ` : ""}${name}${value.startsWith(".") ? "" : " "}${value}`;
  const wrapped = help.match(HELP_LINE)!.join(`\n${" ".repeat(SYNOPSIS_WIDTH + 3)}`);
  return `  ${synopsis.padEnd(SYNOPSIS_WIDTH)} ${wrapped}`;
}

export function helpText(): string {
  const sections = Object.entries(FLAGS).map(([group, flags]) =>
    [`${TITLES[group as FlagGroup]}:`, ...Object.entries(flags).map(lineOf)].join("\n"),
  );
  return [INTRODUCTION, ...sections].join("\n\n");
}
