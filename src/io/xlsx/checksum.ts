/** hucre does not check a sheet that it streams, and a damaged one often still parses. */
import { Unzip, UnzipInflate } from "fflate";
import type { Job } from "../../core/job.js";
import { addToCrc } from "../crc32.js";

/** Deflate expands at most 1,032 times, so one block gives at most 33 MiB. */
const BLOCK_BYTES = 2 ** 15;
/** An entry in the list of parts that ends a ZIP archive: its signature, and its fields' places. */
const ENTRY = { signature: 0x02014b50, crc: 16, nameLength: 28, name: 46 };

function statedCrc(archive: Uint8Array, path: string): number | undefined {
  const view = new DataView(archive.buffer, archive.byteOffset, archive.byteLength);
  for (let at = archive.length - ENTRY.name; at >= 0; at--) {
    if (view.getUint32(at, true) !== ENTRY.signature) continue;
    const start = at + ENTRY.name;
    const name = archive.subarray(start, start + view.getUint16(at + ENTRY.nameLength, true));
    if (new TextDecoder().decode(name) === path) return view.getInt32(at + ENTRY.crc, true);
  }
  return undefined;
}

/** Unpacks a part for `onData` to look at, and throws unless it has its stated size and checksum. */
export async function checkPart(
  archive: Uint8Array,
  { path, bytes }: { path: string; bytes: number },
  job: Job,
  onData: (data: Uint8Array) => void,
): Promise<void> {
  let crc = 0;
  let length = 0;
  let hasEnded = false;
  const unzip = new Unzip((part) => {
    if (part.name !== path) return;
    part.ondata = (error, data, isLast) => {
      if (error) throw error;
      crc = addToCrc(crc, data);
      length += data.length;
      onData(data);
      hasEnded = isLast || length > bytes;
    };
    part.start();
  });
  unzip.register(UnzipInflate);
  for (let start = 0; start < archive.length && !hasEnded; start += BLOCK_BYTES) {
    const end = start + BLOCK_BYTES;
    unzip.push(archive.subarray(start, end), end >= archive.length);
    await job.breathe();
  }
  if (length !== bytes || crc !== statedCrc(archive, path)) {
    throw new Error("a sheet's checksum is wrong");
  }
}
