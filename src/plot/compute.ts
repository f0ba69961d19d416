/** The calls that need no page. */
import { toPlotError } from "../core/errors.js";
import { Job, printWarning } from "../core/job.js";
import { Scope } from "../core/scope.js";
import type { Scene } from "../render/scene.js";
import { Cache, Run } from "./stages/cache.js";
import { PaintChooser } from "./device.js";
import { DEFAULT_SIZE } from "./stages/framing.js";
import { linkOf } from "./link.js";
import { resultOf, type Result } from "./result.js";
import { sceneOf } from "./stages/scene.js";
import type { Spec } from "./spec/spec.js";
import { runStages, type Numbers } from "./stages/stages.js";
import { stateOf } from "./spec/state.js";

export async function once<T>(spec: Spec, finish: (numbers: Numbers, run: Run) => T | Promise<T>) {
  const scope = new Scope();
  const cache = new Cache();
  const run = new Run(cache, new Job());
  try {
    const given = stateOf(spec);
    const link = linkOf(given);
    const checking = link?.checking();
    if (checking) await checking;
    const state = link?.admit(given) ?? given;
    if (state.settings.backend === "gpu") await new PaintChooser(scope).deviceFor("gpu", new Job());
    return await finish(await runStages(state, run, { size: DEFAULT_SIZE }), run);
  } catch (error) {
    throw toPlotError(error);
  } finally {
    // After one panel has failed, the others may still be at work.
    run.job.cancel();
    cache.close();
    scope.close();
  }
}

export async function svgOf(scene: Scene, job: Job): Promise<string> {
  const { sceneToSVG } = await import("../render/svg/figure.js");
  return sceneToSVG(scene, job);
}

/** The numbers that `plot` would draw. They carry their warnings, so the console hears nothing. */
export function compute(spec: Spec): Promise<Result> {
  return once(spec, resultOf);
}

/** The whole figure, as the text of an SVG file. Its warnings go to the console. */
export function toSVG(spec: Spec): Promise<string> {
  return once(spec, async (numbers, run) => {
    const svg = await svgOf(await sceneOf(numbers, run), run.job);
    numbers.warnings.forEach(printWarning);
    return svg;
  });
}
