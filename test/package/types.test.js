import { rm } from "node:fs/promises";
import { afterAll, expect, test } from "vitest";
import { publicTypes, writeDeclarations } from "./public-types.js";
import { breaksSinceRelease } from "./released-types.js";

const declarations = await writeDeclarations();
afterAll(() => rm(declarations.folder, { recursive: true, force: true }));

test("the public types are as recorded (`npm run types:update` records a wanted change)", async () => {
  await expect(publicTypes(declarations)).toMatchFileSnapshot("./public-types.txt");
});

test("no released name is gone, no option is narrower, and no result is wider", async () => {
  const { breaks, comparisons } = await breaksSinceRelease(declarations);
  expect(breaks).toEqual([]);
  expect(comparisons).toBeGreaterThan(90);
});
