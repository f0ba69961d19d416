/** Reads the files that layers name: geo's shapes, and image's picture. */
import { messageOf, PlotError } from "../core/errors.js";
import { Scope } from "../core/scope.js";
import { collect, inSmallBlocks } from "../io/byte-stream.js";
import { isGzip } from "../io/format.js";
import { gunzip } from "../io/gzip.js";
import { openSource } from "../io/source.js";
import { builtInPanel } from "../panels/registry.js";
import type { Options } from "./arguments.js";
import { UsageError } from "./errors.js";
import { statIfAny } from "./files.js";
import { refuseSameFile, type OutputFormat } from "./output.js";

async function bytesOf(file: string): Promise<Uint8Array> {
  const scope = new Scope();
  try {
    const bytes = await collect((await openSource(file, scope)).blocks);
    return isGzip(bytes) ? await collect(gunzip(inSmallBlocks([bytes]))) : bytes;
  } finally {
    scope.close();
  }
}

function jsonOf(bytes: Uint8Array, file: string): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    const message = `"${file}" is not JSON (${messageOf(error)}). Convert it to GeoJSON.`;
    throw new PlotError("bad-file", message, { cause: error });
  }
}

/** The renderer of PNG would leave a WebP picture out, and say nothing. */
function checkPicture(bytes: Uint8Array, file: string, format: OutputFormat): Uint8Array {
  if (format !== "png" || String.fromCharCode(...bytes.subarray(8, 12)) !== "WEBP") return bytes;
  throw new UsageError(`"${file}" is WebP, which cannot go in a PNG. Convert it, or write SVG.`);
}

/** The layers with the content of each file in place of its name. None may be the output. */
export async function withFiles<Layer extends Options & { type: string }>(
  layers: Layer[],
  output: string,
  format: OutputFormat,
): Promise<Layer[]> {
  const loaded: Layer[] = [];
  for (const layer of layers) {
    const contents: Options = {};
    for (const [name, { form }] of Object.entries(builtInPanel(layer.type).options)) {
      const file = layer[name];
      if (!form?.endsWith("file") || typeof file !== "string") continue;
      await refuseSameFile(output, [await statIfAny(file)]);
      const bytes = await bytesOf(file);
      contents[name] = form === "file" ? checkPicture(bytes, file, format) : jsonOf(bytes, file);
    }
    loaded.push({ ...layer, ...contents });
  }
  return loaded;
}
