import { mkdtempSync, rmSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { layersOf, parseArguments } from "../../src/cli/arguments.js";
import { withFiles } from "../../src/cli/layer-files.js";
import { quartersPNG } from "../panels/pictures.js";

const folder = mkdtempSync(join(tmpdir(), "trellis-layers-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function saved(name, content) {
  await writeFile(join(folder, name), content);
  return join(folder, name);
}

async function layersFor(flags, output = join(folder, "out.png")) {
  const { command, panel } = parseArguments(flags);
  return withFiles(layersOf(command.panel, panel), output, "png");
}

const [a, b] = [1, 2].map((at) => ({ type: "Point", coordinates: [at, at] }));

test("each --shapes goes to its own layer, in their order", async () => {
  const first = await saved("a.json", JSON.stringify(a));
  const second = await saved("b.json.gz", gzipSync(JSON.stringify(b)));
  expect(
    await layersFor(["--panel", "geo,scatter,geo", "--shapes", first, "--shapes", second]),
  ).toEqual([{ type: "geo", shapes: a }, { type: "scatter" }, { type: "geo", shapes: b }]);
  await expect(
    layersFor(["--panel", "geo", "--shapes", first, "--shapes", second]),
  ).rejects.toThrow(/its own --panel geo/);
});

test("a layer's file is never the output, and its faults are named", async () => {
  const picture = await saved("map.png", quartersPNG());
  const flags = ["--panel", "image", "--src", picture];
  expect(Buffer.from((await layersFor(flags))[0].src)).toEqual(await readFile(picture));
  await expect(layersFor(flags, picture)).rejects.toThrow(/would replace the input/);
  await expect(layersFor(["--panel", "geo", "--shapes", picture])).rejects.toThrow(/is not JSON/);
  await expect(layersFor(["--panel", "geo", "--shapes", join(folder, "none")])).rejects.toThrow(
    /no such file/,
  );
});
