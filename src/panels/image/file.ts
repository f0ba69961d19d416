/** Loads a picture's file, and reads its type and size from its first bytes. It loads on demand. */
import { messageOf, PlotError } from "../../core/errors.js";
import type { Job } from "../../core/job.js";
import { checkLimit } from "../../core/limits.js";
import { Scope } from "../../core/scope.js";
import { joinBytes } from "../../io/byte-stream.js";
import { openSource, type TableSource } from "../../io/source.js";
import type { Backdrop } from "../marks.js";

export { facetsOf } from "./facets.js";

const MOST = { bytes: 2 ** 26, side: 16_384, pixels: 2 ** 26 };
const TOO_LARGE = "Scale the picture down.";

type Header = Pick<Backdrop, "mediaType" | "width" | "height">;

async function bytesOf(src: TableSource, job: Job): Promise<Uint8Array<ArrayBuffer>> {
  const scope = new Scope();
  const stop = () => scope.close();
  job.signal.addEventListener("abort", stop);
  try {
    const { blocks } = await openSource(src, scope);
    const held: Uint8Array[] = [];
    let length = 0;
    for await (const block of blocks) {
      checkLimit((length += block.length), MOST.bytes, "bytes", TOO_LARGE);
      held.push(block);
    }
    return joinBytes(held);
  } catch (error) {
    job.throwIfCancelled();
    if (!(error instanceof PlotError)) throw error;
    throw new PlotError(error.code, `The image failed to load. ${error.message}`, { cause: error });
  } finally {
    job.signal.removeEventListener("abort", stop);
    stop();
  }
}

function textAt({ buffer, byteOffset }: DataView, start: number, length: number): string {
  return String.fromCharCode(...new Uint8Array(buffer, byteOffset + start, length));
}

/** Walks the chunks to the last, so that a file that was cut short throws a `RangeError`. */
function pngSize(file: DataView): number[] {
  let at = 8;
  while (textAt(file, at + 4, 4) !== "IEND") at += 12 + file.getUint32(at);
  return [file.getUint32(16), file.getUint32(20)];
}

/** The size stands in the segment that starts the frame. Three markers of that range start none. */
function jpegSize(file: DataView): number[] {
  for (let at = 2; ;) {
    const marker = file.getUint8(at + 1);
    const isFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (isFrame) return [file.getUint16(at + 7), file.getUint16(at + 5)];
    at += marker === 0xff ? 1 : 2 + file.getUint16(at + 2);
  }
}

function gifSize(file: DataView): number[] {
  return [file.getUint16(6, true), file.getUint16(8, true)];
}

/** The lossy, the lossless and the extended forms each give the size in their own way. */
function webpSize(file: DataView): number[] {
  const form = textAt(file, 12, 4);
  if (form === "VP8 ") return [26, 28].map((at) => file.getUint16(at, true) & 0x3fff);
  if (form === "VP8L")
    return [0, 14].map((bit) => ((file.getUint32(21, true) >> bit) & 0x3fff) + 1);
  return [23, 26].map((at) => (file.getUint32(at, true) >>> 8) + 1);
}

const FORMATS = [
  { mediaType: "image/png", start: /^\x89PNG/, sizeOf: pngSize },
  { mediaType: "image/jpeg", start: /^\xff\xd8\xff/, sizeOf: jpegSize },
  { mediaType: "image/gif", start: /^GIF8/, sizeOf: gifSize },
  { mediaType: "image/webp", start: /^RIFF.{4}WEBP/s, sizeOf: webpSize },
];

function damaged(cause?: unknown): PlotError {
  const detail = cause && !(cause instanceof RangeError) ? ` (${messageOf(cause)})` : "";
  const message = `The image is damaged or cut short${detail}. Save or download it again.`;
  return new PlotError("bad-file", message, { cause });
}

/** The bytes decide the type, whatever a server says, since that type is written into SVG. */
function headerOf(bytes: Uint8Array): Header {
  const file = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = textAt(file, 0, Math.min(12, bytes.length));
  const format = FORMATS.find(({ start }) => start.test(head));
  if (!format) {
    const cure = "Check what src points to, or convert the picture to PNG.";
    throw new PlotError("bad-file", `The image is no PNG, JPEG, GIF or WebP. ${cure}`);
  }
  try {
    const [width, height] = format.sizeOf(file);
    if (width * height > 0) return { mediaType: format.mediaType, width, height };
  } catch (error) {
    throw damaged(error);
  }
  throw damaged();
}

/** The picture is fetched as bytes, and never as an element, so it cannot taint the canvas. */
export async function loadPicture(src: TableSource, job: Job): Promise<Omit<Backdrop, "facets">> {
  const bytes = await bytesOf(src, job);
  const header = headerOf(bytes);
  const { width, height, mediaType: type } = header;
  checkLimit(Math.max(width, height), MOST.side, "pixels on a side of the image", TOO_LARGE);
  checkLimit(width * height, MOST.pixels, "pixels in the image", TOO_LARGE);
  if (typeof createImageBitmap !== "function") return { bytes, ...header };

  const bitmap = await createImageBitmap(new Blob([bytes], { type })).catch((error: unknown) => {
    throw damaged(error);
  });
  // A photograph that says it is to be turned has other sides than its header gives.
  return { bytes, ...header, bitmap, width: bitmap.width, height: bitmap.height };
}
