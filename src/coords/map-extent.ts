/** Finds the part of the globe that a map's rows cover, and refuses rows that are not in degrees. */
import { range } from "d3-array";
import { PlotError } from "../core/errors.js";
import { justBelow, modulo, sum } from "../core/numbers.js";
import type { Range } from "../scale/axis.js";
import { formatValue } from "../scale/format.js";
import { eastOf, type Place } from "./map-projections.js";
import type { Survey, Surveyed } from "./system.js";

/** A part of the globe. Its longitudes ascend, so one across 180° may run from 170 to 190. */
export interface Extent {
  longitudes: Range;
  latitudes: Range;
}

export const spanOf = ([lo, hi]: Range): number => hi - lo;
export const middleOf = ([lo, hi]: Range): number => (lo + hi) / 2;

export function extentOfBounds([[west, south], [east, north]]: [Place, Place]): Extent {
  const width = modulo(east - west, 360) || 360;
  return { longitudes: [west, west + width], latitudes: [south, north] };
}

/** Rows that reach over more degrees of longitude than this go all the way round. */
const ALL_ROUND = 270;

/** Counts of the rows by their raw coordinates, whether or not those make a place. */
interface Census {
  /** The rows that have a place, in each degree of longitude east of 0. */
  byDegree: Float64Array;
  /** The rows that have a place only as the formula stands, and only with its terms swapped. */
  onlyAsGiven: number;
  onlySwapped: number;
}

async function censusOf(rows: Surveyed): Promise<Census> {
  const columns = 720;
  const counts = await rows.counts({ x: range(-360, 361), y: [-360, justBelow(-90), 90, 360] });
  const census = { byDegree: new Float64Array(360), onlyAsGiven: 0, onlySwapped: 0 };
  for (let i = 0; i < columns; i++) {
    const [south, placed, north] = [0, 1, 2].map((band) => counts[band * columns + i]);
    const couldBeLatitude = Math.abs(i + 1 - 360) <= 90;
    census.byDegree[i % 360] += placed;
    if (couldBeLatitude) census.onlySwapped += south + north;
    else census.onlyAsGiven += placed;
  }
  return census;
}

function areNamesSwapped([first, second]: readonly string[]): boolean {
  const endsIn = (word: string, label: string) =>
    new RegExp(`(^|[\\W_])(${word})$`, "i").test(label);
  return endsIn("lat|latitude", first) && endsIn("lon|long|lng|longitude", second);
}

function swapCure([first, second]: readonly string[]): string {
  return `A map's formula is z ~ longitude * latitude, so write ${second} * ${first}.`;
}

function rangeText(values: Range): string {
  const [lo, hi] = values.map((value) => formatValue(value, "number"));
  return lo === hi ? `is ${lo}` : `runs from ${lo} to ${hi}`;
}

/** A few rows off the globe are strays, which are dropped. Many are a mistake in the spec. */
function checkDegrees(labels: readonly string[], { rows, x, y }: Surveyed, census: Census): void {
  const { onlyAsGiven, onlySwapped, byDegree } = census;
  const areMany = onlySwapped > rows / 2 || onlySwapped >= Math.max(3, rows / 5);
  if (onlySwapped > 100 * onlyAsGiven && (areMany || areNamesSwapped(labels))) {
    const cause = `The latitude "${labels[1]}" ${rangeText(y)}, beyond ±90°, so longitude and latitude seem to be swapped.`;
    throw new PlotError("bad-data", `${cause} ${swapCure(labels)}`);
  }
  if (sum(byDegree) < rows / 10) {
    const cause = `A map needs longitude and latitude in degrees, but "${labels[0]}" ${rangeText(x)} and "${labels[1]}" ${rangeText(y)}.`;
    const cure = 'If they are projected already, as metres are, use aspect: "iso" and no coords.';
    throw new PlotError("bad-data", `${cause} ${cure}`);
  }
}

/** The widest run of degrees that hold no rows, and the meridian opposite its middle. */
function gapIn(byDegree: Float64Array): { width: number; opposite: number } {
  let [widest, end, run] = [0, 0, 0];
  // The second time round finds a run that crosses 0.
  for (let i = 0; i < 720; i++) {
    run = byDegree[i % 360] > 0 ? 0 : run + 1;
    if (run > widest) [widest, end] = [run, i + 1];
  }
  return { width: widest, opposite: modulo(end - widest / 2, 360) - 180 };
}

/** The extent of the rows that lie within `reach` degrees of a meridian, and between two parallels. */
async function extentAbout(survey: Survey, meridian: number, reach: number, latitudes: Range) {
  const east = eastOf(meridian);
  const { rows, x, y } = await survey.of({
    x: `ifelse(abs(${east}) <= ${reach}, ${east}, NA)`,
    y: `ifelse(latitude >= ${latitudes[0]} & latitude <= ${latitudes[1]}, latitude, NA)`,
  });
  if (rows === 0) return undefined;
  const longitudes: Range =
    spanOf(x) > ALL_ROUND ? [-180, 180] : [meridian + x[0], meridian + x[1]];
  return { longitudes, latitudes: y };
}

/**
 * Checks the rows, and returns a function that finds their extent, or that of those within some
 * bounds. That may take another scan, which a spec that leaves nothing open does not need.
 */
export async function surveyPlaces(survey: Survey, hasPoles: boolean) {
  const reach = hasPoles ? 90 : justBelow(90);
  const { labels } = survey;
  const all = await survey.of({ x: "longitude", y: "latitude" });
  const isWithin = ([lo, hi]: Range, most: number) => lo >= -most && hi <= most;
  const areAllPlaced = isWithin(all.x, 360) && isWithin(all.y, reach);
  const census = areAllPlaced ? undefined : await censusOf(all);
  if (census) checkDegrees(labels, all, census);
  if (areNamesSwapped(labels)) {
    const cause = `"${labels[0]}" is drawn as the longitude, and "${labels[1]}" as the latitude.`;
    survey.warn("swapped-coordinates", `${cause} ${swapCure(labels)}`);
  }

  return async function extentOfRows(bounds?: Extent): Promise<Extent | undefined> {
    if (all.rows === 0) return undefined;
    if (bounds) {
      const { longitudes, latitudes } = bounds;
      return extentAbout(survey, middleOf(longitudes), spanOf(longitudes) / 2, latitudes);
    }
    // Rows within half the globe cannot lie closer together the other way round.
    if (areAllPlaced && spanOf(all.x) <= 180) return { longitudes: all.x, latitudes: all.y };
    const { byDegree } = census ?? (await censusOf(all));
    const gap = gapIn(byDegree);
    const isAllRound = 360 - gap.width > ALL_ROUND;
    if (areAllPlaced && isAllRound) return { longitudes: [-180, 180], latitudes: all.y };
    return extentAbout(survey, gap.opposite, 180, [-reach, reach]);
  };
}
