import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";
import { rangeServer, ROWS as WIDE_ROWS, wideParquet } from "./range-server.js";
import { scratchFolder } from "./read.js";
import { workbook } from "./workbook.js";

const ROWS = 200_000;
const EXPECTED = { rows: ROWS, last: [ROWS - 0.5, `é${ROWS - 1}`, 1706659200000], isTime: true };
const folder = scratchFolder();
let browser;
beforeAll(async () => (browser = await openBrowser()));
afterAll(() => browser?.close());

/** Runs in the page. Notes what workers send, and brings about `fault`. */
async function readInPage({ kind, fault, rows }) {
  const seen = new Set();
  let alive = 0;
  const controller = new AbortController();
  globalThis.Worker = class extends Worker {
    constructor(url, options) {
      if (fault === "throws") throw new DOMException("Refused", "SecurityError");
      super(fault === "absent" ? "/no-such-worker.js" : url, options);
      alive++;
      this.addEventListener("message", ({ data }) => {
        seen.add(data.type);
        if (data.type !== "progress") return;
        if (fault === "aborted") controller.abort();
        if (fault === "dies" || fault === "vanishes") super.terminate();
        if (fault === "dies") this.dispatchEvent(new ErrorEvent("error"));
      });
    }
    terminate() {
      alive--;
      super.terminate();
    }
  };
  const lines = Array.from({ length: rows }, (_, i) => `${i}.5,é${i},2024-01-31\n`);
  const blob = new Blob(["x,__proto__,day\n", lines.join(""), fault === "cut" ? '1,"' : ""]);
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const source = { blob, bytes, stream: blob.stream(), url: URL.createObjectURL(blob) }[kind];
  const { readTable } = await load("trellis-gl/io");
  const { isMarkedAsTime } = await load("/src/data/column.ts");
  const outcome = await readTable(source, { signal: controller.signal }).then(
    (table) => ({
      rows: table.x.length,
      last: Object.values(table).map((values) => values.at(-1)),
      isTime: isMarkedAsTime(table.day),
    }),
    ({ name, code }) => ({ name, code }),
  );
  return { outcome, byWorker: seen.has("done"), alive, isIntact: bytes.length === blob.size };
}

async function inPage(script, argument, pageOptions) {
  const page = await browser.newPage(pageOptions);
  const result = await page.evaluate(script, argument);
  expect(page.problems).toEqual([]);
  await page.close();
  return result;
}

const attempt = (kind, fault, options) => inPage(readInPage, { kind, fault, rows: ROWS }, options);
const ended = (outcome, byWorker) => ({ outcome, byWorker, alive: 0, isIntact: true });

test.each(["blob", "bytes", "stream", "url"])("a worker reads a %s", async (kind) => {
  expect(await attempt(kind)).toEqual(ended(EXPECTED, true));
});

test.each([
  ["throws", "stream"],
  ["absent", "stream"],
  ["dies", "stream"],
  ["dies", "blob"],
  ["vanishes", "url"],
])("the page takes over when the worker %s (%s)", async (fault, kind) => {
  expect(await attempt(kind, fault)).toEqual(ended(EXPECTED, false));
});

test.each([
  ["cut", "bad-file"],
  ["aborted", "aborted"],
])("a read that is %s ends its worker", async (fault, code) => {
  expect(await attempt("blob", fault)).toEqual(ended({ name: "PlotError", code }, false));
});

const STRICT = { headers: { "content-security-policy": "script-src 'self'; worker-src 'none'" } };

test("a policy may forbid workers", async () => {
  expect(await attempt("bytes", undefined, STRICT)).toEqual(ended(EXPECTED, false));
});

test.each([
  ["flights-3m.parquet", 3_000_000, {}],
  ["flights-3m.parquet", 3_000_000, STRICT],
  ["flights-200k.arrow", 200_000, STRICT],
  ["flights-2k.json", 2000, {}],
])("%s loads from a relative address", async (file, rows, options) => {
  async function countRows(address) {
    const { readTable } = await load("trellis-gl/io");
    return (await readTable(address, { columns: ["delay"] })).delay.length;
  }
  expect(await inPage(countRows, `node_modules/vega-datasets/data/${file}`, options)).toBe(rows);
});

test("a worker places clock times in the zone, and says which columns are dates", async () => {
  const found = await inPage(async () => {
    const { columnInfo, readTable } = await load("trellis-gl/io");
    const file = new Blob(["at,day\n2024-07-15 08:00,2024-07-15\n"]);
    const { at, day } = await readTable(file, { timeZone: "America/Denver" });
    return [at[0], day[0], columnInfo(at).dateOnly, columnInfo(day).dateOnly];
  });
  expect(found).toEqual([Date.UTC(2024, 6, 15, 14), Date.UTC(2024, 6, 15), false, true]);
});

/** Runs in the page. Gives the last value of the column `i`, and whether a worker read it. */
async function lastInPage({ source, options }) {
  let byWorker = false;
  globalThis.PageWorker ??= Worker;
  globalThis.Worker = class extends globalThis.PageWorker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", ({ data }) => (byWorker ||= data.type === "done"));
    }
  };
  const { readTable } = await load("trellis-gl/io");
  const { i } = await readTable(Array.isArray(source) ? Uint8Array.from(source) : source, options);
  return { last: i.at(-1), byWorker };
}

test("a worker reads a workbook, several gzip members, and ranges from another origin", async () => {
  const page = await browser.newPage();
  const lastOf = (source, options) => page.evaluate(lastInPage, { source, options });
  const sheets = workbook({ A: [["i"], [1]], B: [["i"], [2]] });
  expect(await lastOf([...sheets], { sheet: "B" })).toEqual({ last: 2, byWorker: true });
  expect(await lastOf([...gzipSync("i\n1\n"), ...gzipSync("3\n")])).toEqual({
    last: 3,
    byWorker: true,
  });

  const [file, newer] = [await wideParquet(folder), await wideParquet(folder, 1)];
  const server = await rangeServer();
  const columns = ["i"];
  try {
    // The server shows neither its ETag nor its Content-Range to the page.
    server.serve(() => ({ file, headers: { etag: '"1"' } }));
    expect(await lastOf(server.url, { columns })).toEqual({ last: WIDE_ROWS - 1, byWorker: true });
    expect(server.sent).toBeLessThan(file.length / 9 + 45_000);
    server.serve((n) => (n < 5 ? { file } : { file: newer, headers: { "last-modified": "now" } }));
    expect(await lastOf(server.url, { columns })).toEqual({ last: WIDE_ROWS, byWorker: true });
  } finally {
    server.close();
  }
  expect(page.problems).toEqual([]);
  await page.close();
});
