/** The device that paints a plot. */
import type { Job } from "../core/job.js";
import type { Scope } from "../core/scope.js";
import { isNotWorthUsing } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import { distrust, holdDevice } from "../gl/hold.js";
import type { BackendChoice } from "../grid/source.js";

/** Undefined where the CPU should paint. Only "gpu" can make that an error. */
export async function paintingDevice(
  backend: BackendChoice,
  scope: Scope,
  job: Job,
): Promise<Device | undefined> {
  if (backend === "cpu" || (backend === "auto" && isNotWorthUsing())) return undefined;
  const need = {
    isRequired: backend === "gpu",
    onUnusable: (cause: string) =>
      job.warn("cpu-painting", `${cause} The plot is drawn on the CPU.`),
  };
  const device = await holdDevice(scope, need);
  job.throwIfCancelled();
  return device?.drawsWrongly() ? distrust(device, need) : device;
}
