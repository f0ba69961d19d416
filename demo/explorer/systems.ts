/** Maps, polar plots and ternary plots: which columns suit them, and the options that they start with. */
import { quantile } from "d3-array";
import type { Range } from "../../src/scale/axis.js";
import type { Column } from "./columns.js";
import type { Dataset } from "./dataset.js";
import { wordsOf } from "./identifiers.js";
import type { SavedSpec } from "./saved.js";
import { isAmount, partsOf, rankedColumns, spareColumn } from "./terms.js";

export type System = "map" | "polar" | "ternary";
export type Coords = { type: string; period?: number; bounds?: number[][]; center?: number[] };

const LONGITUDE = /(^| )(lon|lng|longitude)( |$)|(^| )long$/;
const LATITUDE = /(^| )(lat|latitude)( |$)/;
const DIRECTION = /(^| )(wd|wdir|dir|direction|bearing|heading|azimuth|angle)( |$)/;
const SPEED = /(^| )(ws|wspd|speed|windspeed|velocity|radius|r)( |$)/;

/** The length of a whole turn, by how the angle's term starts. Any other angle is in degrees. */
const PERIODS: [RegExp, number][] = [
  [/^(hour|clock|floor\(clock)\(/, 24],
  [/^month\(/, 12],
  [/^weekday\(/, 7],
  [/^day\(/, 31],
  [/^yday\(/, 366],
];

/** A few values off the globe are strays, which the map leaves out. */
const LEAST_ON_GLOBE = 0.9;
/** A trimmed map leaves this share of the rows out at each side, if that shrinks it enough. */
const TRIMMED_SHARE = 0.02;
const WORTHWHILE_SHRINKING = 3;
const MAP_MARGIN = 0.15;

/** A link may give the system by its name alone. */
export function coordsOf({ coords }: SavedSpec): Coords | undefined {
  return typeof coords === "string" ? { type: coords } : (coords as Coords | undefined);
}

export function systemOf(spec: SavedSpec): System | undefined {
  const type = coordsOf(spec)?.type;
  if (type === undefined || type === "polar" || type === "ternary") return type;
  return "map";
}

const isNamed = (pattern: RegExp) => (column: Column) => pattern.test(wordsOf(column.name));
/** The plain mean of directions is false: that of 350° and 10° would be south. */
export const isDirection = isNamed(DIRECTION);
const sampledNumbers = ({ sample }: Column) => sample.filter(Number.isFinite) as number[];

/** Whether a column can be the system's coordinate at `place`. */
export function suitsPlace(system: System, place: number, column: Column): boolean {
  if (column.kind !== "number") return false;
  if (system === "polar" && place === 1) return true;
  if (system !== "map") return column.range[1] > 0;
  const degrees = sampledNumbers(column);
  const onGlobe = degrees.filter((value) => Math.abs(value) <= (place === 0 ? 360 : 90));
  return !column.display && onGlobe.length > LEAST_ON_GLOBE * degrees.length;
}

export function suitsSystem(system: System, coordinates: Column[]): boolean {
  const count = system === "ternary" ? 3 : 2;
  return coordinates.length === count && coordinates.every((one, i) => suitsPlace(system, i, one));
}

/** Whether the coordinates are a longitude and a latitude, by their names and by their values. */
export function isGeographic(coordinates: Column[]): boolean {
  const [x, y] = coordinates;
  return suitsSystem("map", coordinates) && isNamed(LONGITUDE)(x) && isNamed(LATITUDE)(y);
}

/** The file's first longitude and latitude. */
export function geographicColumns({ columns }: Dataset): Column[] | undefined {
  const pair = [LONGITUDE, LATITUDE].flatMap((name) => columns.find(isNamed(name)) ?? []);
  return isGeographic(pair) ? pair : undefined;
}

const periodOf = ({ term }: Column) => PERIODS.find(([start]) => start.test(term))?.[1];

/** The angle is a direction or a part of the calendar, if the file has either. */
function polarColumns(shown: Column[], dataset: Dataset): (Column | undefined)[] {
  const [x, y] = shown;
  const parts = dataset.columns.flatMap((column) => partsOf(column, dataset));
  const cycles = parts.filter(([term]) => /^(hour|floor|month)\(/.test(term));
  const candidates = [y, x, ...rankedColumns(dataset)].filter((one) => one?.kind === "number");
  const angle =
    candidates.find((column) => periodOf(column) || isDirection(column)) ??
    (cycles.length > 0 ? dataset.describe(cycles[0][0]) : candidates[0]);
  const radii = [x, y, ...rankedColumns(dataset)].filter(
    (column) => column && column !== angle && suitsPlace("polar", 0, column),
  );
  return [radii.find(isNamed(SPEED)) ?? radii[0], angle];
}

/** Parts of a whole are not negative. Those on show come first. */
function ternaryColumns(shown: Column[], dataset: Dataset): Column[] {
  const isPart = (column: Column) => isAmount(column) && column.range[0] >= 0;
  const parts = [...new Set(shown.filter(isPart))];
  for (let place = parts.length; place < 3; place++) {
    const taken = parts.map(({ term }) => term);
    const spare = spareColumn(dataset, taken, isPart);
    if (spare) parts.push(spare);
  }
  return parts;
}

/** The coordinates for a figure that turns to the system, or undefined if the file has none. */
export function columnsFor(
  system: System,
  shown: Column[],
  dataset: Dataset,
): Column[] | undefined {
  let picked: (Column | undefined)[];
  if (system === "polar") picked = polarColumns(shown, dataset);
  else if (system === "ternary") picked = ternaryColumns(shown, dataset);
  else picked = isGeographic(shown) ? shown : (geographicColumns(dataset) ?? shown.slice(0, 2));
  const found = picked.filter((column) => column !== undefined);
  return suitsSystem(system, found) ? found : undefined;
}

/** The corners of a map of most of the rows, where a few far ones would squash the rest. */
export function trimmedBounds(coordinates: Column[]): number[][] | undefined {
  const middles = coordinates.map((column, place): Range => {
    const shares = [TRIMMED_SHARE, 1 - TRIMMED_SHARE];
    const [lo, hi] = shares.map((share) => quantile(sampledNumbers(column), share)!);
    const [margin, edge] = [MAP_MARGIN * (hi - lo), place === 0 ? 360 : 90];
    const ends = [Math.max(-edge, lo - margin), Math.min(edge, hi + margin)];
    return ends.map((end) => Number(end.toFixed(4))) as Range;
  });
  const areaOf = ([x, y]: Range[]) => (x[1] - x[0]) * (y[1] - y[0]);
  const whole = areaOf(coordinates.map(({ range }) => range));
  const isWorthwhile = areaOf(middles) > 0 && WORTHWHILE_SHRINKING * areaOf(middles) < whole;
  return isWorthwhile ? [0, 1].map((end) => middles.map((range) => range[end])) : undefined;
}

/** The system's options as they start for these coordinates. */
export function coordsFor(system: System, coordinates: Column[], isTrimmed: boolean): Coords {
  const period = system === "polar" && periodOf(coordinates[1]);
  const bounds = system === "map" && isTrimmed && trimmedBounds(coordinates);
  return { type: system, ...(period && { period }), ...(bounds && { bounds }) };
}

function degreesText(degrees: number, positive: string, negative: string): string {
  return degrees === 0 ? "0°" : `${Math.abs(degrees)}°${degrees > 0 ? positive : negative}`;
}

/** What the x and the y of a plane measure. `coords` has its defaults filled in, as a result's has. */
export function planeAxisNames({ type, period, center }: Coords, coordinates: Column[]): string[] {
  const names = coordinates.map(({ name }) => name);
  if (type === "polar") {
    const [radius, angle] = names;
    const turned = period === 360 ? `${angle}°` : `360° × ${angle} / ${period}`;
    return [`${radius} × sin(${turned})`, `${radius} × cos(${turned})`];
  }
  if (type === "ternary") {
    const [, right, top] = names;
    const whole = `(${names.join(" + ")})`;
    return [`(${right} + ${top} / 2) / ${whole}`, `√¾ × ${top} / ${whole}`];
  }
  const [longitude, latitude] = center!;
  return [
    `${names[0]} (km east of ${degreesText(longitude, "E", "W")})`,
    `${names[1]} (km north of ${degreesText(latitude, "N", "S")})`,
  ];
}
