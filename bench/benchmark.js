/** Runs the benchmark in a page. The results are plain data, which bench/report.js lays out. */
import { checkAnswers } from "./checks.js";
import { firstRows, makeRows } from "./kit/rows.js";
import { judge } from "./report.js";
import { measureStages } from "./stages.js";
import { GESTURE_TARGETS } from "./targets/gestures.js";
import { PEER_TARGETS } from "./targets/peers.js";
import { WORK_TARGETS } from "./targets/work.js";

const TARGETS = [...PEER_TARGETS, ...GESTURE_TARGETS, ...WORK_TARGETS];

/** The names that `only` may list. */
export const PARTS = ["checks", ...TARGETS.map(({ id }) => id), "stages"];

export function rendererName() {
  const gl = document.createElement("canvas").getContext("webgl2");
  if (!gl) return undefined;
  const info = gl.getExtension("WEBGL_debug_renderer_info");
  const name = gl.getParameter(info ? info.UNMASKED_RENDERER_WEBGL : gl.RENDERER);
  gl.getExtension("WEBGL_lose_context")?.loseContext();
  return name;
}

/** The largest rows are made only if a part asks for them. */
function settingOf({ rounds, shrink }, renderer) {
  const medium = makeRows(1e6 / shrink);
  let large;
  return {
    rounds,
    backends: renderer ? ["cpu", "gpu"] : ["cpu"],
    small: firstRows(medium, 1e5 / shrink),
    medium,
    get large() {
      return (large ??= makeRows(1e7 / shrink));
    },
  };
}

/**
 * `shrink` divides the numbers of rows, for a trial of the benchmark itself. `onProgress` hears of
 * the results so far, and of the part in hand. A part that fails is listed, and the rest go on.
 */
export async function runBenchmark(options = {}) {
  const { only = PARTS, rounds = 15, shrink = 1, onProgress = () => undefined } = options;
  const unknown = only.find((part) => !PARTS.includes(part));
  if (unknown) throw new Error(`There is no part "${unknown}". Use ${PARTS.join(", ")}.`);

  const renderer = rendererName();
  const setting = settingOf({ rounds, shrink }, renderer);
  const results = {
    ...{ date: new Date().toISOString(), renderer, rounds, shrink },
    ...{ browser: navigator.userAgent, cores: navigator.hardwareConcurrency },
    ...{ checks: [], targets: [], stages: [], failures: [] },
  };
  async function run(part) {
    if (part === "checks") for await (const one of checkAnswers(setting)) results.checks.push(one);
    if (part === "stages") for await (const one of measureStages(setting)) results.stages.push(one);
    const { measure, ...target } = TARGETS.find(({ id }) => id === part) ?? {};
    for await (const one of measure?.(setting) ?? []) results.targets.push(judge(target, one));
  }
  for (const part of PARTS.filter((name) => only.includes(name))) {
    await onProgress(results, part);
    await run(part).catch((error) => results.failures.push({ part, message: error.message }));
  }
  return results;
}
