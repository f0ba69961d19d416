/** Hexagonal bins. Over stepped data they are sized so that each holds as many of its values. */
import * as is from "../core/options.js";
import { hexesOver, type HexCells } from "../grid/cells.js";
import { AXES, type AxisName } from "../scale/axis.js";
import { CELL_STEPS, drawCells, processCells, type Binned } from "./cell-statistic.js";
import { addsUp, MIN_COUNT_OPTION, normalizeOption, WEIGHTS_OPTION } from "./cell-statistic.js";
import { factoryOf, type BuiltInContext } from "./descriptor.js";
import { warnOfHexagons } from "./false-patterns.js";
import { STATISTIC_OPTION, type BinStatistic } from "./statistic-option.js";

export interface HexBinOptions {
  /** Hexagons across the panel. */
  bins?: number | "auto";
  statistic?: BinStatistic;
  minCount?: number;
  /** A term that weights the rows of a count, a sum or a mean. */
  weights?: string;
  /** Shows each count or sum as a share of the panel's total. */
  normalize?: "panel";
}

type Context = BuiltInContext<HexBinOptions>;

const USUAL_BINS = 30;
/** A hexagon that spans more steps than this holds as many values as the next, within 2%. */
const MOST_FITTED_STEPS = 40;
/** A hexagon may be this much longer one way than a regular one, to keep the other axis's detail. */
const MOST_STRETCH = 1.5;
/**
 * Where centres lie, in steps past a value. A quarter makes the odd rows, which are shifted by half
 * a hexagon, the mirror image of the even ones. The odd share along y keeps values off the borders.
 */
const CENTRE_SHIFT = { x: 0.25, y: 0.0309 };

function isFitted(axis: AxisName, regular: HexCells, context: Context): boolean {
  const { step, isLinear } = context[axis];
  const isAuto = context.options.bins === "auto";
  return isAuto && isLinear && !!step && regular[`d${axis}`] < MOST_FITTED_STEPS * step.size;
}

/** Hexagons that are a whole number of steps apart, along each axis where that would show. */
function fitted(regular: HexCells, context: Context): HexCells {
  const axes = AXES.filter((axis) => isFitted(axis, regular, context));
  if (axes.length === 0) return regular;
  const stretches = axes.map((axis) => context[axis].step!.size / regular[`d${axis}`]);
  const growth = Math.max(1, Math.max(...stretches) / MOST_STRETCH);

  const [x, y] = AXES.map((axis) => {
    const [lo, hi] = regular[`${axis}lim`];
    let [origin, gap] = [lo, growth * regular[`d${axis}`]];
    if (axes.includes(axis)) {
      const { size, offset } = context[axis].step!;
      gap = size * Math.max(1, Math.round(gap / size));
      // Times keep their offset by the clock, so a row's own time tells where their lattice lies.
      const value = context[axis].kind === "time" ? context.extent[axis][0] : offset;
      const centre = value + CENTRE_SHIFT[axis] * size;
      // Rows of hexagons repeat in pairs, and a pan must not swap them.
      origin = centre + 2 * gap * Math.floor((lo - centre) / (2 * gap));
    }
    return { origin, gap, count: Math.floor((hi - origin) / gap) + 2 };
  });
  return {
    ...regular,
    x0: x.origin,
    y0: y.origin,
    dx: x.gap,
    dy: y.gap,
    columns: x.count,
    rows: y.count,
  };
}

/** A count, or a statistic of z, in hexagons. */
export const hexBin = factoryOf<"hexBin", HexBinOptions, Binned>({
  type: "hexBin",
  title: "Hexagonal bin plot",
  listing: { shortName: "hex", label: "Hexagons", order: 3, draws: "cells" },
  options: {
    bins: {
      rule: is.either(is.oneOf("auto"), is.wholeFrom(1)),
      default: "auto",
      help: `hexagons across a panel; auto is about ${USUAL_BINS}`,
    },
    statistic: STATISTIC_OPTION,
    minCount: MIN_COUNT_OPTION,
    weights: WEIGHTS_OPTION,
    normalize: normalizeOption("panel"),
  },
  ...CELL_STEPS,
  stepUse: (_axis, { options }) => (options.bins === "auto" ? "cells" : "warnings"),

  process(context) {
    const { xlim, ylim, width, height } = context.view;
    const { bins } = context.options;
    const regular = hexesOver(xlim, ylim, bins === "auto" ? USUAL_BINS : bins!, height / width);
    const cells = fitted(regular, context);
    warnOfHexagons(cells, (axis) => isFitted(axis, regular, context), context, addsUp(context));
    return processCells({ cells }, context);
  },

  draw: drawCells,
});
