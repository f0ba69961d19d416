/** Opens a word of the command line for the readers, and refuses one that is also the output. */
import { createReadStream, fstatSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Readable } from "node:stream";
import { firstBytes, isAddress, STANDARD_INPUT, statIfAny } from "./files.js";
import { refuseSameBytes, refuseSameFile } from "./output.js";

/** How much of a pipe is compared with the output file. */
const COMPARED_BYTES = 2 ** 16;

/** Gives all the bytes of a pipe, once its first ones have been compared with the output. */
async function checkedPipe(pipe: Readable, output: string): Promise<ReadableStream<Uint8Array>> {
  const [probe, whole] = Readable.toWeb(pipe).tee();
  const blocks = probe.values({ preventCancel: true });
  // A failure of the pipe also reaches `whole`, and the reader reports it.
  const head = await firstBytes(blocks, COMPARED_BYTES).catch(() => Buffer.alloc(0));
  probe.cancel().catch(() => undefined);
  await refuseSameBytes(output, head).catch((error: unknown) => {
    // An open pipe would keep the process alive.
    whole.cancel().catch(() => undefined);
    throw error;
  });
  return whole as ReadableStream<Uint8Array>;
}

/** What `readTable` takes for a word of the command line. */
export async function sourceOf(file: string, output: string) {
  if (isAddress(file)) return file;
  if (file === STANDARD_INPUT) {
    const stats = fstatSync(process.stdin.fd, { bigint: true });
    await refuseSameFile(output, [stats]);
    if (!stats.isFile()) return checkedPipe(process.stdin, output);
    return Readable.toWeb(process.stdin) as ReadableStream<Uint8Array>;
  }
  // An absolute path cannot be taken for an address, as "data:1.csv" could.
  const path = /^\w+:/.test(file) ? resolve(file) : file;
  const stats = await statIfAny(path);
  await refuseSameFile(output, [stats]);
  return stats?.isFIFO() ? checkedPipe(createReadStream(path), output) : path;
}

/** How the line of progress names the reading of a file. */
export function readingStep(file: string): string {
  return file === STANDARD_INPUT ? "Reading" : `Reading ${basename(file)}`;
}
