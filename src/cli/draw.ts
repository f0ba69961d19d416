/** `trellis-gl FILE FORMULA -o OUT`. All that can be checked is checked before the file is read. */
import type { Warning } from "../core/errors.js";
import type { Scope } from "../core/scope.js";
import { toCSV } from "../data/csv-text.js";
import { knownDefaultOf } from "../panels/registry.js";
import { compute, once, svgOf } from "../plot/compute.js";
import type { PngOptions } from "../plot/page/png.js";
import { readableCSV } from "../plot/readable.js";
import { neededColumns } from "../plot/spec/input.js";
import { sceneOf } from "../plot/stages/scene.js";
import { settingsOf } from "../plot/spec/settings.js";
import type { Spec } from "../plot/spec/spec.js";
import { layersOf, layersWithCells, type Arguments, type Options } from "./arguments.js";
import { UsageError } from "./errors.js";
import { STANDARD_INPUT } from "./files.js";
import { openData } from "./input.js";
import { withFiles } from "./layer-files.js";
import { checkOutput, formatOf, writeAtomically, type OutputFormat } from "./output.js";
import type { Terminal } from "./terminal.js";

type OutputOptions = PngOptions & { readable?: boolean };

interface Made {
  content: string | Uint8Array;
  warnings: Warning[];
}

async function specOf({ command, panel, spec }: Arguments, format: OutputFormat): Promise<Options> {
  const named = layersOf([command.panel ?? knownDefaultOf(spec) ?? []].flat(), panel);
  const layers = await withFiles(named, String(command.output), format);
  const whole = { ...spec, panel: format === "csv" ? layersWithCells(layers, spec) : layers };
  // This throws for a bad option, before any file is read.
  settingsOf(whole);
  return whole;
}

async function makeCSV(spec: Spec, isReadable: boolean): Promise<Made> {
  const result = await compute(spec);
  const content = isReadable ? readableCSV(result) : toCSV(result.toRows());
  const message = "There are no cells to list, so the CSV is empty. Check the limits and --filter.";
  const empty = content === "" ? [{ code: "no-cells", message }] : [];
  return { content, warnings: [...result.warnings, ...empty] };
}

/** Does what `toSVG` does, and also gives the warnings, which `toSVG` cannot. */
function makeSVG(spec: Spec): Promise<Made & { content: string }> {
  return once(spec, async (numbers, run) => {
    const content = await svgOf(await sceneOf(numbers, run), run.job);
    return { content, warnings: numbers.warnings };
  });
}

async function make(spec: Spec, format: OutputFormat, options: OutputOptions): Promise<Made> {
  const { readable = false, ...pixels } = options;
  if (format === "csv") return makeCSV(spec, readable);
  const svg = await makeSVG(spec);
  if (format === "svg") return svg;
  const { rasterise } = await import("./png.js");
  const png = await rasterise(svg.content, { ...pixels, fontFamily: spec.fontFamily });
  return { ...png, warnings: [...svg.warnings, ...png.warnings] };
}

function filesOf(words: string[]): string[] {
  const files = words.length > 0 ? words : [STANDARD_INPUT];
  if (!files.includes(STANDARD_INPUT) || !process.stdin.isTTY) return files;
  throw new UsageError("Name a file before the formula, or pipe one in.");
}

export async function draw(given: Arguments, terminal: Terminal, scope: Scope): Promise<void> {
  const { output, engine, port } = given.command as Record<string, string | undefined>;
  const { scale, dpi, readable } = given.command as OutputOptions;
  if (output === undefined) throw new UsageError("Say where to write: -o out.png, .svg or .csv.");
  const format = formatOf(output);
  if ((scale ?? dpi) && format !== "png")
    throw new UsageError(`${scale ? "--scale" : "--dpi"} is only for PNG.`);
  if (scale && dpi) throw new UsageError("--scale and --dpi both set the pixels. Give only one.");
  if (readable && format !== "csv") throw new UsageError("--readable is only for CSV.");
  if (port !== undefined) throw new UsageError("--port is only for the explorer: trellis-gl FILE.");

  const spec = await specOf(given, format);
  const options = {
    ...given.reader,
    timeZone: (spec as Spec).timeZone,
    columns: neededColumns(spec),
  };
  const files = filesOf(given.words);
  await checkOutput(output);

  const data = await openData({ files, output, options, terminal, scope }, engine);
  terminal.progress("Drawing");
  const { content, warnings } = await make({ ...spec, data } as Spec, format, {
    scale,
    dpi,
    readable,
  });
  await writeAtomically(output, content, scope);
  terminal.clear();
  for (const { message } of warnings) terminal.warn(message);
}
