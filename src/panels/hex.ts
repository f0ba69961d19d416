import * as is from "../core/options.js";
import { hexesOver } from "../grid/hexagons.js";
import {
  drawCells,
  planCells,
  processCells,
  STATISTIC_RULES,
  type Binned,
} from "./cell-statistic.js";
import type { HexBinOptions } from "./options.js";
import type { PanelDefinition } from "./protocol.js";

const RULES: is.Rules = { ...STATISTIC_RULES, bins: is.wholeFrom(1) };

export const hex: PanelDefinition<HexBinOptions, Binned> = {
  defaults: { bins: 30, statistic: undefined, minCount: 1 },

  plan(context) {
    is.checkOptions(context.options, RULES);
    return planCells(context);
  },

  process(context) {
    const { xlim, ylim, width, height } = context.view;
    return processCells(hexesOver(xlim, ylim, context.options.bins!, height / width), context);
  },

  draw: drawCells,
};
