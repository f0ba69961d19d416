/** From bytes to columns: tells the format from the content, and loads the reader for it. */
import { messageOf, PlotError, toPlotError } from "../core/errors.js";
import { collect, inSmallBlocks, peek, seekableBytes } from "./byte-stream.js";
import { toByteText } from "./encoding.js";
import { binaryFormatOf, isGzip, SNIFF_BYTES, textFormatOf } from "./format.js";
import { gunzip } from "./gzip.js";
import type { ReadProgress } from "./options.js";
import {
  badFile,
  type ByteStream,
  type Input,
  type Parsed,
  type ParsedColumn,
  type Reading,
} from "./reading.js";

/** A server may gzip a file that is gzipped already. */
const MOST_GZIP_LAYERS = 2;
const REPORT_BYTES = 2 ** 19;

/** Tells progress in bytes of the source. It never goes back, and ends at the total. */
class ProgressMeter {
  private arrived = 0;
  private reported = 0;
  /** The share of the work that is done once all bytes have arrived. */
  arrivalShare = 0;

  constructor(
    private size: number | undefined,
    private readonly listener: (progress: ReadProgress) => void,
  ) {}

  async *count(blocks: ByteStream): ByteStream {
    for await (const block of blocks) {
      yield block;
      this.arrived += block.length;
      if (this.size !== undefined && this.arrived > this.size) this.size = undefined;
      const loaded = this.arrived * this.arrivalShare;
      if (loaded - this.reported >= REPORT_BYTES) this.report(loaded);
    }
    this.size = this.arrived;
  }

  decoded(share: number): void {
    const size = this.size ?? this.arrived;
    this.report(size * (this.arrivalShare + (1 - this.arrivalShare) * share));
  }

  private report(loaded: number): void {
    this.reported = Math.max(this.reported, Math.round(loaded));
    this.listener({ loaded: this.reported, total: this.size });
  }
}

async function* withPauses(blocks: ByteStream, { job }: Reading): ByteStream {
  for await (const block of inSmallBlocks(blocks)) {
    await job.breathe();
    yield block;
  }
}

async function readText(source: ByteStream, reading: Reading): Promise<ParsedColumn[]> {
  const text = await toByteText(source, reading.options.encoding);
  const { head, blocks } = await peek(text, SNIFF_BYTES);
  const isJson = textFormatOf(head) === "json" && reading.options.delimiter === undefined;
  if (isJson) return (await import("./json/read-json.js")).readJson(blocks, reading);
  return (await import("./csv/read-csv.js")).readCsv(blocks, reading);
}

async function readColumns(
  input: Input,
  reading: Reading,
  meter: ProgressMeter,
): Promise<ParsedColumn[]> {
  let { head, blocks } = await peek(meter.count(inSmallBlocks(input.blocks)), SNIFF_BYTES);
  const seekable = isGzip(head) ? undefined : input.seekable;
  for (let layer = 0; layer < MOST_GZIP_LAYERS && isGzip(head); layer++) {
    ({ head, blocks } = await peek(gunzip(blocks), SNIFF_BYTES));
  }
  blocks = withPauses(blocks, reading);

  const format = binaryFormatOf(head);
  if (format === undefined) {
    meter.arrivalShare = 1;
    return readText(blocks, reading);
  }
  // Binary formats are decoded only once they are all there.
  meter.arrivalShare = format === "parquet" && seekable ? 0 : 0.5;
  const binaryReading = { ...reading, onDecoded: (share: number) => meter.decoded(share) };
  if (format === "arrow") {
    const { readArrow } = await import("./binary/arrow.js");
    return readArrow(await collect(blocks), binaryReading).catch(blameFile("Arrow"));
  }
  if (format === "xlsx") {
    const { readWorkbook } = await import("./xlsx/read-workbook.js");
    return readWorkbook(await collect(blocks), binaryReading).catch(blameFile("Excel or ZIP"));
  }
  const { readParquet } = await import("./binary/parquet.js");
  const file = seekable ?? seekableBytes(await collect(blocks));
  return readParquet(file, binaryReading).catch(blameFile("Parquet"));
}

/** What a format's library throws is the file's fault, unless memory or a codec could not be had. */
function blameFile(format: string): (error: unknown) => never {
  return (error) => {
    const isOurs = /allocation|dynamically imported|module script/i.test(messageOf(error));
    if (error instanceof PlotError || isOurs) throw error;
    const problem = `The ${format} file is cut off, damaged or of a kind that cannot be read`;
    throw badFile(`${problem} (${messageOf(error)}). Fetch or export it again.`, error);
  };
}

export function toReadError(error: unknown): PlotError {
  if (error instanceof TypeError && /dynamically imported|module script/i.test(error.message)) {
    const message = `The reader for this format did not load (${error.message}). Reload the page.`;
    return new PlotError("download-failed", message, { cause: error });
  }
  if (error instanceof RangeError && /allocation|memory/i.test(error.message)) {
    const message = "There is not enough memory for the file. Read less with the option columns.";
    return new PlotError("limit-exceeded", message, { cause: error });
  }
  return toPlotError(error);
}

/** Parses on whichever thread calls it: the worker's, or else the page's. */
export async function parse(
  input: Input,
  reading: Reading,
  onProgress: (progress: ReadProgress) => void,
): Promise<Parsed> {
  const meter = new ProgressMeter(input.size, onProgress);
  const columns = await readColumns(input, reading, meter);
  meter.decoded(1);
  return { columns, warnings: reading.job.warnings };
}
