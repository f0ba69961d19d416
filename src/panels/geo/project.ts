/** Takes geometry to axis units, once and in slices. This file loads on demand, and d3-geo with it. */
import { geoEquirectangular, type GeoStream, type GeoStreamWrapper } from "d3-geo";
import { checkLimit } from "../../core/limits.js";
import { clamp } from "../../core/numbers.js";
import type { Steps } from "../../core/steps.js";
import { finiteRangeOf, type AxisName } from "../../scale/axis.js";
import { positionsOf, type AxisScale } from "../../scale/positions.js";
import type { Piece, Traced } from "./draw.js";
import { isInDegrees, MOST_VERTICES, TOO_MANY, VERTICES_A_STEP } from "./read.js";
import type { Chain, Geometry } from "./read.js";
import { bordersOf, isBand, opened, withTrueSides, woundForD3 } from "./rings.js";

export { placesOf } from "./places.js";
export { readShapes } from "./read.js";

/** Gathers what a stream gives. Without a map, it also puts the positions on the axes. */
class Tracer implements GeoStream {
  readonly traced: Traced = { areas: [], lines: [], points: { x: [], y: [] } };
  private line: Record<AxisName, number[]> | undefined;
  private area: Piece[] | undefined;
  private vertices = 0;

  constructor(private readonly scales?: Record<AxisName, AxisScale>) {}

  private onAxis(axis: AxisName, values: number[]): Float64Array {
    const scale = this.scales?.[axis];
    return !scale || scale.isLinear ? new Float64Array(values) : positionsOf(values, scale);
  }

  point(x: number, y: number): void {
    const to = this.line ?? (this.traced.points as Record<AxisName, number[]>);
    to.x.push(x);
    to.y.push(y);
  }

  lineStart(): void {
    this.line = { x: [], y: [] };
  }

  lineEnd(): void {
    const [x, y] = [this.onAxis("x", this.line!.x), this.onAxis("y", this.line!.y)];
    this.line = undefined;
    // A polygon's vertices come twice, for its fill and its border, and long sides gain some.
    this.vertices += x.length;
    checkLimit(this.vertices, 4 * MOST_VERTICES, "vertices, once they are projected,", TOO_MANY);
    const bounds = { x: finiteRangeOf(x), y: finiteRangeOf(y) };
    if (x.length > 1) (this.area ?? this.traced.lines).push({ x, y, bounds });
  }

  polygonStart(): void {
    this.traced.areas.push((this.area = []));
  }

  polygonEnd(): void {
    this.area = undefined;
  }

  sphere(): void {
    // A projection has turned the sphere into its outline by now.
  }

  finish(): Traced {
    const { x, y } = this.traced.points as Record<AxisName, number[]>;
    return { ...this.traced, points: { x: this.onAxis("x", x), y: this.onAxis("y", y) } };
  }
}

/** Feeds chains to a stream, and counts their positions so that it knows when to pause. */
class Feeder {
  private fed = 0;

  /** Latitudes are kept within `reach` of 0, since files pass the poles by rounding errors. */
  constructor(
    private readonly stream: GeoStream,
    private readonly reach = Infinity,
  ) {}

  *points(chain: Chain): Steps {
    for (let i = 0; i < chain.length; i++) {
      this.stream.point(chain[i][0], clamp(chain[i][1], -this.reach, this.reach));
      if (++this.fed % VERTICES_A_STEP === 0) yield;
    }
  }

  *line(chain: Chain): Steps {
    this.stream.lineStart();
    yield* this.points(chain);
    this.stream.lineEnd();
  }

  *polygon(rings: Chain[]): Steps {
    if (rings.length === 0) return this.stream.sphere!();
    this.stream.polygonStart();
    for (const ring of rings) yield* this.line(ring);
    this.stream.polygonEnd();
  }
}

/** Which parts of polygons are drawn, and so need tracing. */
export interface Wanted {
  fills: boolean;
  borders: boolean;
}

function* feedOnSphere(polygon: Chain[], feeder: Feeder, { fills, borders }: Wanted): Steps {
  const rings = polygon.map((ring) => withTrueSides(opened(ring)));
  const wound = fills && woundForD3(rings);
  if (wound) yield* feeder.polygon(wound);
  if (borders) for (const line of rings.flatMap(bordersOf)) yield* feeder.line(line);
}

export function* traceOnMap(
  geometry: Geometry,
  projection: GeoStreamWrapper,
  wanted: Wanted,
): Steps<Traced> {
  const tracer = new Tracer();
  const feeder = new Feeder(projection.stream(tracer), 90);
  for (const polygon of geometry.polygons) yield* feedOnSphere(polygon, feeder, wanted);
  for (const line of geometry.lines) yield* feeder.line(line);
  for (const points of geometry.points) yield* feeder.points(points);
  return tracer.finish();
}

/** A step of more degrees than this, from one end of the world to the other, is one across 180°. */
const LEAP = 340;

function leaps(chain: Chain): boolean {
  const isLeap = (to: ArrayLike<number>, i: number) =>
    i > 0 && Math.abs(to[0] - chain[i - 1][0]) > LEAP;
  const isOnWorld = (position: ArrayLike<number>) =>
    isInDegrees(position) && Math.abs(position[0]) < 181;
  return chain.some(isLeap) && chain.every(isOnWorld) && !isBand(chain);
}

/** Outer rings run clockwise and holes the other way, so that the painters leave the holes empty. */
function woundFlat(ring: Chain, isHole: boolean): Chain {
  let twiceArea = 0;
  for (let i = 1; i + 1 < ring.length; i++) {
    const [origin, from, to] = [ring[0], ring[i], ring[i + 1]];
    twiceArea +=
      (from[0] - origin[0]) * (to[1] - origin[1]) - (to[0] - origin[0]) * (from[1] - origin[1]);
  }
  return twiceArea > 0 === isHole ? ring : ring.toReversed();
}

/** Positions are plain x and y. Only what leaps across 180° goes through d3, to be cut there. */
export function* traceFlat(
  geometry: Geometry,
  scales: Record<AxisName, AxisScale>,
  wanted: Wanted,
): Steps<Traced> {
  const tracer = new Tracer(scales);
  const inDegrees = geoEquirectangular()
    .scale(180 / Math.PI)
    .translate([0, 0])
    .reflectY(true)
    .precision(0);
  const [flat, round] = [new Feeder(tracer), new Feeder(inDegrees.stream(tracer), 90)];
  for (const polygon of geometry.polygons) {
    if (polygon.some(leaps)) {
      yield* feedOnSphere(polygon, round, wanted);
      continue;
    }
    const rings = polygon.filter((ring) => ring.length > 0).map(opened);
    if (wanted.fills && rings.length > 0)
      yield* flat.polygon(rings.map((ring, i) => woundFlat(ring, i > 0)));
    if (wanted.borders) for (const ring of rings) yield* flat.line([...ring, ring[0]]);
  }
  for (const line of geometry.lines) yield* (leaps(line) ? round : flat).line(line);
  for (const points of geometry.points) yield* flat.points(points);
  return tracer.finish();
}
