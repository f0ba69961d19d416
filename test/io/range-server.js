import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { DuckDBInstance } from "@duckdb/node-api";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const ROWS = 10_000;

/** A Parquet file in five row groups: `i` counts from `from`, beside eight columns of noise. */
export async function wideParquet(folder, from = 0) {
  const path = join(folder, "wide.parquet");
  const noise = Array.from({ length: 8 }, (_, k) => `sin(i + ${k}) AS n${k}`);
  const query = `SELECT i::DOUBLE AS i, ${noise} FROM range(${from}, ${from + ROWS}) AS t(i)`;
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  await connection.run(`COPY (${query}) TO '${path}' (ROW_GROUP_SIZE 2048, CODEC uncompressed)`);
  connection.closeSync();
  instance.closeSync();
  return readFileSync(path);
}

/**
 * Serves a file to any origin, and counts what it sends. `server.answer(count)` says how to answer
 * the request of that number: `{ file, headers, ignoresRanges, isEncoded, status, hangs }`.
 */
export async function rangeServer() {
  const state = { answer: undefined, sent: 0, requests: [] };
  const server = createServer((request, response) => {
    const count = state.requests.push({ range: request.headers.range, response }) - 1;
    const { file, headers, ignoresRanges, isEncoded, status, hangs } = state.answer(count);
    if (hangs) return;
    const whole = isEncoded ? gzipSync(file) : file;
    const range = !ignoresRanges && request.headers.range?.match(/\d+/g).map(Number);
    const body = range ? whole.subarray(range[0], range[1] + 1) : whole;
    const place = range && `bytes ${range[0]}-${range[0] + body.length - 1}/${whole.length}`;
    response.writeHead(status ?? (range ? 206 : 200), {
      "access-control-allow-origin": "*",
      "content-length": body.length,
      ...(range && { "content-range": place }),
      ...(isEncoded && { "content-encoding": "gzip" }),
      ...headers,
    });
    if (request.method === "GET") state.sent += body.length;
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return Object.assign(state, {
    url: `http://127.0.0.1:${server.address().port}/table`,
    serve: (answer) => Object.assign(state, { answer, sent: 0, requests: [] }),
    close: () => server.close().closeAllConnections(),
  });
}
