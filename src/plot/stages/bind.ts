/** The second stage: every layer gets its rows, once for each zcase, and the figure its two axes. */
import type { Plane } from "../../coords/system.js";
import { PlotError } from "../../core/errors.js";
import type { Job } from "../../core/job.js";
import { formatCount } from "../../core/limits.js";
import { sum } from "../../core/numbers.js";
import type { CellValue } from "../../data/column.js";
import { levelLabel } from "../../data/levels.js";
import { coordinateOf, type Term } from "../../formula/expression.js";
import { parseTerm } from "../../formula/parse.js";
import type { Bounds } from "../../grid/cells.js";
import type { Request } from "../../grid/requests.js";
import type {
  AxisBinding,
  Binding,
  ByAxis,
  FactorBinding,
  Part,
  RowSet,
} from "../../grid/source.js";
import { ascending, AXES, finiteRangeOf, unionOf } from "../../scale/axis.js";
import type { Axis, AxisName, Range } from "../../scale/axis.js";
import { axisScaleOf, positionsOf } from "../../scale/positions.js";
import type { Step } from "../../scale/step.js";
import { LINEAR, type Transform } from "../../scale/transform.js";
import type { Sites, WeightedStatistic } from "../../panels/descriptor.js";
import { axisOptionsOf, type State } from "../spec/state.js";
import { askEveryPart } from "./batch.js";
import type { Run } from "./cache.js";
import {
  aligned,
  checkLevelNames,
  checkTooltip,
  hasOneCoordinate,
  layerOf,
  rowsOf,
  type Layer,
  type LayerRows,
  type Placing,
} from "./layers.js";
import type { PlaneStage } from "./plane-stage.js";
import { contextOf, sharedStep, stepsOf, type Axes } from "./steps.js";

/** A layer's rows, bound for one of its zcases. A layer with no z, or one, has one member. */
export interface Member {
  zcase?: string;
  binding: Binding;
  /** Binds the rows as `rowSet` was, but by another binding. The caller owns the result. */
  bindAfresh(binding: Binding, job: Job): Promise<RowSet>;
  factors: FactorBinding[];
  rowSet: RowSet;
  /** The row set's parts, with ranges that also hold the terms in the plan's `extent`. */
  parts: Part[];
  /** The same rows, and those that lack a z. */
  sites: RowSet;
}

export interface BoundLayer extends Layer {
  members: Member[];
  /** What the descriptor's `share` made. */
  shared?: unknown;
  steps?: ByAxis<Step>;
}

export interface Bound {
  layers: BoundLayer[];
  x: Axis;
  y: Axis;
  dropped: number;
  /** In a figure of one coordinate: the axis that shows what its layers compute. */
  valueAxis?: ValueAxis;
  /** These three are set in a figure with `coords`. The limits are the default ones. */
  plane?: Plane;
  planeLimits?: Bounds;
  planeStage?: PlaneStage;
}

export interface ValueAxis {
  name: AxisName;
  title: string;
  /** The format of its labels, unless the spec gives one. */
  format?: string;
  /** The pixels to keep for its labels, if they are not known until the layers are processed. */
  labelWidth?: number;
}

function labelOf(level: CellValue, timeZone?: string): string {
  return level instanceof Date ? levelLabel(level.getTime(), "time", timeZone) : String(level);
}

/** The row set's parts, with ranges that also hold further terms, such as the sides of cells. */
function partsHolding(
  extent: Record<AxisName, string[]>,
  rowSet: RowSet,
  timeZone: string | undefined,
  run: Run,
): Promise<Part[]> {
  return run.stage({ stage: "extent", refs: [rowSet], values: [extent, timeZone] }, async () => {
    const terms = [...extent.x, ...extent.y];
    const unfiltered = { job: run.job, filter: [] };
    const answers = await askEveryPart(rowSet, { kind: "rows", terms }, unfiltered);
    return rowSet.parts.map((part, i) => {
      const [xRange, yRange] = AXES.map((axis) => {
        const scale = axisScaleOf({ ...rowSet[axis], timeZone }, axis);
        const columns = extent[axis].map((term) => answers[i].terms[terms.indexOf(term)]);
        const ranges = columns.map((values) => finiteRangeOf(positionsOf(values, scale)));
        return unionOf([part[`${axis}Range`], ...ranges]);
      });
      return { ...part, xRange, yRange };
    });
  });
}

/** Binds the layers in order. Later ones reuse the categories and intervals of earlier ones. */
class Binder {
  private readonly axes: Partial<Record<AxisName, Axis>> = {};
  private readonly edges = new Map<string, number[] | undefined>();

  constructor(
    private readonly state: State,
    private readonly run: Run,
  ) {}

  async bindLayer(layer: Layer): Promise<BoundLayer> {
    const { rows, plan } = layer;
    if (!rows) return { ...layer, members: [] };
    const zTerms = plan.z === false ? [] : rows.terms.z;
    const members: Member[] = [];
    for (const z of zTerms.length > 0 ? zTerms : [undefined]) {
      const binding = this.bindingOf(layer, z, plan.weights);
      const weighted = binding.weights && layer.descriptor.weighted?.(layer.options, Boolean(z));
      const rowSet = weighted
        ? await this.bindWeighted(rows, binding, weighted)
        : await this.bind(rows, binding, layer);
      const bindAfresh: Member["bindAfresh"] = async (other, job) => {
        if (!weighted) return rows.source.bind(other, job);
        const { summedBindings, weightedRowSet } = await import("./weights.js");
        const rowSets: RowSet[] = [];
        for (const one of summedBindings(other, weighted)) {
          rowSets.push(await rows.source.bind(one, job));
        }
        return weightedRowSet(rowSets, weighted);
      };
      this.learnFrom(rowSet, binding);
      let sites = rowSet;
      if (plan.sites && rowSet.dropped > 0) {
        sites = await this.bind(rows, this.bindingOf(layer));
        this.learnFrom(sites, binding);
      }
      const { timeZone } = this.state.settings;
      const parts = plan.extent
        ? await partsHolding(plan.extent, rowSet, timeZone, this.run)
        : rowSet.parts;
      const zcase = zTerms.length > 1 ? z?.label : undefined;
      members.push({ zcase, binding, bindAfresh, factors: binding.factors, rowSet, parts, sites });
    }
    return { ...layer, members };
  }

  /** What the layers so far have found the axis to measure. */
  axisOf(axis: AxisName): Axis {
    const transform = this.transformOf(axis);
    const found = this.axes[axis] ?? { kind: "number", transform, categories: [] };
    const { type } = axisOptionsOf(this.state.settings, axis);
    const kind = type === "time" && found.kind === "number" ? "time" : found.kind;
    return { ...found, kind, timeZone: this.state.settings.timeZone };
  }

  private transformOf(axis: AxisName): Transform {
    const { type = "linear", constant = 1 } = axisOptionsOf(this.state.settings, axis);
    return type === "time" ? LINEAR : { type, constant };
  }

  private levelsOf({ label }: Term): string[] | undefined {
    const levels = { ...this.state.input.implied.levels, ...this.state.settings.levels };
    const given = Object.hasOwn(levels, label) ? levels[label] : [];
    const listed = Array.from(given, (level) => labelOf(level, this.state.settings.timeZone));
    return listed.length > 0 ? listed : undefined;
  }

  /**
   * A lone coordinate is bound as both x and y. That takes no more memory than binding it once, and
   * every source can then answer for it as it does for two.
   */
  private bindingOf({ rows, along }: Layer, z?: Term, weights?: string): Binding {
    const { terms, ownAxes, groups, names } = rows!;
    const [x, y] = AXES.map((own): AxisBinding => {
      const axis = along ?? own;
      const term = coordinateOf(ownAxes ?? terms, axis);
      const known = this.axes[axis]?.categories;
      const levels = known?.length ? known : this.levelsOf(term);
      const isTime = axisOptionsOf(this.state.settings, axis).type === "time";
      return {
        term,
        transform: this.transformOf(axis),
        isTime,
        levels,
        numbering: this.axes[axis]?.numbering,
      };
    });
    const factorOf = (term: Term, role: FactorBinding["role"]): FactorBinding => {
      return { term, role, levels: this.levelsOf(term), edges: this.edges.get(term.label) };
    };
    const factors = terms.conditions.map((term) => factorOf(term, "condition"));
    if (groups) factors.push(factorOf(groups, "group"));
    const weightTerm = weights === undefined ? undefined : parseTerm(weights, names);
    return { x, y, z, factors, weights: weightTerm, timeZone: this.state.settings.timeZone };
  }

  private bind({ source, terms }: LayerRows, binding: Binding, layer?: Layer): Promise<RowSet> {
    const { run } = this;
    const { coordConversion } = this.state.settings;
    const converts = coordConversion !== undefined || terms.coordinates.length > 2;
    const values = converts ? [binding, terms, coordConversion] : binding;
    return run.stage({ stage: "bind", refs: [source], values }, async (scope) => {
      const code = converts ? await import("../../handlers/coordinates.js") : undefined;
      const convert: Binding["convert"] =
        code && ((table) => code.convertCoordinates(terms, coordConversion, table));
      const earlier = run.latest<RowSet>("bind", values);
      const foreseen = layer && this.foresee(layer, binding);
      return scope.own(await source.bind({ ...binding, convert }, run.job, earlier, foreseen));
    });
  }

  private async bindWeighted(rows: LayerRows, binding: Binding, statistic: WeightedStatistic) {
    const { summedBindings, weightedRowSet } = await import("./weights.js");
    const rowSets: RowSet[] = [];
    for (const one of summedBindings(binding, statistic)) rowSets.push(await this.bind(rows, one));
    const key = { stage: "weigh", refs: rowSets, values: statistic };
    return this.run.stage(key, () => weightedRowSet(rowSets, statistic));
  }

  /**
   * The layer's first request, where the spec gives both limits and the panel can tell it from
   * them. A database, where each scan is slow, answers it in the scan that surveys the rows.
   */
  private foresee({ descriptor, options, rows }: Layer, binding: Binding): Request | undefined {
    const { xlim, ylim } = this.state.settings;
    if (!rows?.source.isRemote || rows.filter.length > 0 || !xlim || !ylim) return undefined;
    const [x, y] = AXES.map((axis) => axisScaleOf({ ...this.axisOf(axis), categories: [] }, axis));
    const [xEnds, yEnds] = [positionsOf(xlim, x), positionsOf(ylim, y)];
    // Limits that name categories have no positions until the survey has found the categories.
    if ([...xEnds, ...yEnds].some(Number.isNaN)) return undefined;
    return descriptor.foresee?.({
      options,
      x,
      y,
      xlim: ascending([...xEnds] as Range),
      ylim: ascending([...yEnds] as Range),
      hasZ: binding.z !== undefined,
    });
  }

  /** Records the intervals and axes that a row set found, for the layers that follow. */
  private learnFrom(rowSet: RowSet, binding: Binding): void {
    binding.factors.forEach(({ term }, i) => this.edges.set(term.label, rowSet.factors[i].edges));
    for (const axis of AXES) {
      const [known, found] = [this.axes[axis], rowSet[axis]];
      if (known && rowSet.parts.length === 0) continue;
      if (known && (known.kind === "category") !== (found.kind === "category")) {
        const cure = "Give every layer the same kind of column for it.";
        throw new PlotError("bad-data", `${axis} is text in one layer and not in another. ${cure}`);
      }
      this.axes[axis] = known?.kind === "time" ? known : found;
    }
  }
}

/** Beyond this many rows, marks would hide one another, and the default panel is bins. */
const MOST_SCATTERED = 50_000;
/** Those bins give way to the rows again once fewer than this are in view. */
const DEFAULT_POINTS_BELOW = 5000;

export function usableRows({ members }: BoundLayer): number {
  return sum(members.flatMap(({ parts }) => parts.map(({ rows }) => rows)));
}

/** Layers of the same data mostly drop the same rows, so each source counts only its largest loss. */
function droppedOf(layers: BoundLayer[]): number {
  const bySource = new Map<unknown, number>();
  for (const { rows, members } of layers) {
    const dropped = sum(members.map(({ rowSet }) => rowSet.dropped));
    bySource.set(rows?.source, Math.max(dropped, bySource.get(rows?.source) ?? 0));
  }
  return sum(bySource.values());
}

/**
 * A spec with no panel gets a histogram of one coordinate, a level plot of a matrix, a scatter of
 * few rows, or else bins.
 */
async function defaultLayer(
  binder: Binder,
  state: State,
  run: Run,
  placing?: Placing,
): Promise<BoundLayer> {
  if (hasOneCoordinate(await rowsOf({}, state, run), state)) {
    return binder.bindLayer(aligned([await layerOf({ type: "histogram" }, state, run)])[0]);
  }
  const type = state.settings.matrix ? "levelPlot" : "scatter";
  const layer = await binder.bindLayer(await layerOf({ type }, state, run, placing));
  const rows = usableRows(layer) + droppedOf([layer]);
  if (type === "levelPlot" || rows <= MOST_SCATTERED * layer.members.length) return layer;
  const statistic = layer.rows!.terms.z.length > 0 ? "mean" : "count";
  return new Binder(state, run).bindLayer(
    await layerOf(
      { type: "binPlot", statistic, pointsBelow: DEFAULT_POINTS_BELOW },
      state,
      run,
      placing,
    ),
  );
}

/** The figure's axes, with the layer's own steps. */
function axesOf({ steps }: BoundLayer, { x, y }: Axes): Axes {
  return { x: { ...x, step: steps?.x }, y: { ...y, step: steps?.y } };
}

/** Gives the layer what its panels share, if its descriptor makes any such thing. */
async function withShared(layer: BoundLayer, axes: Axes, run: Run, plane?: Plane) {
  const { descriptor, members, options } = layer;
  if (!descriptor.share) return layer;
  const rowSets = members.map(({ sites }) => sites);
  const key = { stage: "share", refs: [descriptor, plane, ...rowSets], values: { options, axes } };
  const shared = await run.stage(key, async () => {
    const sites: Sites[] = [];
    for (const rowSet of rowSets) {
      sites.push(...(await askEveryPart(rowSet, { kind: "rows" }, { job: run.job, filter: [] })));
    }
    return descriptor.share!(sites, { ...contextOf(layer, axes), plane, job: run.job });
  });
  return { ...layer, shared };
}

/**
 * The default limits at which the layers' outer cells end, if they ask for such. Other grids are
 * cut from the limits, so a layer that has one keeps the usual margins for the whole figure.
 */
export function cellLimitsOf(bound: Bound, axis: AxisName, range: Range): Range | undefined {
  const hasRows = bound.layers.some(({ rows }) => rows);
  if (hasRows && !(range[0] <= range[1])) return undefined;
  const wishes = bound.layers
    .filter(({ rows, descriptor: { listing, defaultLimits } }) => {
      if (!hasRows) return defaultLimits;
      return rows && listing?.draws !== "points" && listing?.draws !== "lines";
    })
    .map((layer) => {
      const context = { ...contextOf(layer, axesOf(layer, bound)), shared: layer.shared };
      return layer.descriptor.defaultLimits?.(axis, range, context);
    });
  const areAllGiven = wishes.length > 0 && wishes.every((wish) => wish !== undefined);
  return areAllGiven ? unionOf([range, ...wishes]) : undefined;
}

export async function bindLayers(state: State, run: Run, planeStage?: PlaneStage): Promise<Bound> {
  const binder = new Binder(state, run);
  const { panel } = state.settings;
  const planned: Layer[] = [];
  for (const one of panel ?? []) planned.push(await layerOf(one, state, run, planeStage));
  const layers = panel ? [] : [await defaultLayer(binder, state, run, planeStage)];
  for (const layer of aligned(planned)) {
    layers.push(await binder.bindLayer(planeStage?.onOwnAxes(layer) ?? layer));
  }
  checkLevelNames(state, layers);
  checkTooltip(state, layers);

  const plane = planeStage?.plane;
  const dropped = droppedOf(layers);
  if (dropped > 0) {
    const rows = dropped === 1 ? "1 row was" : `${formatCount(dropped)} rows were`;
    const cause = plane
      ? `a value that is missing or not finite, or for ${plane.noPlace}`
      : "a value that is missing, not finite or outside its scale";
    run.job.warn("dropped-rows", `${rows} left out, for ${cause}.`);
  }
  const axes = { x: binder.axisOf("x"), y: binder.axisOf("y") };
  for (const [i, layer] of layers.entries()) {
    const rowSets = layer.members.map(({ rowSet }) => rowSet);
    const steps = await stepsOf(layer, rowSets, axes, run);
    const moved = planeStage?.onOwnAxes(layer, steps);
    const stepped = { ...(moved ? await binder.bindLayer(moved) : layer), steps };
    layers[i] = await withShared(stepped, axesOf(stepped, axes), run, plane);
  }
  const withRows = layers.filter((layer) => usableRows(layer) > 0);
  const [x, y] = AXES.map((axis) => ({
    ...axes[axis],
    step: sharedStep(withRows.map(({ steps }) => steps?.[axis])),
  }));
  return { layers, x, y, dropped, plane, planeStage, planeLimits: planeStage?.limitsOf(layers) };
}
