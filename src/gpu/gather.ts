/** Runs a gathering shader over rows, a batch of tasks to a draw. */
import type { Job } from "../core/job.js";
import { Scope } from "../core/scope.js";
import { run } from "../core/steps.js";
import type { Device } from "../gl/device.js";
import { createTexture, type Texture } from "../gl/texture.js";
import type { Selection } from "../grid/backend.js";
import { tileIndexOf } from "../grid/tiles.js";
import { drawBatch, type Flags } from "./batch.js";
import { closeUp, isTooCoarse } from "./close-up.js";
import { pagesOf, type Pages, type ValueColumn } from "./pages.js";
import { Tasks } from "./tasks.js";
import { exponentFor, UNITS } from "./units.js";
import { placeWindows, type Layout, type PlacedWindows } from "./windows.js";

export interface Gathering {
  layout: Layout;
  /** GLSL that defines `visit` and `finish`, for shaders/gather.glsl. */
  shader: string;
  flags: Flags;
  uniforms?: Record<string, unknown>;
  outputs: 1 | 3;
  /** The column that the shader reads as `values`. */
  values?: ValueColumn;
  /** Whether the shader can also read them as float32, which `ROUNDED` then tells it. */
  mayRound?: boolean;
  /** Whether it can take packed rows, which `PACKED` tells it. Tasks in doubt must then be redone. */
  mayPack?: boolean;
  /** Takes a batch's outputs, four floats a texel. */
  reduce(outputs: Float32Array[], tasks: Tasks, rows: Selection): void | Promise<void>;
}

/** A sampler needs a texture even when it is not read. `form` tells the shader what they hold. */
async function texturesOf(pages: Pages, pageStart: number, gathering: Gathering, job: Job) {
  const { values: column, mayRound, mayPack } = gathering;
  const packed = mayPack && (await pages.packed(pageStart, job));
  if (packed) return { points: packed, values: packed, form: { PACKED: true } };
  const points = pages.points(pageStart);
  await job.breathe();
  const values = column ? pages.values(pageStart, column, mayRound) : points;
  const form = { NARROW: points.format === "rg32ui", ROUNDED: values.format === "r32ui" };
  return { points, values, form };
}

async function gatherPages(
  device: Device,
  rows: Selection,
  gathering: Gathering,
  { placed, job }: { placed: PlacedWindows; job: Job },
): Promise<void> {
  const { chunk, mask } = rows;
  const { layout, shader, outputs } = gathering;
  const pages = pagesOf(device, chunk, placed.index);
  const units = [layout.x.unit, layout.y.unit];
  const cursor = { pageStart: 0, row: 0, column: 0 };
  // One batch is planned and sent while the GPU is busy with the one before.
  let [tasks, sent] = [new Tasks(placed), new Tasks(placed)];
  let results: Promise<Float32Array[]> | undefined;
  const reduceSent = async (): Promise<void> => {
    if (results) await gathering.reduce(await results, sent, rows);
  };
  let allOver: Promise<unknown> | undefined;
  let windows: Texture | undefined;
  try {
    while (tasks.next(cursor)) {
      await job.breathe();
      if (tasks.count === 0) continue;
      const { pageStart } = tasks;
      const { points, values, form } = await texturesOf(pages, pageStart, gathering, job);
      await job.breathe();
      const uniforms = {
        ...gathering.uniforms,
        starts: pages.starts().sampler,
        points: points.sampler,
        values: values.sampler,
        mask: (mask ? pages.mask(pageStart, mask) : points).sampler,
        windows: (windows ??= createTexture(device, { ...placed.texture, unchecked: true }))
          .sampler,
        pageStart,
        tileColumns: placed.index.xCuts.length - 1,
        unitExponent: units.map(exponentFor),
        unitScale: units.map((unit) => UNITS[exponentFor(unit)] / unit),
      };
      const flags = { ...gathering.flags, ...form, MASKED: mask };
      const drawn = drawBatch(device, tasks, { shader, flags, uniforms, outputs });
      allOver = Promise.allSettled([results, drawn]);
      await reduceSent();
      [tasks, sent, results] = [sent, tasks, drawn];
    }
    await reduceSent();
  } finally {
    windows?.destroy();
    // Work that stops early leaves nothing on the device.
    await allOver;
  }
}

export async function gather(
  device: Device,
  selections: Selection[],
  gathering: Gathering,
  job: Job,
): Promise<void> {
  const place = async ({ chunk }: Selection) =>
    run(placeWindows(gathering.layout, await tileIndexOf(chunk, job)), job);

  for (let rows of selections) {
    if (rows.rows === 0) continue;
    let placed = await place(rows);
    const scratch = new Scope();
    try {
      if (isTooCoarse(placed)) {
        rows = await run(closeUp(rows, placed, scratch), job);
        if (rows.rows === 0) continue;
        placed = await place(rows);
      }
      await gatherPages(device, rows, gathering, { placed, job });
    } finally {
      scratch.close();
    }
  }
}
