/** The aggregations on the GPU. Whatever the device cannot do is a "gpu-failed" error. */
import type { Device } from "../gl/device.js";
import { checkNotLost, gpuFailure } from "../gl/failure.js";
import type { Backend } from "../grid/backend.js";
import { sizeOf } from "../grid/cells.js";
import { planKernel } from "../grid/kernel-plan.js";
import { finishPartials } from "../grid/statistic.js";
import { unionOf } from "../scale/axis.js";
import { binPass } from "./bin.js";
import { blur } from "./blur.js";
import { fieldTexture } from "./finish.js";
import { gather } from "./gather.js";
import { hexPass } from "./hex.js";
import { Reduction } from "./reduce.js";
import { spread } from "./spread.js";

function checkUsable(device: Device): void {
  checkNotLost(device.gl);
  if (!device.floatTargets) throw gpuFailure("cannot draw into float textures");
}

export function gpuBackend(device: Device): Backend {
  return {
    async bins(rows, { cells, statistic, minCount }, { job, scope }) {
      checkUsable(device);
      const reduction = new Reduction(statistic, cells, job);
      const pass = cells.shape === "hex" ? hexPass(cells, reduction) : binPass(cells, reduction);
      await gather(device, rows, pass, job);
      await job.breathe();
      const values = finishPartials(statistic, reduction.partials, minCount);
      const { columns } = sizeOf(cells);
      const onDevice = scope && (await fieldTexture(device, values, { columns, job, scope }));
      return { values, count: reduction.partials.count, onDevice };
    },

    async density(rows, request, context) {
      checkUsable(device);
      const passing = rows.reduce((sum, selection) => sum + selection.rows, 0);
      if (passing === 0) return { values: new Float64Array(request.x.count * request.y.count) };
      const plan = planKernel(request, {
        rows: passing,
        xRange: unionOf(rows.map(({ chunk }) => chunk.xRange)),
        yRange: unionOf(rows.map(({ chunk }) => chunk.yRange)),
      });
      return blur(device, await spread(device, rows, plan, context.job), plan, context);
    },
  };
}
