import { once } from "node:events";
import { readTable } from "trellis-gl/io";
import { afterAll, expect, test, vi } from "vitest";
import { rangeServer, ROWS, wideParquet } from "./range-server.js";
import { failure, lines, scratchFolder } from "./read.js";

const folder = scratchFolder();
const file = await wideParquet(folder);
const newer = await wideParquet(folder, 1000);
const server = await rangeServer();
afterAll(() => server.close());

const counting = (from) => Float64Array.from({ length: ROWS }, (_, row) => from + row);
const readOne = (options) => readTable(server.url, { columns: ["i"], ...options });
const rangesAsked = () => server.requests.map(({ range }) => range !== undefined);

test("only the columns asked for travel, with progress to the end", async () => {
  server.serve(() => ({ file, headers: { etag: '"1"' } }));
  const shares = [];
  const onProgress = ({ loaded, total }) => shares.push(loaded / total);
  expect(await readOne({ onProgress })).toEqual({ i: counting(0) });
  // One column of nine, the head and the footer.
  expect(server.sent).toBeLessThan(file.length / 9 + 40_000);
  expect(new Set(shares).size).toBeGreaterThanOrEqual(5);
  expect([shares.toSorted((a, b) => a - b), shares.at(-1)]).toEqual([shares, 1]);
});

test("neighbouring columns share a request", async () => {
  server.serve(() => ({ file, headers: { etag: '"1"' } }));
  const { n1 } = await readTable(server.url, { columns: ["n1", "n2", "n3"] });
  expect(n1[9]).toBeCloseTo(Math.sin(10), 12);
  expect(server.requests).toHaveLength(2 + 5);
});

test("all columns, or a file named as CSV, come in one plain request", async () => {
  server.serve(() => ({ file }));
  await readTable(server.url);
  await readTable(`${server.url}.csv?v=1`, { columns: ["i"] });
  expect(rangesAsked()).toEqual([false, false]);
});

test("a server that ignores ranges is asked once", async () => {
  server.serve(() => ({ file, ignoresRanges: true }));
  expect(await readOne()).toEqual({ i: counting(0) });
  expect(server.sent).toBe(file.length);
});

const csv = Buffer.from(`i\n${lines(ROWS, String)}`);

test.each([
  ["encodes its ranges", () => ({ file, isEncoded: true }), 0],
  ["refuses ranges", (n) => ({ file, status: n === 0 ? 416 : undefined }), 0],
  ["stops giving ranges", (n) => ({ file, ignoresRanges: n > 2 }), 0],
  ["fails once", (n) => ({ file, status: n === 3 ? 503 : undefined }), 0],
  ["has CSV", () => ({ file: csv }), 0],
  ["gets a new ETag", (n) => ({ file: n > 3 ? newer : file, headers: { etag: n > 3 } }), 1000],
  ["gets a new file of one size, with no ETag", (n) => ({ file: n > 3 ? newer : file }), 1000],
])("the file is downloaded whole from a server that %s", async (_, answer, from) => {
  expect(newer.length).toBe(file.length);
  server.serve(answer);
  expect(await readOne()).toEqual({ i: counting(from) });
  expect(rangesAsked().filter((isRange) => !isRange)).toHaveLength(1);
});

test("a missing file or column is named as ever", async () => {
  server.serve(() => ({ file, status: 404 }));
  expect((await failure(readOne())).message).toMatch(/answered 404/);
  server.serve(() => ({ file }));
  expect((await failure(readOne({ columns: ["j"] }))).code).toBe("unknown-column");
  expect(server.sent).toBeLessThan(50_000);
});

test("aborting ends the requests that are open, and starts no download", async () => {
  server.serve((n) => ({ file, hangs: n > 1 }));
  const controller = new AbortController();
  const failed = failure(readOne({ signal: controller.signal }));
  await vi.waitUntil(() => server.requests.length === 2 + 5, { timeout: 30_000 });
  const closed = server.requests.slice(2).map(({ response }) => once(response, "close"));
  controller.abort();
  expect((await failed).code).toBe("aborted");
  await Promise.all(closed);
  expect(rangesAsked()).not.toContain(false);
});
