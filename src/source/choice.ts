/** Chooses between the CPU and the GPU. The GPU's code is loaded only when it might be chosen. */
import { PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import type { Scope } from "../core/scope.js";
import { isNotWorthUsing } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import { distrust, holdDevice } from "../gl/hold.js";
import type { Backend } from "../grid/backend.js";
import type { BackendChoice } from "../grid/source.js";

/** With fewer rows to a chunk, the passes and the read-back take longer than a scan. */
const FEWEST_ROWS_FOR_GPU = 500_000;

export function warnOfFallback(job: Job, cause: string): void {
  job.warn("gpu-fallback", `${cause} The CPU did the work instead, with the same result.`);
}

/** The choices of one row set, which keeps the device alive from its first use. */
export class Chooser {
  /** `isRepeated`: the rows have been aggregated before, so an upload is likely to pay. */
  constructor(
    private readonly scope: Scope,
    public isRepeated: boolean,
  ) {}

  /** Undefined where there is none; "gpu" then fails or warns. */
  deviceFor(choice: BackendChoice, job: Job): Promise<Device | undefined> {
    const isRequired = choice === "gpu";
    return holdDevice(this.scope, {
      isRequired,
      onUnusable: (cause) => isRequired && warnOfFallback(job, cause),
    });
  }

  /** The GPU's backend, or undefined for the CPU. */
  async gpuFor(
    choice: BackendChoice,
    rowsPerChunk: number,
    job: Job,
  ): Promise<Backend | undefined> {
    const mightPay = this.isRepeated && rowsPerChunk >= FEWEST_ROWS_FOR_GPU;
    if (choice === "cpu" || (choice === "auto" && (!mightPay || isNotWorthUsing()))) return;
    const device = await this.deviceFor(choice, job);
    if (!device || (choice === "auto" && (device.isSoftware || !device.floatTargets))) return;
    const onUnusable = (cause: string): undefined => void warnOfFallback(job, cause);
    if (!device.floatTargets) return onUnusable("This GPU cannot draw into float textures.");

    const code = await import("../gpu/index.js").catch(() => undefined);
    if (!code) return onUnusable("The code for the GPU could not be fetched.");
    const verdict = await code.isTrustworthy(device);
    if (verdict) return code.gpuBackend(device);
    if (device.lost) return onUnusable("The WebGL context was lost.");
    if (verdict === false) return distrust(device, { isRequired: choice === "gpu", onUnusable });
    return onUnusable(`The GPU (${device.renderer}) could not run a check with a known answer.`);
  }
}

export function isGpuFailure(error: unknown): error is PlotError {
  return error instanceof PlotError && error.code === "gpu-failed";
}
