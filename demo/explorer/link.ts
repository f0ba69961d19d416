/** To and from a link's hash. A link may come from anyone, so all that is read from it is checked. */
import { PlotError, type FilterTest } from "trellis-gl";
import { PANELS, PASSED_OPTIONS, type Saved } from "./saved.js";

const PREFIX = "#spec=";
const LONGEST_HASH = 1_000_000;
const LONGEST_FORMULA = 10_000;
const DEEPEST = 8;

/** Throws if the value, found at `place`, is not of its kind. */
type Check = (value: unknown, place: string) => void;

function refuse(problem: string): never {
  throw new PlotError("bad-option", `This link cannot be opened: ${problem}.`);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function must(expected: string, accepts: (value: unknown) => boolean): Check {
  return (value, place) => accepts(value) || refuse(`${place} must be ${expected}`);
}

function oneOf(...choices: unknown[]): Check {
  return must(`one of ${JSON.stringify(choices)}`, (value) => choices.includes(value));
}

function listOf(item: Check, length?: number): Check {
  return (value, place) => {
    if (!Array.isArray(value)) refuse(`${place} must be a list`);
    if (length && value.length !== length) refuse(`${place} must have ${length} items`);
    value.forEach((entry, i) => item(entry, `${place}[${i}]`));
  };
}

function objectOf(required: Record<string, Check>, optional: Record<string, Check> = {}): Check {
  const checks = new Map(Object.entries({ ...required, ...optional }));
  return (value, place) => {
    if (!isObject(value)) refuse(`${place} must be an object`);
    for (const name of new Set([...Object.keys(required), ...Object.keys(value)])) {
      const check = checks.get(name) ?? refuse(`${place} has no option "${name}"`);
      check(value[name], `${place}.${name}`);
    }
  };
}

/** An object whose form is told by which of these keys it has. */
function formOf(forms: Record<string, Check>): Check {
  const keys = Object.keys(forms);
  return (value, place) => {
    const key = keys.find((name) => isObject(value) && Object.hasOwn(value, name));
    forms[key ?? refuse(`${place} must have one of ${keys.join(", ")}`)](value, place);
  };
}

/** Whatever the page's own address is, such a path leads to the same origin. */
function isOwnPath(path: unknown): boolean {
  const staysAt = (origin: string): boolean =>
    URL.canParse(path as string, origin) && new URL(path as string, origin).origin === origin;
  return typeof path === "string" && staysAt("http://a.invalid") && staysAt("https://b.invalid");
}

/** JSON.parse reads 1e999 as Infinity, which could not be saved again. */
function isPlain(value: unknown, depth = 0): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object" || value === null) return true;
  return depth < DEEPEST && Object.values(value).every((item) => isPlain(item, depth + 1));
}

const TEXT = must("text", (value) => typeof value === "string");
const FORMULA = must(
  "text of at most 10,000 characters",
  (value) => typeof value === "string" && value.length <= LONGEST_FORMULA,
);
const NUMBER = must("a number", Number.isFinite);
const COUNT = must(
  "a whole number from 1",
  (value) => Number.isInteger(value) && Number(value) > 0,
);
const POSITION = must("a number or text", (value) => ["number", "string"].includes(typeof value));
const END: Check = (end, place) => end === null || POSITION(end, place);
const VALUE = must("a single value", (value) => value === null || typeof value !== "object");
const PLAIN = must("finite numbers, nested less deeply", isPlain);

const PANEL: Check = (panel, place) => {
  if (!isObject(panel)) refuse(`${place} must be an object`);
  oneOf(...Object.keys(PANELS))(panel.type, `${place}.type`);
  if ("data" in panel || "formula" in panel) refuse(`${place} cannot have rows of its own`);
};

const LEVELS: Check = (levels, place) => {
  if (!isObject(levels)) refuse(`${place} must be an object`);
  listOf(listOf(VALUE))(Object.values(levels), place);
};

const TEST = formOf({
  range: objectOf({ column: TEXT, range: listOf(END, 2) }),
  in: objectOf({ column: TEXT, in: listOf(VALUE) }),
  polygon: objectOf(
    { x: TEXT, y: TEXT, polygon: listOf(listOf(POSITION, 2)) },
    { levels: objectOf({}, { x: listOf(TEXT), y: listOf(TEXT) }) },
  ),
});

const SOURCE = formOf({
  sample: objectOf({ sample: TEXT }),
  file: objectOf({ file: TEXT }),
  path: objectOf({ path: must("a path on this page's own server", isOwnPath) }),
});

const SPEC = objectOf(
  { formula: FORMULA, panel: PANEL },
  {
    ...Object.fromEntries(PASSED_OPTIONS.map((name) => [name, PLAIN])),
    groups: TEXT,
    timeZone: TEXT,
    levels: LEVELS,
    filter: listOf(TEST),
    backend: oneOf("auto", "gpu", "cpu"),
  },
);

const SAVED = objectOf(
  { version: oneOf(1), source: SOURCE },
  {
    read: objectOf(
      {},
      {
        decimal: oneOf(".", ","),
        dateOrder: oneOf("dmy", "mdy", "ymd"),
        matrix: oneOf(true, false),
        sheet: POSITION,
      },
    ),
    top: listOf(objectOf({ column: TEXT, count: COUNT }, { among: listOf(TEXT) })),
    spec: SPEC,
    view: objectOf({ xlim: listOf(NUMBER, 2), ylim: listOf(NUMBER, 2) }, { coords: PLAIN }),
    trend: objectOf({ method: oneOf("lm", "loess") }, { span: NUMBER }),
    dpi: NUMBER,
    termNames: listOf(listOf(TEXT, 2)),
  },
);

/** JSON has no Infinity, so it writes the open end of a range as null. */
function withOpenEnds(test: FilterTest): FilterTest {
  if (!("range" in test)) return test;
  const [from, to] = test.range;
  return { ...test, range: [from ?? -Infinity, to ?? Infinity] };
}

export function checked(saved: unknown): Saved {
  if (isObject(saved) && typeof saved.version === "number" && saved.version > 1) {
    refuse(`it is of version ${saved.version}, and needs a newer trellis-gl`);
  }
  PLAIN(saved, "link");
  SAVED(saved, "link");
  const { spec } = saved as Saved;
  if (spec?.filter) spec.filter = spec.filter.map(withOpenEnds);
  return saved as Saved;
}

function decoded(text: string): unknown {
  try {
    return JSON.parse(decodeURIComponent(text));
  } catch {
    refuse("it is cut off or damaged. Ask for the whole link again");
  }
}

/** Undefined for a hash that holds no spec. */
export function fromHash(hash: string): Saved | undefined {
  if (!hash.startsWith(PREFIX)) return undefined;
  if (hash.length > LONGEST_HASH) refuse("it has more than 1,000,000 characters");
  return checked(decoded(hash.slice(PREFIX.length)));
}

export function toHash(saved: Saved): string {
  return PREFIX + encodeURIComponent(JSON.stringify(saved));
}
