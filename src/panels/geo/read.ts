/** Checks GeoJSON, and lists its points, lines and polygons. The positions are not copied. */
import { PlotError } from "../../core/errors.js";
import { checkLimit } from "../../core/limits.js";
import { sum } from "../../core/numbers.js";
import type { Steps } from "../../core/steps.js";
import { describeValue, isList } from "../../core/values.js";

/** Positions, each a longitude and a latitude. A third number, the height, is ignored. */
export type Chain = readonly ArrayLike<number>[];

export interface Geometry {
  points: Chain[];
  lines: Chain[];
  /** The first ring of each is its outside, and the others are holes. */
  polygons: Chain[][];
}

export const MOST_VERTICES = 5_000_000;
export const TOO_MANY = "Simplify the shapes, or leave out those that are not shown.";
export const VERTICES_A_STEP = 4096;

/** Collections may hold collections, and a cycle of them would never end. */
const DEEPEST = 32;
/** Files often pass the poles by a rounding error. */
const MOST_LATITUDE = 90.001;

function broken(where: string, expected: string, value: unknown): PlotError {
  return new PlotError("bad-data", `${where} must be ${expected}, not ${describeValue(value)}.`);
}

function arrayAt(value: unknown, where: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw broken(where, "an array", value);
}

/** Walks the objects, without yet looking at any position. */
class Reader {
  readonly geometry: Geometry = { points: [], lines: [], polygons: [] };
  /** Every chain, with the path to it and the fewest positions that it may have. */
  readonly chains: { chain: unknown[]; where: string; fewest: number; isLone?: boolean }[] = [];

  private chain(value: unknown, where: string, fewest: number): Chain {
    const chain = arrayAt(value, where);
    this.chains.push({ chain, where, fewest });
    return chain as Chain;
  }

  private chainsIn(value: unknown, where: string, fewest: number): Chain[] {
    return Array.from(arrayAt(value, where), (one, i) => this.chain(one, `${where}[${i}]`, fewest));
  }

  private addCoordinates(type: unknown, value: unknown, where: string): boolean {
    const { points, lines, polygons } = this.geometry;
    switch (type) {
      case "Point":
        if (isList(value) && value.length === 0) break;
        this.chains.push({ chain: [value], where, fewest: 1, isLone: true });
        points.push([value] as Chain);
        break;
      case "MultiPoint":
        points.push(this.chain(value, where, 1));
        break;
      case "LineString":
        lines.push(this.chain(value, where, 2));
        break;
      case "MultiLineString":
        for (const line of this.chainsIn(value, where, 2)) lines.push(line);
        break;
      case "Polygon":
        polygons.push(this.chainsIn(value, where, 3));
        break;
      case "MultiPolygon":
        for (const [i, rings] of arrayAt(value, where).entries()) {
          polygons.push(this.chainsIn(rings, `${where}[${i}]`, 3));
        }
        break;
      default:
        return false;
    }
    return true;
  }

  private *addAll(list: unknown, where: string, depth: number): Steps {
    for (const [i, item] of arrayAt(list, where).entries()) {
      yield* this.add(item, `${where}[${i}]`, depth + 1);
      if (i % 256 === 255) yield;
    }
  }

  *add(object: unknown, where: string, depth = 0): Steps {
    if (depth > DEEPEST) {
      throw new PlotError("bad-data", "geo's shapes hold collections without end. Flatten them.");
    }
    if (Array.isArray(object) && depth === 0) return yield* this.addAll(object, where, depth);
    if (typeof object !== "object" || object === null || Array.isArray(object)) {
      throw broken(where, "a GeoJSON object", object);
    }
    const { type, features, geometry, geometries, coordinates } = object as Record<string, unknown>;
    if (type === "Topology" || "arcs" in object) {
      const cure = "Convert it first, as with feature() of topojson-client.";
      throw new PlotError("bad-data", `${where} is TopoJSON, but geo takes GeoJSON. ${cure}`);
    }
    if (type === "FeatureCollection") yield* this.addAll(features, `${where}.features`, depth);
    else if (type === "GeometryCollection")
      yield* this.addAll(geometries, `${where}.geometries`, depth);
    else if (type === "Feature") {
      if (geometry !== null) yield* this.add(geometry, `${where}.geometry`, depth + 1);
    } else if (!this.addCoordinates(type, coordinates, `${where}.coordinates`)) {
      throw broken(
        `${where}.type`,
        'a type of GeoJSON, such as "FeatureCollection" or "Polygon"',
        type,
      );
    }
  }
}

function isPosition(value: unknown): value is ArrayLike<number> {
  return isList(value) && Number.isFinite(value[0]) && Number.isFinite(value[1]);
}

export function isInDegrees(position: ArrayLike<number>): boolean {
  return Math.abs(position[0]) <= 360.001 && Math.abs(position[1]) <= MOST_LATITUDE;
}

function badPosition(value: unknown, where: string): PlotError {
  if (!isPosition(value)) return broken(where, "a position: two finite numbers", value);
  const cause = `${where} is ${describeValue(value)}, which is no longitude and latitude.`;
  const cure = isInDegrees([value[1], value[0]])
    ? "GeoJSON gives the longitude first."
    : "If the file is in metres, convert it to degrees (EPSG:4326), or leave coords out.";
  return new PlotError("bad-data", `${cause} ${cure}`);
}

/** On a map, positions must be degrees. Elsewhere they may be in any units. */
export function* readShapes(shapes: unknown, isOnMap: boolean): Steps<Geometry> {
  const reader = new Reader();
  yield* reader.add(shapes, "geo's shapes");
  const vertices = sum(reader.chains.map(({ chain }) => chain.length));
  checkLimit(vertices, MOST_VERTICES, "vertices of GeoJSON", TOO_MANY);

  let checked = 0;
  for (const { chain, where, fewest, isLone } of reader.chains) {
    for (let i = 0; i < chain.length; i++) {
      const position = chain[i];
      if (!isPosition(position) || (isOnMap && !isInDegrees(position))) {
        throw badPosition(position, isLone ? where : `${where}[${i}]`);
      }
      if (++checked % VERTICES_A_STEP === 0) yield;
    }
    // GeoJSON allows a geometry to be empty.
    if (chain.length > 0 && chain.length < fewest) {
      throw broken(where, `at least ${fewest} positions`, chain.length);
    }
  }
  return reader.geometry;
}
