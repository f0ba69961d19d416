/** The sixth stage: what all panels found becomes the scales that they share. */
import { formatCount } from "../../core/limits.js";
import { justBelow, sum } from "../../core/numbers.js";
import type { Processed } from "../../panels/protocol.js";
import { AXES, finiteRangeOf, unionOf, type Range } from "../../scale/axis.js";
import type { ColorScale, ColorStyle } from "../../scale/color-scale.js";
import type { Ramp } from "../../scale/color.js";
import { formatValue } from "../../scale/format.js";
import { bandsOf, isConstant } from "../../trellis/color-bands.js";
import type { BandOptions, Bands, Evidence } from "../../trellis/color-bands.js";
import { countWithin } from "../../trellis/color-breaks.js";
import { colorScaleOf, type ColorOptions } from "../../trellis/color-scale.js";
import { keyOfData } from "../spec/input.js";
import { axisOptionsOf, type State } from "../spec/state.js";
import type { ThemeName } from "../../trellis/themes.js";
import type { BoundLayer } from "./bind.js";
import type { Run } from "./cache.js";
import { colorGroupsOf, type ColorGroup } from "./encodings.js";
import type { ProcessedLayer } from "./process.js";

export interface Reconciled {
  /** The scale that the result reports. */
  main: ColorScale;
  /** The colour scale of each layer; undefined where it colours nothing by z. */
  scales: (ColorScale | undefined)[];
  ranges: Record<string, Range>;
}

function panelsOf(layers: ProcessedLayer[]): Processed<unknown>[] {
  return layers.flatMap(({ panels }) => panels.filter((panel) => panel !== undefined));
}

/** Averages the breaks that the panels asked for. The last is their maximum, to hold every peak. */
function wishedBreaks(panels: Processed<unknown>[]): Evidence["breaks"] {
  const wishes = panels.flatMap(({ breaks }) =>
    breaks?.some(({ value }) => value) ? [breaks] : [],
  );
  const alike = wishes.filter(({ length }) => length === wishes[0].length);
  return wishes[0]?.map(({ label }, i, { length }) => {
    const values = alike.map((wish) => wish[i].value);
    const mean = sum(values) / values.length;
    return { label, value: i === length - 1 ? Math.max(...values) : mean };
  });
}

function rangesOf(panels: Processed<unknown>[]): Record<string, Range> {
  const united = new Map<string, Range>();
  for (const [name, range] of panels.flatMap(({ ranges }) => Object.entries(ranges ?? {}))) {
    united.set(name, unionOf([united.get(name) ?? range, range]));
  }
  return Object.fromEntries(united);
}

interface Findings {
  layers: BoundLayer[];
  processed: ProcessedLayer[];
  state: State;
  theme: ThemeName;
  /** The last frame's scales, for layers whose fields were left unread. */
  earlier?: Reconciled;
}

async function rampOf(colRegions: ColorStyle["colRegions"]): Promise<Ramp | undefined> {
  if (colRegions === undefined) return undefined;
  const { resolveRamp } = await import("../../scale/ramp.js");
  return resolveRamp(colRegions);
}

function evidenceOf(
  { plan, layers: members }: ColorGroup,
  { layers, processed }: Findings,
): Evidence {
  const panels = panelsOf(members.map((layer) => processed[layer]));
  const values = panels.flatMap(({ colored }) => colored ?? []);
  return {
    quantity: plan.quantity,
    share: plan.share,
    isTime: members.every((i) => layers[i].members[0]?.rowSet.zKind === "time"),
    values,
    range: unionOf(values.map(finiteRangeOf)),
    floor: Math.min(...panels.map(({ floor }) => floor ?? Infinity)),
    breaks: wishedBreaks(panels),
  };
}

/** Where `hold` keeps the bands of a chart's first exact picture. */
interface Hold {
  bands?: Bands;
}

/**
 * The cache keeps a hold for as long as each frame asks for it. Its key is what gives the values
 * their meaning, and what places the breaks. Appends keep the key of the input.
 */
function holdOf(
  group: ColorGroup,
  options: BandOptions,
  { layers, state }: Findings,
  run: Run,
): Promise<Hold> {
  const members = group.layers.map((layer) => layers[layer]);
  const { zlim, at, cuts, pretty, type, constant, midpoint } = options;
  const { title, quantity, share } = group.plan;
  const transforms = AXES.map((axis) => axisOptionsOf(state.settings, axis).type);
  const measured = members.map(({ rows, plan }) => {
    const terms = rows?.terms.z.map(({ label }) => label);
    // Counts and densities have no z: they measure the rows' places.
    const places = quantity !== "z" && [
      rows?.terms.coordinates.map(({ label }) => label),
      transforms,
    ];
    return [terms, plan.weights, places];
  });
  const key = {
    stage: "hold",
    refs: [state.input.key, ...members.flatMap(({ panel }) => keyOfData(panel.data))],
    values: [title, quantity, share, measured, zlim, at, cuts, pretty, type, constant, midpoint],
  };
  return run.stage(key, () => ({}));
}

/** A picture with no rows, or with one value, has no breaks worth keeping. A panel's own follow it. */
function isWorthHolding({ range, breaks }: Evidence): boolean {
  return range[0] < range[1] && !isConstant(range) && !breaks;
}

function warnOfHidden(
  { palette, at }: ColorScale,
  evidence: Evidence,
  options: ColorOptions,
  run: Run,
): void {
  const top = palette.at[palette.at.length - 1] + palette.tolerance!;
  if (!(evidence.range[1] > top)) return;
  const hidden = countWithin(evidence.values, [-justBelow(-top), evidence.range[1]]);
  const [last, highest] = [at[at.length - 1], evidence.range[1]].map((z) =>
    formatValue(z, evidence.isTime ? "time" : "number", undefined, options.timeZone),
  );
  const option = options.at ? "at" : "zlim";
  const which = hidden === 1 ? "1 value lies" : `${formatCount(hidden)} values lie`;
  run.job.warn(
    "hidden-values",
    `${which} above ${last}, the top of ${option}, and ${hidden === 1 ? "is" : "are"} not drawn. The highest is ${highest}. ` +
      `Raise ${option}, or set scales.z.outside to "clamp" to draw them in the top colour.`,
  );
}

async function scaleOf(group: ColorGroup, findings: Findings, run: Run): Promise<ColorScale> {
  const { processed, earlier, theme } = findings;
  const { timeZone, scales, background } = findings.state.settings;
  const { ramp: planned, key: isFilled } = group.plan;
  const ramp = planned === "fading" && background ? "fadingOut" : planned;
  const isSurface = ramp !== "marks" && ramp !== "opacity";
  const options: ColorOptions = { ...group.style, ...scales?.z, theme, timeZone, ramp, isSurface };
  const hold = options.hold ? await holdOf(group, options, findings, run) : undefined;
  const members = group.layers.map((layer) => processed[layer]);
  if (members.some(({ isUnread }) => isUnread)) return earlier!.scales[group.layers[0]]!;

  const key = { stage: "reconcile", refs: [...members, hold], values: [options, group.plan] };
  return run.stage(key, async () => {
    const evidence = evidenceOf(group, findings);
    const bands = hold?.bands ?? bandsOf(options, evidence);
    const colors = await rampOf(group.style.colRegions);
    const scale = colorScaleOf({ ...options, colors }, evidence, bands);
    const isExact = !members.some(({ approximate }) => approximate);
    if (hold && isExact && isWorthHolding(evidence)) hold.bands = bands;
    if (isFilled) warnOfHidden(scale, evidence, options, run);
    return scale;
  });
}

/** With nothing coloured, the result still reports the range of any z. */
function uncoloredGroup({ layers, state }: Findings): ColorGroup {
  const { zlim, at, cuts, pretty, colRegions } = state.settings;
  const style = { zlim, at, cuts, pretty, colRegions };
  const plan = { title: "", quantity: "z", ramp: "marks", key: false, share: false } as const;
  return { layers: [...layers.keys()], plan, style };
}

export async function reconcile(findings: Findings, run: Run): Promise<Reconciled> {
  const scales: Reconciled["scales"] = findings.layers.map(() => undefined);
  let main: ColorScale | undefined;
  for (const group of colorGroupsOf(findings.layers)) {
    const scale = await scaleOf(group, findings, run);
    for (const layer of group.layers) scales[layer] = scale;
    main ??= scale;
  }
  main ??= await scaleOf(uncoloredGroup(findings), findings, run);
  return { main, scales, ranges: rangesOf(panelsOf(findings.processed)) };
}
