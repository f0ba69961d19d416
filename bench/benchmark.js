/**
 * Runs the benchmark in a page. The results are plain data, which bench/report.js lays out.
 *
 * A *part* is what a user can choose to run. It has a `name`, a sentence `about` it, and a rough
 * `size`. Each of its `steps` gives some cases, which join the results' `list`, or else `targets`.
 * A step runs in an iframe of its own (bench/step.html). It so starts with no plot, no WebGL context
 * and nothing learnt about the GPU, and removing the iframe stops it at once and frees its memory.
 */
import { canMeterMemory } from "./kit/memory.js";
import { describeRenderer } from "./kit/webgl.js";
import { CHECKS_PART } from "./parts/checks.js";
import { GESTURE_PARTS } from "./parts/gestures.js";
import { COMPARISON_PART, GPU_PARTS } from "./parts/gpu.js";
import { GROUPS_PART } from "./parts/groups.js";
import { LINKED_PART } from "./parts/linked.js";
import { LIVE_PART } from "./parts/live.js";
import { MAP_PART } from "./parts/map.js";
import { PEER_PARTS } from "./parts/peers.js";
import { WORK_PARTS } from "./parts/work.js";
import { judge } from "./report.js";

export const PARTS = [
  COMPARISON_PART,
  CHECKS_PART,
  ...GPU_PARTS,
  ...PEER_PARTS,
  LINKED_PART,
  LIVE_PART,
  ...GESTURE_PARTS,
  GROUPS_PART,
  MAP_PART,
  ...WORK_PARTS,
];

/** Why this browser cannot run a part, if it cannot. */
export function obstacleTo(part, renderer) {
  if (part.needsGpu && !renderer) return "Needs WebGL2, which this browser does not offer.";
  if (part.needsMemoryMeter && !canMeterMemory()) return "Runs only under npm run bench.";
  return undefined;
}

/** Gives the step's cases, or none if it is stopped. */
function runStep(query, { stage, signal }) {
  const frame = document.createElement("iframe");
  frame.title = "The plots that are being timed";
  frame.src = `step.html?${new URLSearchParams(query)}`;
  const finished = new AbortController();
  return new Promise((resolve, reject) => {
    const onMessage = ({ source, data }) => {
      if (source !== frame.contentWindow) return;
      if (data.cases) resolve(data.cases);
      else reject(new Error(data.error));
    };
    window.addEventListener("message", onMessage, { signal: finished.signal });
    signal?.addEventListener("abort", () => resolve([]), { signal: finished.signal });
    frame.addEventListener("load", () => {
      if (!frame.contentWindow.hasStarted)
        reject(new Error("Its code did not load. Reload the page."));
    });
    stage.append(frame);
  }).finally(() => {
    finished.abort();
    frame.remove();
  });
}

/**
 * Runs the parts whose ids `only` lists, in the element `stage`, until `signal` stops it. `shrink`
 * divides the numbers of rows, for a trial of the benchmark itself. Before each step, `onStep` hears
 * of the results so far and of the part in hand. A step that fails is listed, and the rest go on.
 */
export async function runBenchmark(options) {
  const { only, rounds = 15, shrink = 1, signal, onStep } = options;
  const results = {
    ...{ date: new Date().toISOString(), ...describeRenderer(), rounds, shrink },
    ...{ browser: navigator.userAgent, cores: navigator.hardwareConcurrency },
    ...{ comparison: [], checks: [], targets: [], stages: [], failures: [] },
  };
  const backends = results.renderer ? ["cpu", "gpu"] : ["cpu"];
  for (const part of PARTS.filter(({ id }) => only.includes(id))) {
    for (const step of part.steps.keys()) {
      await onStep(results, part, step);
      if (signal?.aborted) return results;
      try {
        const cases = await runStep({ part: part.id, step, rounds, shrink, backends }, options);
        if (part.list) results[part.list].push(...cases);
        else results.targets.push(...cases.map((one) => judge({ part: part.name, ...one })));
      } catch ({ message }) {
        results.failures.push({ part: part.name, message });
      }
    }
  }
  return results;
}
