/** GPUs that fail, lie or are small. Each case runs in a page that `watchContexts` has prepared. */
import { binPlot, compute, hexBin, kernelDensity, levelPlot } from "trellis-gl";
import { codesOf, outcomeOf, same, that } from "../hard-cases/check.js";
import { matchesCpu } from "../hard-cases/hosts.js";
import { forEveryPanel, hill, specOf } from "../hard-cases/panels.js";
import { draw, pause, start } from "../hard-cases/picture.js";
import { intercepting, lose, replaceContext, striking } from "./driver.js";

/** A read into a pixel buffer ends with an offset, and its nonsense comes later. */
const fillLast = (_call, args) => args.at(-1).fill?.(7);

const skip = () => undefined;

const LIES = {
  "draws nothing": (work) =>
    intercepting("drawArrays", skip, () => intercepting("drawArraysInstanced", skip, work)),
  "loses its uploads": (work) => intercepting("texSubImage2D", skip, work),
  "reads back nonsense": (work) =>
    intercepting("readPixels", fillLast, () => intercepting("getBufferSubData", fillLast, work)),
};

/** Only with so many rows does "auto" try the GPU's aggregation, which it does when the plot is idle. */
async function isPassedOverInTrial() {
  const spec = specOf("bins", "auto", hill(450));
  const plotted = start(spec);
  const isOfTrial = ({ code, message }) => code === "gpu-fallback" && /known answer/.test(message);
  let xlim;
  for (let tries = 0; !plotted.warnings.some(isOfTrial); tries++) {
    that(tries < 15, "a warning names the check");
    await pause(500 * (tries + 1));
    xlim = [1 + tries / 64, 9];
    await plotted.chart.update({ xlim });
  }
  const { result } = await matchesCpu(plotted, { ...spec, xlim });
  same(result.backend, "cpu", "the backend");
  plotted.chart.destroy();
}

const lieCases = Object.entries(LIES).map(([lie, whileLying]) => [
  `a driver that ${lie} is passed over by "auto", and is an error for "gpu"`,
  async () => {
    replaceContext();
    await whileLying(async () => {
      await forEveryPanel("auto", async (spec) => {
        const { warnings } = await matchesCpu(start(spec), spec);
        // Painting reads nothing back.
        if (lie === "reads back nonsense") return;
        const namesCheck = ({ message }) => /known answer/.test(message);
        that(warnings.some(namesCheck), "a warning names the check");
      });
      await isPassedOverInTrial();
      const spec = specOf("bins", "gpu");
      const outcomes = [compute(spec), start(spec).chart.settled()].map(outcomeOf);
      same(await Promise.all(outcomes), ["gpu-failed", "gpu-failed"], 'the outcome of "gpu"');
    });
    replaceContext();
  },
]);

export const CASES = {
  ...Object.fromEntries(lieCases),

  async "numbers that an error has spoilt give no warning of their own"() {
    // Were this density all zeros, it would warn that its kernel is too narrow.
    const panel = kernelDensity({ n: 5, h: 0.01 });
    const spec = { ...specOf("density", "gpu"), panel, xlim: [0, 10], ylim: [0, 10] };
    const { chart } = await draw(spec);
    await striking("a failed allocation", 2, () => chart.update({ data: hill(9) }));
    same(codesOf(await chart.read()), ["gpu-fallback"], "the warnings");
    replaceContext();
  },

  async 'a driver that paints well but ends long loops early is an error for "gpu"'() {
    replaceContext();
    const cutShort = (call, [shader, source]) =>
      call(shader, source.replace(/\bfor \(([^;]*);([^;]*);/g, "for ($1; ++turns < 300 && ($2);"));
    const withCounter = (call, [shader, source], gl) =>
      cutShort(call, [shader, source.replace(/\n/, "\nhighp int turns = 0;\n")], gl);
    await intercepting("shaderSource", withCounter, async () => {
      same(await outcomeOf(compute(specOf("bins", "gpu"))), "gpu-failed", "the outcome");
    });
    replaceContext();
  },

  async "a context that is always lost ends on the CPU"() {
    replaceContext();
    const loseAlways = (_call, _args, gl) => lose(gl);
    await intercepting("drawArrays", loseAlways, () =>
      forEveryPanel("gpu", (spec) => matchesCpu(start(spec), spec)),
    );
    that(globalThis.contexts.length <= 6, "it stops asking for contexts");
    replaceContext();
  },

  async "data, grids and pictures past the texture size are tiled or go to the CPU"() {
    replaceContext();
    const size = 2048;
    const small = (call, [name], gl) => (name === gl.MAX_TEXTURE_SIZE ? size : call(name));
    let widest = 0;
    const measure = (call, args) => {
      widest = Math.max(widest, ...args.slice(3));
      call(...args);
    };
    const line = Array.from({ length: 3000 }, (_, i) => i);
    const specs = [
      { panel: binPlot({ xBreaks: 5000, yBreaks: 2 }), data: hill(700) },
      { panel: binPlot({ xBreaks: 2, yBreaks: 5000 }), data: hill(700) },
      { panel: kernelDensity({ n: [5000, 8] }) },
      { panel: hexBin({ bins: 8 }), width: 2500, height: 150 },
      { panel: levelPlot(), data: { x: line, y: line.map(() => 0), z: line } },
      // More rows than the largest texture has texels.
      { panel: binPlot({ breaks: 4, statistic: "count" }), data: hill(size + 1) },
    ];
    await intercepting("getParameter", small, () =>
      intercepting("texStorage2D", measure, async () => {
        for (const options of specs) {
          const spec = { ...specOf("bins", "gpu"), ...options };
          const { result } = await matchesCpu(start(spec), spec);
          if (spec.panel.type === "binPlot") same(result.backend, "gpu", "the bins' backend");
        }
      }),
    );
    that(widest > 0 && widest <= size, `no texture is larger than the device's, but ${widest} is`);
    replaceContext();
  },
};
