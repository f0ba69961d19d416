/**
 * Gives each panel its own categories on a free axis, where they stand at 1, 2, 3… A source knows
 * only the figure's positions, so the panels' requests and their answers are translated on the way.
 */
import type { Job } from "../../core/job.js";
import { clamp } from "../../core/numbers.js";
import { evenEdges } from "../../grid/cells.js";
import type { Answer, Request, Rows } from "../../grid/requests.js";
import type { AnswerContext, Query, RowSet } from "../../grid/source.js";
import { AXES, type AxisName, type Range } from "../../scale/axis.js";
import type { SeriesPlace } from "./batch.js";
import type { Bound } from "./bind.js";
import { counterOf, rangeOf } from "./counts.js";
import type { Split, SplitPanel } from "./split.js";

/** For each free axis, the figure's positions of a panel's categories, ascending. */
export type OwnPositions = Partial<Record<AxisName, number[]>>;

/** The categories that have rows in each panel, whatever the filter. */
export function ownPositionsOf(split: Split, axes: AxisName[], job: Job): Promise<OwnPositions[]> {
  const counter = counterOf(job);
  async function positionsOf(places: SeriesPlace[], axis: AxisName): Promise<number[]> {
    const [first, last] = rangeOf(places, axis).map(Math.round);
    if (first > last) return [];
    const edges = evenEdges(first - 0.5, last + 0.5, last - first + 1);
    const counts = await counter(places, { [axis]: edges });
    return [...counts.keys()].filter((bin) => counts[bin] > 0).map((bin) => first + bin);
  }
  return Promise.all(
    split.panels.map(async ({ series }) => {
      const places = series.flat();
      // A category whose rows all lack a z is still one of the panel's, where a layer shows such.
      const all = [...places, ...places.flatMap(sitesOf)];
      const found = await Promise.all(axes.map((axis) => positionsOf(all, axis)));
      return Object.fromEntries(axes.map((axis, i) => [axis, found[i]]));
    }),
  );
}

function sitesOf(place: SeriesPlace): SeriesPlace[] {
  const { rowSet, part } = place.sites;
  if (rowSet === place.rowSet || part === undefined) return [];
  return [{ ...place, rowSet, part, bounds: rowSet.parts[part] }];
}

/** An edge that is a hair from a category must stay off it, however large its position. */
const LEAST_AWAY = 1e-9;

/** Moves edges to the figure's positions, so that each stays between the same two categories. */
function figureEdges(edges: Float64Array, positions: number[] | undefined): Float64Array {
  if (!positions) return edges;
  return edges.map((edge) => {
    const nearest = clamp(Math.round(edge), 1, positions.length);
    const away = Math.max(Math.abs(edge - nearest), LEAST_AWAY);
    return positions[nearest - 1] + Math.sign(edge - nearest) * away;
  });
}

function ownValues(values: ArrayLike<number>, positions: number[] | undefined): ArrayLike<number> {
  if (!positions) return values;
  const own = new Map(positions.map((position, i) => [position, i + 1]));
  return Float64Array.from(values, (position) => own.get(position)!);
}

/** The request in the figure's positions. Undefined if it measures distances along a free axis. */
function translated(request: Request, own: OwnPositions): Request | undefined {
  if (request.kind === "rows" && request.within) {
    const { bounds, enough } = request.within;
    const [x, y] = AXES.map(
      (axis) => [...figureEdges(Float64Array.from(bounds[axis]), own[axis])] as Range,
    );
    return { ...request, within: { bounds: { x, y }, enough } };
  }
  if (request.kind === "count" || request.kind === "rows") return request;
  if ("of" in request) return request.of in own ? undefined : request;
  if (request.kind !== "bins" || request.cells.shape !== "rect") return undefined;
  const { cells } = request;
  const [xEdges, yEdges] = AXES.map((axis) => figureEdges(cells[`${axis}Edges`], own[axis]));
  return { ...request, cells: { ...cells, xEdges, yEdges } };
}

/** A part of a row set, as one panel sees it. */
interface PanelPart {
  part: number;
  own: OwnPositions;
}

/** Binds the same rows again, with a panel's categories first. */
type Rebind = (own: OwnPositions, job: Job) => Promise<RowSet>;

/** Answers queries whose `part` is an index into `parts`. */
function answererOf(rowSet: RowSet, parts: PanelPart[], rebind: Rebind): RowSet["answer"] {
  /** Densities, smooths and hexagons are seldom drawn over categories, so they may be slow. */
  async function answerAfresh(queries: Query[], own: OwnPositions, context: AnswerContext) {
    const rebound = await rebind(own, context.job);
    try {
      // The row set does not outlive the answers, so they must hold none of its textures.
      return await rebound.answer(queries, { ...context, draft: false, painter: undefined });
    } finally {
      rebound.destroy();
    }
  }

  return async (queries, context) => {
    const answers = new Array<Answer>(queries.length);
    const ownOf = (i: number): OwnPositions => parts[queries[i].part].own;
    const requests = queries.map(({ request }, i) => translated(request, ownOf(i)));
    const queryOf = (i: number): Query => {
      return { part: parts[queries[i].part].part, request: requests[i] ?? queries[i].request };
    };

    const direct = [...queries.keys()].filter((i) => requests[i]);
    const found = direct.length > 0 ? await rowSet.answer(direct.map(queryOf), context) : [];
    for (const [k, i] of direct.entries()) {
      const [rows, { x, y }] = [found[k] as Rows, ownOf(i)];
      const isRows = requests[i]!.kind === "rows";
      answers[i] = isRows
        ? { ...rows, x: ownValues(rows.x, x), y: ownValues(rows.y, y) }
        : found[k];
    }

    const rest = [...queries.keys()].filter((i) => !requests[i]);
    for (const own of new Set(rest.map(ownOf))) {
      const some = rest.filter((i) => ownOf(i) === own);
      const fresh = await answerAfresh(some.map(queryOf), own, context);
      some.forEach((i, k) => (answers[i] = fresh[k]));
    }
    return answers;
  };
}

function namesOf(own: OwnPositions, bound: Bound): NonNullable<SplitPanel["categories"]> {
  const [x, y] = AXES.map((axis) => own[axis]?.map((at) => bound[axis].categories[at - 1]));
  return { x, y };
}

function rebinderOf(rowSet: RowSet, bound: Bound): Rebind {
  return (own, job) => {
    const members = bound.layers.flatMap((layer) => layer.members);
    const { binding, bindAfresh } = members.find((member) => member.rowSet === rowSet)!;
    const names = namesOf(own, bound);
    const [x, y] = AXES.map((axis) => {
      const { numbering, categories } = rowSet[axis];
      if (!names[axis]) return binding[axis];
      return { ...binding[axis], levels: names[axis], numbering: numbering ?? categories };
    });
    return bindAfresh({ ...binding, x, y }, job);
  };
}

export function withOwnCategories(split: Split, bound: Bound, positions: OwnPositions[]): Split {
  // One row set stands in for each of the source's, so that the panels' requests still go together.
  const standIns = new Map<RowSet, { standIn: RowSet; parts: PanelPart[] }>();
  function placeIn({ rowSet, part }: SeriesPlace["sites"], own: OwnPositions) {
    if (part === undefined) return { rowSet };
    if (!standIns.has(rowSet)) {
      const parts: PanelPart[] = [];
      const { x, y, zKind, factors, dropped } = rowSet;
      const answer = answererOf(rowSet, parts, rebinderOf(rowSet, bound));
      const standIn = { x, y, zKind, factors, dropped, parts: [], answer, destroy() {} };
      standIns.set(rowSet, { standIn, parts });
    }
    const { standIn, parts } = standIns.get(rowSet)!;
    standIn.parts.push(rowSet.parts[part]);
    return { rowSet: standIn, part: parts.push({ part, own }) - 1 };
  }

  const panels = split.panels.map((panel, i): SplitPanel => {
    const own = positions[i];
    const rangesFor = (ranges: Record<`${AxisName}Range`, Range>) => {
      const [xRange, yRange] = AXES.map((axis): Range => {
        return own[axis] ? [1, own[axis].length] : ranges[`${axis}Range`];
      });
      return { xRange, yRange };
    };
    const series = panel.series.map((places) =>
      places.map((place) => ({
        ...place,
        ...placeIn(place, own),
        bounds: place.bounds && rangesFor(place.bounds),
        sites: placeIn(place.sites, own),
      })),
    );
    return { ...panel, ...rangesFor(panel), series, categories: namesOf(own, bound) };
  });
  return { ...split, panels };
}
