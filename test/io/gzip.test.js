import { gzipSync } from "node:zlib";
import { readTable } from "trellis-gl/io";
import { expect, test } from "vitest";
import { failure, lines, plain, read, streamOf } from "./read.js";

const MEMBERS = ["a,b\n1,", "2\n", "", "3,4\n"].map((text) => gzipSync(text));
const SEVERAL = Buffer.concat(MEMBERS);

test.each([1, 7, 9999])("several members are read, in blocks of %d bytes", async (length) => {
  for (const padding of ["", "\0".repeat(512), "\n"]) {
    const file = streamOf(Buffer.concat([SEVERAL, Buffer.from(padding)]), length);
    expect(plain(await readTable(file))).toEqual({ a: [1, 3], b: [2, 4] });
  }
});

test("members may be longer than a block", async () => {
  const member = gzipSync(lines(40_000, (i) => `${i},${Math.sin(i)}`));
  const { a } = await readTable(Buffer.concat([gzipSync("a,b\n"), member, member]));
  expect([a.length, a.at(-1)]).toEqual([80_000, 39_999]);
});

test("a file that is cut anywhere within a member is refused", async () => {
  const lastStart = SEVERAL.length - MEMBERS[3].length;
  for (let end = lastStart + 1; end < SEVERAL.length; end++) {
    expect((await failure(read(SEVERAL.subarray(0, end)))).message).toMatch(/gzip .* cut off/);
  }
});

test.each([0, 1])("a changed digit in member %d is noticed", async (index) => {
  const members = ["a,b\n1,2\n", "3,4\n"].map((text) => gzipSync(text, { level: 0 }));
  members[index][members[index].length - 10]++;
  expect((await failure(read(Buffer.concat(members)))).message).toMatch(/checksum/);
});
