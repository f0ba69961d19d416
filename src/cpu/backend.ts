/** The exact bins and density of some rows, on the CPU. The GPU is checked against these. */
import type { Job } from "../core/job.js";
import { run } from "../core/steps.js";
import { boundsOf, cellCount } from "../grid/cells.js";
import type { Subset } from "../grid/chunk.js";
import type { Field } from "../grid/field.js";
import type { Bins, MergingBinsRequest, RequestOf } from "../grid/requests.js";
import { finishPartials } from "../grid/statistic.js";
import { bin, sparseCounts } from "./bin.js";
import { exactDensity } from "./density.js";
import { rowsToRead } from "./scan.js";
import { inView } from "./summary.js";

/** With fewer rows than this to a cell, most cells are usually empty, since rows cluster. */
const SPARSE = 4;

export const cpuBackend = {
  async bins(subsets: Subset[], request: MergingBinsRequest, { job }: { job: Job }): Promise<Bins> {
    const { cells, statistic, minCount } = request;
    const visible = await run(inView(subsets, boundsOf(cells)), job);
    const isSparse = rowsToRead(visible) < SPARSE * cellCount(cells);
    if (statistic === "count" && minCount === 1 && isSparse) {
      return run(
        sparseCounts(request, (zeros) => bin(visible, cells, statistic, zeros)),
        job,
      );
    }
    const partials = await run(bin(visible, cells, statistic), job);
    return { values: finishPartials(statistic, partials, minCount), count: partials.count };
  },

  density(subsets: Subset[], request: RequestOf<"density">, { job }: { job: Job }): Promise<Field> {
    return run(exactDensity(subsets, request), job);
  },
};
