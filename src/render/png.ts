/** The chunks that a PNG file is made of. */
import { sum } from "../core/numbers.js";
import { numberWhere } from "../core/options.js";

export const DPI = numberWhere(
  "a number from 1 to 10,000, such as 300",
  (dpi) => dpi >= 1 && dpi <= 10_000,
);

const CRC_POLYNOMIAL = 0xedb88320;
const METRES_AN_INCH = 0.0254;
/** A chunk's length, its type and its checksum take four bytes each. */
const CHUNK_FRAME = 12;
/** The signature and the header chunk, which always come first. */
const HEAD_LENGTH = 33;
const IN_METRES = 1;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? CRC_POLYNOMIAL ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
}

export function chunkOf(type: string, data: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(data.length + CHUNK_FRAME);
  bytes.set([...bigEndian(data.length), ...new TextEncoder().encode(type)]);
  bytes.set(data, 8);
  let crc = -1;
  for (let i = 4; i < data.length + 8; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  bytes.set(bigEndian(~crc), data.length + 8);
  return bytes;
}

/** The file with a pHYs chunk that gives its resolution, in place of any that its encoder wrote. */
export function withResolution(png: Uint8Array, dpi: number): Uint8Array<ArrayBuffer> {
  const pixelsAMetre = bigEndian(Math.round(dpi / METRES_AN_INCH));
  const parts = [
    png.subarray(0, HEAD_LENGTH),
    chunkOf("pHYs", [...pixelsAMetre, ...pixelsAMetre, IN_METRES]),
  ];
  const view = new DataView(png.buffer, png.byteOffset);
  for (let start = HEAD_LENGTH; start < png.length;) {
    const chunk = png.subarray(start, start + view.getUint32(start) + CHUNK_FRAME);
    if (String.fromCharCode(...chunk.subarray(4, 8)) !== "pHYs") parts.push(chunk);
    start += chunk.length;
  }

  const file = new Uint8Array(sum(parts.map((part) => part.length)));
  let end = 0;
  for (const part of parts) {
    file.set(part, end);
    end += part.length;
  }
  return file;
}
