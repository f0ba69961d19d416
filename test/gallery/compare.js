import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pixelmatch from "pixelmatch";
import { PNG } from "pngjs";
import { expect } from "vitest";
import { ROOT } from "../../scripts/project.js";

const OUTPUT = join(ROOT, "test/output/gallery");

/** The means of blocks of pixels, which do not depend on how a painter smooths its edges. */
export function coarsened(png, block) {
  const fine = PNG.sync.read(png);
  const [width, height] = [fine.width, fine.height].map((side) => Math.floor(side / block));
  const sums = new Float64Array(4 * width * height);
  for (let y = 0; y < height * block; y++) {
    for (let x = 0; x < width * block; x++) {
      const place = Math.floor(y / block) * width + Math.floor(x / block);
      for (let i = 0; i < 4; i++) sums[4 * place + i] += fine.data[4 * (y * fine.width + x) + i];
    }
  }
  return { width, height, data: Buffer.from(sums.map((sum) => Math.round(sum / block ** 2))) };
}

export function differenceOf(actual, expected, threshold) {
  const { width, height } = expected;
  expect([actual.width, actual.height]).toEqual([width, height]);
  const diff = new PNG({ width, height });
  const options = { threshold, includeAA: true };
  return {
    diff,
    pixels: pixelmatch(actual.data, expected.data, diff.data, width, height, options),
  };
}

/** A failure leaves both pictures and their difference in test/output. */
export function expectAlike(actual, expected, { name, threshold, mostPixels, cure = "" }) {
  const { diff, pixels } = differenceOf(actual, expected, threshold);
  if (pixels > mostPixels) {
    mkdirSync(OUTPUT, { recursive: true });
    for (const [kind, image] of Object.entries({ actual, expected, diff })) {
      writeFileSync(join(OUTPUT, `${name}.${kind}.png`), PNG.sync.write(image));
    }
  }
  const message = `Pixels that differ, as test/output/gallery/${name}.diff.png shows. ${cure}`;
  expect(pixels, message).toBeLessThanOrEqual(mostPixels);
}
