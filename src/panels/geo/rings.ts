/**
 * Readies the rings of polygons for d3-geo. On a sphere a ring has two sides, and d3 fills the one
 * to its right. RFC 7946 winds rings the other way, and files mix the two, so the direction of a ring
 * is never trusted: its inside is the side that a flat map of longitude and latitude would show.
 */
import { geoArea } from "d3-geo";
import { checkLimit } from "../../core/limits.js";
import { RADIANS } from "../../core/numbers.js";
import { MOST_VERTICES, TOO_MANY, type Chain } from "./read.js";

const HEMISPHERE = 2 * Math.PI;
/** In steradians: a few square centimetres. d3 cannot tell the sides of a smaller ring apart. */
const NO_AREA = 1e-17;
/** Degrees within which a position counts as on the antimeridian, or at a pole. */
const SLACK = 1e-4;
/** Over this many degrees, a great circle strays at most 30 m from a parallel. */
const LONGEST_SIDE = 0.5;

type Position = ArrayLike<number>;

const isOnSeam = (position: Position) => Math.abs(Math.abs(position[0]) - 180) < SLACK;
const isAtPole = (position: Position) => Math.abs(position[1]) > 90 - SLACK;

/** The degrees east from one position to the next, the shorter way round. */
function eastward(from: Position, to: Position): number {
  const degrees = to[0] - from[0];
  return Math.abs(degrees) > 180 ? degrees - 360 * Math.round(degrees / 360) : degrees;
}

/** The ring without a last position that repeats its first. */
export function opened(ring: Chain): Chain {
  const [first, last] = [ring[0], ring[ring.length - 1]];
  return first && first[0] === last[0] && first[1] === last[1] ? ring.slice(0, -1) : ring;
}

/** Whether a ring is a box as wide as the world, whose long sides the shorter way would erase. */
export function isBand(ring: Chain): boolean {
  return ring.every((position) => position[0] === 180 || position[0] === -180);
}

/**
 * d3 joins positions by great circles. A side with both ends on one parallel is meant to follow it,
 * as those of a box do, and so it gets more positions. So does a side along a meridian, since no one
 * great circle joins the poles.
 */
export function withTrueSides(ring: Chain): Chain {
  const isAllRound = isBand(ring);
  const positions: Position[] = [];
  for (let i = 0; i < ring.length; i++) {
    const from = ring[i];
    const to = ring[(i + 1) % ring.length];
    positions.push(from);
    const east = isAllRound ? to[0] - from[0] : eastward(from, to);
    const north = to[1] - from[1];
    let steps = 1;
    if (north === 0) steps = Math.ceil(Math.abs(east) / LONGEST_SIDE);
    else if (east === 0) steps = Math.ceil(Math.abs(north) / 90);
    for (let step = 1; step < steps; step++) {
      positions.push([from[0] + (east * step) / steps, from[1] + (north * step) / steps]);
    }
    if (steps > 1) checkLimit(positions.length, MOST_VERTICES, "vertices of a ring", TOO_MANY);
  }
  return positions;
}

/** Roughly the area inside a ring. One that goes round the globe holds the nearer pole. */
function roughAreaOf(ring: Chain): number {
  let [turned, swept] = [0, 0];
  const base = Math.sin(ring[0][1] * RADIANS);
  for (let i = 0; i < ring.length; i++) {
    const from = ring[i];
    const to = ring[(i + 1) % ring.length];
    const east = eastward(from, to) * RADIANS;
    turned += east;
    swept += east * (Math.sin(((from[1] + to[1]) / 2) * RADIANS) - base);
  }
  return Math.abs(turned) > Math.PI
    ? HEMISPHERE - Math.abs(swept + turned * base)
    : Math.abs(swept);
}

/** The ring in the direction in which d3 fills its inside, whose rough area is given. */
function clockwise(ring: Chain, area: number): Chain {
  const toRight = geoArea({ type: "Polygon", coordinates: [[...ring, ring[0]] as number[][]] });
  return toRight > HEMISPHERE === area > HEMISPHERE ? ring : ring.toReversed();
}

/**
 * A polygon's open rings as d3 wants them. One that covers the globe loses its outer ring, so a
 * list with no rings stands for the whole sphere. Undefined if the polygon has no area.
 */
export function woundForD3(rings: Chain[]): Chain[] | undefined {
  const areas = rings.map((ring) => (ring.length < 3 ? 0 : roughAreaOf(ring)));
  if (!(areas[0] > NO_AREA)) return undefined;
  return rings.flatMap((ring, i) => {
    if (areas[i] <= NO_AREA || areas[i] > 2 * HEMISPHERE - SLACK) return [];
    const wound = clockwise(ring, areas[i]);
    return [i === 0 ? wound : wound.toReversed()];
  });
}

/** The lines of an open ring's border. Where a file has cut it along 180° or a pole, it has none. */
export function bordersOf(ring: Chain): Chain[] {
  const lines: Position[][] = [[]];
  for (let i = 0; i <= ring.length && ring.length > 0; i++) {
    const to = ring[i % ring.length];
    const from = ring[i - 1];
    const isCut = from && ((isOnSeam(from) && isOnSeam(to)) || (isAtPole(from) && isAtPole(to)));
    if (isCut) lines.push([to]);
    else lines[lines.length - 1].push(to);
  }
  return lines.filter((line) => line.length > 1);
}
