/** The `statistic` option of bins and hexagons: what it accepts, and what it asks a source for. */
import * as is from "../core/options.js";
import { MERGING_STATISTICS, STATISTICS } from "../grid/statistic.js";
import type { MergingStatistic, Statistic } from "../grid/statistic.js";
import type { OptionDescriptor } from "./descriptor.js";

export type BinStatistic =
  MergingStatistic | "median" | `p${number}` | ((values: number[]) => number);

const NAMES = [...MERGING_STATISTICS, "median"];
const PERCENTILE = /^p(100|\d{1,2}(\.\d+)?)$/;

export const STATISTIC_OPTION: OptionDescriptor<BinStatistic> = {
  rule: is.either(
    is.oneOf(...NAMES),
    is.rule(
      'a percentile such as "p90"',
      (name) => typeof name === "string" && PERCENTILE.test(name),
    ),
    is.FUNCTION,
  ),
  help: `${NAMES.join(", ")}, p90…`,
  placeholder: "NAME",
  form: "word",
};

/** Without a z there is nothing to do but count, whatever was asked. */
export function statisticOf(given: BinStatistic | undefined, hasZ: boolean): Statistic {
  if (!hasZ) return "count";
  if (typeof given !== "string") return given ?? "mean";
  if (given === "median") return { quantile: 0.5 };
  return PERCENTILE.test(given) ? { quantile: Number(given.slice(1)) / 100 } : (given as Statistic);
}

/** The title of the colour key, such as "Mean delay". */
export function titleOf(statistic: BinStatistic, zlab: string): string {
  if (typeof statistic !== "string") return zlab;
  const merging = MERGING_STATISTICS.find((name) => name === statistic);
  const title = merging
    ? STATISTICS[merging].title
    : statistic[0].toUpperCase() + statistic.slice(1);
  return `${title} ${zlab}`;
}
