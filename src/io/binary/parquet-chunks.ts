/**
 * A Parquet file is cut into row groups, a row group into a *chunk* for each column, and a chunk into
 * pages. This fetches chunks, and has hyparquet decode them a page at a time.
 */
import type {
  ColumnChunk,
  ColumnMetaData,
  Compressors,
  DecodedArray,
  FileMetaData,
} from "hyparquet";
import { snappyUncompress } from "hyparquet";
import { gunzip } from "hyparquet-compressors/src/gzip.js";
import { decompressLz4, decompressLz4Raw } from "hyparquet-compressors/src/lz4.js";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert } from "hyparquet/src/convert.js";
import { checkBlockSize } from "../limits.js";
import type { Seekable } from "../reading.js";
import { decompressZstd } from "./zstd.js";

type Decompress = (input: Uint8Array, size: number) => Uint8Array;
export type ChunkDecoder = Parameters<typeof readPage>[2];

function decompressSnappy(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  snappyUncompress(input, output);
  return output;
}

/**
 * Under the name LZ4, Hadoop writes blocks that each follow their two sizes, and fastparquet one bare
 * block. hyparquet's own test for the first is fooled by sizes that look negative.
 */
function decompressEitherLz4(input: Uint8Array, size: number): Uint8Array {
  const view = new DataView(input.buffer, input.byteOffset, input.byteLength);
  let [at, stated] = [0, 0];
  for (; at + 8 <= input.length; at += 8 + view.getUint32(at + 4)) stated += view.getUint32(at);
  const isHadoop = at === input.length && stated === size;
  return isHadoop ? decompressLz4(input, size) : decompressLz4Raw(input, size);
}

/** Has a codec check the size that a page claims, before it takes the memory. */
function checked(decompress: Decompress): Decompress {
  return (input, size) => {
    checkBlockSize(size);
    return decompress(input, size);
  };
}

export async function codecsFor({ row_groups: groups }: FileMetaData): Promise<Compressors> {
  const codecs: Compressors = {
    SNAPPY: checked(decompressSnappy),
    GZIP: checked((input, size) => gunzip(input, new Uint8Array(size))),
    ZSTD: checked(decompressZstd),
    LZ4: checked(decompressEitherLz4),
    LZ4_RAW: checked(decompressLz4Raw),
  };
  // Brotli is rare, and its dictionary outweighs the rest of the reader.
  const columns = groups.flatMap((group) => group.columns);
  if (columns.some((column) => column.meta_data?.codec === "BROTLI")) {
    const { decompressBrotli } = await import("hyparquet-compressors/src/brotli.js");
    codecs.BROTLI = checked(decompressBrotli);
  }
  return codecs;
}

export interface Chunk {
  start: number;
  end: number;
  rows: number;
  codec: ColumnMetaData["codec"];
}

export function locate(stored: ColumnChunk | undefined, rows: number, file: Seekable): Chunk {
  const meta = stored?.meta_data;
  if (!meta || stored.file_path) throw new Error("a column is absent, or lies in another file");
  const start = Number(meta.dictionary_page_offset || meta.data_page_offset);
  const end = Math.min(start + Number(meta.total_compressed_size), file.byteLength);
  if (!(start >= 0 && start <= end)) throw new Error("a column lies outside the file");
  return { start, end, rows, codec: meta.codec };
}

/** Chunks this near each other are fetched as one run, since a request costs more than the gap. */
const WIDEST_GAP = 2 ** 11;
const LONGEST_RUN = 2 ** 22;
/** A browser keeps about this many requests open to one server. */
const MOST_RUNS_AHEAD = 6;
const MOST_BYTES_AHEAD = 2 ** 25;

interface Run<Wanted> {
  start: number;
  end: number;
  chunks: Wanted[];
}

function runsOf<Wanted extends Chunk>(chunks: Wanted[]): Run<Wanted>[] {
  const runs: Run<Wanted>[] = [];
  for (const chunk of chunks) {
    const run = runs.at(-1);
    const follows = run && chunk.start >= run.end && chunk.start - run.end <= WIDEST_GAP;
    if (follows && chunk.end - run.start <= LONGEST_RUN) {
      run.end = chunk.end;
      run.chunks.push(chunk);
    } else {
      runs.push({ start: chunk.start, end: chunk.end, chunks: [chunk] });
    }
  }
  return runs;
}

/** Gives each chunk in turn with its bytes, while the next ones are on their way. */
export async function* fetchChunks<Wanted extends Chunk>(
  file: Seekable,
  chunks: Wanted[],
): AsyncIterable<[Wanted, DataView]> {
  const runs = runsOf(chunks);
  const pending: Promise<ArrayBuffer>[] = [];
  let next = 0;
  let bytesAhead = 0;
  for (const run of runs) {
    while (next < runs.length && pending.length < MOST_RUNS_AHEAD) {
      const { start, end } = runs[next];
      if (pending.length > 0 && bytesAhead + end - start > MOST_BYTES_AHEAD) break;
      const fetched = file.slice(start, end);
      // A failure is met in its turn, unless an earlier one has ended the reading.
      fetched.catch(() => undefined);
      pending.push(fetched);
      bytesAhead += end - start;
      next++;
    }
    const buffer = await pending.shift()!;
    bytesAhead -= run.end - run.start;
    for (const chunk of run.chunks) {
      yield [chunk, new DataView(buffer, chunk.start - run.start, chunk.end - chunk.start)];
    }
  }
}

export interface Page {
  values: DecodedArray;
  isDictionary: boolean;
}

/** hyparquet's own loop holds all the pages of a chunk at once, and believes their counts. */
export function* pagesOf(view: DataView, rows: number, decoder: ChunkDecoder): Iterable<Page> {
  const reader = { view, offset: 0 };
  let dictionary: DecodedArray | undefined;
  for (let left = rows; left > 0 && reader.offset < view.byteLength - 1;) {
    const header = parquetHeader(reader);
    const isDictionary = header.type === "DICTIONARY_PAGE";
    const { dictionary_page_header: entries, data_page_header, data_page_header_v2 } = header;
    const count = (entries ?? data_page_header ?? data_page_header_v2)?.num_values ?? 0;
    // An entry of a dictionary takes a bit at the least.
    const most = isDictionary ? 8 * header.uncompressed_page_size : left;
    if (count > most || header.compressed_page_size < 0)
      throw new Error("a page's sizes are wrong");
    const { data = [] } = readPage(reader, header, decoder, dictionary, 0);
    if (isDictionary) dictionary = convert(data, decoder);
    else left -= data.length;
    yield { values: isDictionary ? dictionary! : data, isDictionary };
  }
}
