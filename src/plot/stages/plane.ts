/**
 * The stage that comes before binding in a figure with `coords`. It settles the coordinate system,
 * and puts the forward map in place of each layer's coordinates. It loads on demand.
 */
import { columnsOfPlaces, termOver } from "../../coords/forward.js";
import type { CoordinateSystem, Plane, Survey, SystemOptions } from "../../coords/system.js";
import { SYSTEMS } from "../../coords/systems.js";
import { PlotError } from "../../core/errors.js";
import type { Job } from "../../core/job.js";
import { sum } from "../../core/numbers.js";
import * as is from "../../core/options.js";
import { Scope } from "../../core/scope.js";
import { suggestion } from "../../core/suggest.js";
import { areSame, isEqual } from "../../core/values.js";
import { columnTerm, type Term, type Terms } from "../../formula/expression.js";
import { coordinateCountError } from "../../formula/parse.js";
import type { Bounds } from "../../grid/cells.js";
import type { Source } from "../../grid/source.js";
import type { Descriptor } from "../../panels/descriptor.js";
import { AXES, finiteRangeOf, unionOf, type AxisName } from "../../scale/axis.js";
import { LINEAR } from "../../scale/transform.js";
import { openSource } from "../../source/index.js";
import { NO_MARGIN } from "../../trellis/figure.js";
import type { Settings } from "../spec/settings.js";
import { axisOptionsOf, type State } from "../spec/state.js";
import type { SeriesPlace } from "./batch.js";
import type { BoundLayer, PlaneStage } from "./bind.js";
import type { Run } from "./cache.js";
import { counterOf, rangeOf } from "./counts.js";
import { descriptorOf, rowsOf, type LayerRows } from "./layers.js";
import { guidesOf, letteringOf, viewText } from "./plane-scene.js";

/** Rows, or the places of annotations, and their terms for the system's coordinates. */
interface Located {
  source: Source;
  coordinates: Term[];
}

async function systemOf({ coords }: Settings) {
  const options: SystemOptions = typeof coords === "string" ? { type: coords } : coords!;
  const { type, ...rest } = options;
  const types = Object.keys(SYSTEMS);
  if (typeof type !== "string")
    throw is.badOption("coords.type", is.oneOf(...types).expected, type);
  if (!types.includes(type)) {
    const cause = `There is no coordinate system "${type}".`;
    throw new PlotError("bad-option", `${cause} ${suggestion(type, types)}`);
  }
  const system = await SYSTEMS[type as keyof typeof SYSTEMS]();
  is.checkOptions(rest, system.rules, "coords.");
  return { system, options };
}

/** Refuses the options that would make the plane's units unequal, or that have no axis to act on. */
function checkSettings(settings: Settings): void {
  const refuse = (option: string, cure = "Leave one of them out."): never => {
    throw new PlotError("bad-option", `coords cannot go with ${option}. ${cure}`);
  };
  if (settings.coordConversion) refuse("coordConversion");
  if (settings.marginals) refuse("marginals");
  if ((settings.aspect ?? "iso") !== "iso") {
    refuse("aspect", "The plane has equal units, so xlim and ylim give a panel its shape.");
  }
  for (const axis of AXES) {
    const { type = "linear", relation, reverse, trim } = axisOptionsOf(settings, axis);
    const ofScale = "Write the change in the formula, as in log(r).";
    if (type !== "linear") refuse(`a scale of type "${type}"`, ofScale);
    if (reverse) refuse("a reversed scale", ofScale);
    if (relation === "free") refuse("free scales", "All panels share one plane.");
    if (trim) refuse("trim", "Set xlim and ylim, or filter the rows.");
  }
}

/** In the system's order. A `formulaType` that uses the system's names may give them in any. */
function coordinatesOf(terms: Terms, { names }: CoordinateSystem, type: string): Term[] {
  const { coordinates, coordinateNames } = terms;
  if (coordinates.length !== names.length) {
    const subject = `With coords "${type}", the formula`;
    throw coordinateCountError(coordinates, names.length, `z ~ ${names.join(" * ")}`, subject);
  }
  const named = names.map((name) => coordinates[coordinateNames.indexOf(name)]);
  return named.every((term) => term !== undefined) ? named : coordinates;
}

async function checkNumeric(
  { source, coordinates }: Located,
  { names }: CoordinateSystem,
  job: Job,
) {
  for (const [i, term] of coordinates.entries()) {
    if (!(await source.isText!(term, job))) continue;
    const cause = `"${term.label}" holds text, but the coordinate ${names[i]} must be a number.`;
    throw new PlotError("bad-data", `${cause} Convert it to numbers, or leave coords out.`);
  }
}

/** `scope` owns the row sets that the survey binds. */
function surveyOf(
  all: Located[],
  { names }: CoordinateSystem,
  { job, scope, timeZone }: { job: Job; scope: Scope; timeZone?: string },
): Survey {
  async function placesOf({ source, coordinates }: Located, terms: Record<AxisName, string>) {
    const [x, y] = AXES.map((axis) => {
      return { term: termOver(terms[axis], names, coordinates), transform: LINEAR };
    });
    const rowSet = scope.own(await source.bind({ x, y, factors: [], timeZone }, job));
    const places = rowSet.parts.map((bounds, part): SeriesPlace => {
      const name = { groupIndex: 0, zcaseIndex: 0 };
      return { rowSet, part, name, rows: bounds.rows, bounds, sites: { rowSet, part } };
    });
    return { places, dropped: rowSet.dropped };
  }

  return {
    labels: all[0]?.coordinates.map(({ label }) => label) ?? names,
    warn: (code, message) => job.warn(code, message),
    async of(terms) {
      const found = [];
      for (const located of all) found.push(await placesOf(located, terms));
      const places = found.flatMap((one) => one.places);
      return {
        x: rangeOf(places, "x"),
        y: rangeOf(places, "y"),
        rows: sum(places.map(({ rows }) => rows)),
        dropped: sum(found.map(({ dropped }) => dropped)),
        counts: (edges) => counterOf(job)(places, edges),
      };
    },
  };
}

/** The rows of each layer that has any. Layers that show the same rows count once. */
async function rowsOfLayers(system: CoordinateSystem, type: string, state: State, run: Run) {
  const all: Located[] = [];
  for (const panel of state.settings.panel ?? [{ type: "scatter" }]) {
    const descriptor = await descriptorOf(panel);
    if (descriptor.planValue) {
      const cause = `${descriptor.type} has one coordinate, so it cannot go with coords.`;
      throw new PlotError("bad-option", `${cause} Leave coords out, or use another panel.`);
    }
    const rows = descriptor.needs?.rows === false ? undefined : await rowsOf(panel, state, run);
    if (!rows) continue;
    const { source } = rows;
    const coordinates = coordinatesOf(rows.terms, system, type);
    const isKnown = all.some(
      (one) => one.source === source && isEqual(one.coordinates, coordinates),
    );
    if (!isKnown) all.push({ source, coordinates });
  }
  return all;
}

/** The places of the layers that have no rows. */
async function annotationsOf({ names }: CoordinateSystem, { panel = [] }: Settings) {
  const all = [];
  for (const one of panel) all.push(await (await descriptorOf(one)).places?.(one, names));
  return all.filter((places) => places !== undefined);
}

interface Settled {
  plane: Plane;
  /** Set where the survey found no rows: the sources that it looked in. */
  emptySources?: Source[];
}

async function settle(
  { system, options }: Awaited<ReturnType<typeof systemOf>>,
  located: Located[],
  { timeZone }: Settings,
  job: Job,
): Promise<Settled> {
  const scope = new Scope();
  const survey = surveyOf(located, system, { job, scope, timeZone });
  const counts: number[] = [];
  async function of(terms: Record<AxisName, string>) {
    const surveyed = await survey.of(terms);
    counts.push(surveyed.rows);
    return surveyed;
  }
  try {
    for (const one of located) await checkNumeric(one, system, job);
    const plane = await system.settle(options, { ...survey, of });
    const isEmpty = counts.length > 0 && sum(counts) === 0;
    return { plane, emptySources: isEmpty ? located.map(({ source }) => source) : undefined };
  } finally {
    scope.close();
  }
}

function boundsOrNone(x: Bounds["x"][], y: Bounds["y"][]): Bounds | undefined {
  const bounds = { x: unionOf(x), y: unionOf(y) };
  return bounds.x[0] <= bounds.x[1] ? bounds : undefined;
}

export async function planeStageOf(state: State, run: Run): Promise<PlaneStage> {
  const { settings, input } = state;
  checkSettings(settings);
  const chosen = await systemOf(settings);
  const { system, options } = chosen;
  const rows = await rowsOfLayers(system, options.type, state, run);
  const annotations = rows.length > 0 ? [] : await annotationsOf(system, settings);
  const ofAnnotations = (): Located[] =>
    annotations.map((places) => ({
      source: openSource(columnsOfPlaces(system.names, places)),
      coordinates: system.names.map(columnTerm),
    }));

  // An append makes a new source but keeps the input's key, so the plane stays as it was settled.
  const sources = rows.map(({ source }) => source);
  const key = {
    stage: "settle",
    refs: [input.key, ...sources.filter((source) => source !== input.source)],
    values: [options, rows.map(({ coordinates }) => coordinates), annotations, settings.timeZone],
  };
  const { plane } = await run.stage(
    key,
    () => settle(chosen, [...rows, ...ofAnnotations()], settings, run.job),
    // A chart that starts empty is settled by the first rows that it gets.
    ({ emptySources }) => !emptySources || areSame(emptySources, sources),
  );

  function place(layerRows: LayerRows, descriptor: Descriptor): LayerRows {
    const coordinates = coordinatesOf(layerRows.terms, system, options.type);
    const over = (texts: Record<AxisName, string>): Terms => ({
      ...layerRows.terms,
      coordinates: AXES.map((axis) => termOver(texts[axis], system.names, coordinates)),
      coordinateNames: [...AXES],
    });
    const own = descriptor.ownAxes?.(plane);
    return { ...layerRows, coordinates, terms: over(plane.forward), ownAxes: own && over(own) };
  }

  function limitsOf(layers: BoundLayer[]): Bounds {
    const inPlane = layers.filter((layer) => !layer.rows?.ownAxes);
    const parts = inPlane.flatMap(({ members }) => members.flatMap((member) => member.parts));
    const projected = annotations.map(plane.project);
    const [x, y] = AXES.map((axis) => [
      ...parts.map((part) => part[`${axis}Range`]),
      ...projected.map((points) => finiteRangeOf(points[axis])),
    ]);
    return plane.limits(boundsOrNone(x, y));
  }
  const labels = rows[0]?.coordinates.map(({ label }) => label) ?? system.names;
  const lettering = letteringOf(labels, settings);
  return {
    plane,
    place,
    limitsOf,
    surround: settings.axes === false ? NO_MARGIN : plane.margins(lettering),
    guides: (scene) => guidesOf(plane, lettering, settings, scene),
    subject: `${labels.slice(0, -1).join(", ")} and ${labels.at(-1)} in ${plane.title}`,
    viewText: (view) => viewText(plane, labels, view),
  };
}
