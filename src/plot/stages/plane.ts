/**
 * The stage that comes before binding in a figure with `coords`. It settles the coordinate system,
 * and puts the forward map in place of each layer's coordinates. It loads on demand.
 */
import { columnsOfPlaces, termOver } from "../../coords/forward.js";
import type { CoordinateSystem, Plane, SystemOptions } from "../../coords/system.js";
import { SYSTEMS } from "../../coords/systems.js";
import { PlotError } from "../../core/errors.js";
import type { Job } from "../../core/job.js";
import { checkLimit } from "../../core/limits.js";
import * as is from "../../core/options.js";
import { suggestion } from "../../core/suggest.js";
import { areSame, isEqual } from "../../core/values.js";
import { columnTerm, type Terms } from "../../formula/expression.js";
import { coordinateCountError } from "../../formula/parse.js";
import { written } from "../../formula/write.js";
import type { Bounds } from "../../grid/cells.js";
import type { Source } from "../../grid/source.js";
import type { Panel } from "../../panels/registry.js";
import { AXES, finiteRangeOf, unionOf, type AxisName } from "../../scale/axis.js";
import { openSource } from "../../source/index.js";
import { NO_MARGIN } from "../../trellis/figure.js";
import type { Settings } from "../spec/settings.js";
import { axisOptionsOf, type State } from "../spec/state.js";
import type { Run } from "./cache.js";
import { descriptorOf, rowsOf, type LayerRows } from "./layers.js";
import type { PlaneStage } from "./plane-stage.js";
import { guidesOf, letteringOf, viewText } from "./plane-scene.js";
import { RowSurvey, type Located } from "./plane-survey.js";

/** Fewer than on an axis, since each label is tried against all the lines and labels. */
const MOST_TICKS = 400;

/** The system that a spec names, and its options, checked. */
interface Chosen {
  system: CoordinateSystem;
  options: SystemOptions;
}

async function systemOf({ coords }: Settings): Promise<Chosen> {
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
function checkState({ settings, view }: State): void {
  const refuse = (option: string, cure = "Leave one of them out."): never => {
    throw new PlotError("bad-option", `coords cannot go with ${option}. ${cure}`);
  };
  if (settings.coordConversion) refuse("coordConversion");
  if (settings.marginals) refuse("marginals");
  if (typeof settings.aspect === "number") {
    refuse(
      "a number as aspect",
      "The plane has equal units, so xlim and ylim give a panel its shape.",
    );
  }
  for (const axis of AXES) {
    const { type = "linear", relation, reverse, trim, ticks = 0 } = axisOptionsOf(settings, axis);
    const tickCount = typeof ticks === "number" ? ticks : ticks.length;
    checkLimit(tickCount, MOST_TICKS, "ticks of a coordinate", "Give fewer.");
    const ofScale = "Write the change in the formula, as in log(r).";
    if (type !== "linear") refuse(`a scale of type "${type}"`, ofScale);
    if (reverse) refuse("a reversed scale", ofScale);
    if (relation === "free") refuse("free scales", "All panels share one plane.");
    if (trim) refuse("trim", "Set xlim and ylim, or filter the rows.");
    const zoomed = view[axis];
    const [from, to] =
      (zoomed && "limits" in zoomed ? zoomed.limits : settings[`${axis}lim`]) ?? [];
    if (Number(from ?? NaN) > Number(to ?? NaN))
      refuse(`a reversed ${axis}lim`, "Give it from low to high.");
  }
}

/**
 * A layer's terms, with its coordinates in the system's order. A `formulaType` that uses the
 * system's names may give them in any.
 */
function ownTermsOf({ terms }: LayerRows, panel: Panel, chosen: Chosen, { input }: State): Terms {
  const { names } = chosen.system;
  // The options x, y and z are the only way to give three coordinates without a formula.
  const takesZ = names.length === 3 && input.roles.x !== undefined && panel.formula === undefined;
  const given = takesZ ? [...terms.coordinates, ...terms.z] : terms.coordinates;
  if (given.length !== names.length) {
    const subject = `With coords "${chosen.options.type}", the formula`;
    throw coordinateCountError(given, names.length, `z ~ ${names.join(" * ")}`, subject);
  }
  const named = names.map((name) => given[terms.coordinateNames.indexOf(name)]);
  const coordinates = named.every((term) => term !== undefined) ? named : given;
  return { ...terms, z: takesZ ? [] : terms.z, coordinates, coordinateNames: [...names] };
}

async function checkNumeric(
  { source, coordinates }: Located,
  { names }: CoordinateSystem,
  job: Job,
) {
  for (const [i, term] of coordinates.entries()) {
    // Any other term would be evaluated for this alone, and binding refuses its text anyway.
    if (term.expression.type !== "column" || !(await source.isText!(term, job))) continue;
    const cause = `"${term.label}" holds text, but the coordinate ${names[i]} must be a number.`;
    throw new PlotError("bad-data", `${cause} Convert it to numbers, or leave coords out.`);
  }
}

/** The rows of each layer that has any. Layers that show the same rows count once. */
async function rowsOfLayers(chosen: Chosen, state: State, run: Run): Promise<Located[]> {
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
    const { coordinates } = ownTermsOf(rows, panel, chosen, state);
    const isSame = (one: Located) => one.source === source && isEqual(one.coordinates, coordinates);
    if (!all.some(isSame)) all.push({ source, coordinates });
  }
  return all;
}

/** The places of the layers that have no rows. */
async function annotationsOf({ names }: CoordinateSystem, { panel = [] }: Settings, job: Job) {
  const all = [];
  for (const one of panel) all.push(await (await descriptorOf(one)).places?.(one, names, job));
  return all.filter((places) => places !== undefined);
}

interface Settled {
  plane: Plane;
  /** In a figure with no rows: the bounds in the plane of each annotation. */
  annotated: Bounds[];
  /** Set where the survey found no rows: the sources that it looked in. */
  emptySources?: Source[];
}

async function settle(chosen: Chosen, rows: Located[], settings: Settings, job: Job) {
  const { system, options } = chosen;
  for (const located of rows) await checkNumeric(located, system, job);
  const annotations = rows.length > 0 ? [] : await annotationsOf(system, settings, job);
  const ofAnnotations = annotations.map((places) => ({
    source: openSource(columnsOfPlaces(system.names, places)),
    coordinates: system.names.map(columnTerm),
  }));

  const survey = new RowSurvey([...rows, ...ofAnnotations], system.names, job, settings.timeZone);
  try {
    const plane = await system.settle(options, survey);
    const annotated = annotations.map((places) => {
      const { x, y } = plane.project(places);
      return { x: finiteRangeOf(x), y: finiteRangeOf(y) };
    });
    const emptySources = survey.foundNothing ? rows.map(({ source }) => source) : undefined;
    return { plane, annotated, emptySources };
  } finally {
    survey.destroy();
  }
}

/** An append makes a new source but keeps the input's key, so the plane stays as it was settled. */
async function settled(chosen: Chosen, rows: Located[], state: State, run: Run) {
  const { settings, input, view } = state;
  const sources = rows.map(({ source }) => source);
  const ofLayers = sources.filter((source) => source !== input.source);
  const key = {
    stage: "settle",
    refs: rows.length > 0 ? [input.key, ...ofLayers] : [settings.panel],
    values: [chosen.options, rows.map(({ coordinates }) => coordinates), settings.timeZone],
  };
  const fresh = await run.stage<Settled>(
    key,
    () => settle(chosen, rows, settings, run.job),
    // A chart that starts empty is settled by the first rows that it gets.
    ({ emptySources }) => !emptySources || areSame(emptySources, sources),
  );
  // Other data may move a map's centre, and a view counts from that. So that the ground does not
  // jump under a user's zoom, the old plane stays until that zoom ends.
  const staysUnderZoom = ({ plane, emptySources }: Settled) =>
    view.shape !== undefined && !emptySources && !isEqual(plane.forward, fresh.plane.forward);
  return run.stage<Settled>(
    { stage: "plane on show", refs: [], values: key.values },
    () => fresh,
    (shown) => shown === fresh || staysUnderZoom(shown),
  );
}

export async function planeStageOf(state: State, run: Run): Promise<PlaneStage> {
  const { settings } = state;
  checkState(state);
  const chosen = await systemOf(settings);
  const { names } = chosen.system;
  const located = await rowsOfLayers(chosen, state, run);
  const { plane, annotated } = await settled(chosen, located, state, run);
  const labels = located[0]?.coordinates.map(({ label }) => label) ?? names;
  const lettering = letteringOf(labels, settings);
  const axesOver = (texts: Record<AxisName, string>, coordinates: Terms["coordinates"]) => ({
    coordinates: AXES.map((axis) => termOver(texts[axis], names, coordinates)),
    coordinateNames: [...AXES],
  });

  return {
    plane,
    place(rows, panel) {
      const own = ownTermsOf(rows, panel, chosen, state);
      const { coordinates } = own;
      const tooltipCoordinates = coordinates.map((term) => ({
        text: written(term.expression),
        term,
      }));
      const terms = { ...own, ...axesOver(plane.forward, coordinates) };
      return { ...rows, coordinates, tooltipCoordinates, terms };
    },
    onOwnAxes(layer, steps) {
      const { descriptor, options, rows } = layer;
      const texts = descriptor.ownAxes?.(plane, options, steps);
      if (!texts) return undefined;
      const ownAxes = { ...rows!.terms, ...axesOver(texts, rows!.coordinates!) };
      if (isEqual(ownAxes, rows!.ownAxes)) return undefined;
      return { ...layer, rows: { ...rows!, ownAxes } };
    },
    limitsOf(layers) {
      const inPlane = layers.filter((layer) => !layer.rows?.ownAxes);
      const parts = inPlane.flatMap(({ members }) => members.flatMap((member) => member.parts));
      const all = [...parts.map(({ xRange, yRange }) => ({ x: xRange, y: yRange })), ...annotated];
      const [x, y] = AXES.map((axis) => unionOf(all.map((bounds) => bounds[axis])));
      if (!(x[0] <= x[1])) return plane.limits(undefined);
      const reach = Math.max(...[...x, ...y].map(Math.abs));
      plane.warnOfHidden?.(reach, (code, message) => run.job.warn(code, message));
      return plane.limits({ x, y });
    },
    surround: settings.axes === false ? NO_MARGIN : plane.margins(lettering),
    guides: (scene) => guidesOf(plane, lettering, settings, scene),
    subject: `${labels.slice(0, -1).join(", ")} and ${labels.at(-1)} in ${plane.title}`,
    viewText: (view) => viewText(plane, labels, view),
  };
}
