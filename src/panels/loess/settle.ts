/** Halves the cells that stand for the rows, until that no longer changes the fit. */
import { finiteRangeOf } from "../../scale/axis.js";
import type { Predictor } from "../options.js";
import type { Series } from "../protocol.js";
import { loess, type Model } from "./fit.js";
import type { Nodes } from "./lattice.js";
import { cellSample } from "./sample.js";

const FINEST = 16;
/** A smaller neighbourhood holds so few of the coarsest cells that two fits may agree by chance. */
const SMALL_SPAN = 0.15;

/**
 * Shares of the surface's range, out of the 1e-2 that is promised. Halving the cells cuts their
 * error two- to fourfold, so the change that it makes tells the error both before and after.
 */
const COARSER_WILL_DO = 2.5e-3;
const FINER_WILL_DO = 7e-3;

export interface Settled {
  predict: Predictor;
  /** Of the fit at the probes. */
  range: number;
  /** Whether even the finest cells still changed the fit. */
  isRough: boolean;
}

interface Fit {
  predict: Predictor;
  points: number;
  /** At the first probes. */
  values: number[];
}

export class Settler {
  private readonly probes: number[] = [];
  private readonly fits = new Map<number, Fit>();
  private fineness: number;

  constructor(
    private readonly series: Series,
    private readonly model: Model,
    private readonly nodes: Nodes,
  ) {
    this.fineness = model.span < SMALL_SPAN ? 4 : 2;
  }

  /** Goes on from where the last call stopped, with these probes as well as the earlier ones. */
  async settle(probes: number[]): Promise<Settled> {
    this.probes.push(...probes);
    for (; ; this.fineness *= 2) {
      const coarser = await this.fitAt(this.fineness / 2);
      const finer = await this.fitAt(this.fineness);
      const [lo, hi] = finiteRangeOf(finer.values);
      // A flat surface has only rounding to settle.
      const range = Math.max(hi - lo, 1e-12 * Math.max(-lo, hi), 0);
      const change = Math.max(0, ...finer.values.map((z, i) => Math.abs(z - coarser.values[i])));
      const isRough = !(change <= FINER_WILL_DO * range);
      if (isRough && this.fineness < FINEST) continue;
      // Once the cells hold few rows each, the finer fit costs little more.
      const savesTime = finer.points > 2 * coarser.points;
      const { predict } = savesTime && change <= COARSER_WILL_DO * range ? coarser : finer;
      return { predict, range, isRough };
    }
  }

  private async fitAt(fineness: number): Promise<Fit> {
    const { x, y, breathe } = this.nodes;
    if (!this.fits.has(fineness)) {
      const sample = await cellSample(this.series, fineness);
      const predict = loess(sample, this.model);
      this.fits.set(fineness, { predict, points: sample.x.length, values: [] });
    }
    const fit = this.fits.get(fineness)!;
    for (const node of this.probes.slice(fit.values.length)) {
      await breathe();
      fit.values.push(fit.predict(x[node % x.length], y[Math.floor(node / x.length)]));
    }
    return fit;
  }
}
