/** A larger array is not worth its memory once it is idle. */
const MOST_BYTES = 5 * 2 ** 20;

/**
 * Keeps one working array between frames, since the first touch of new memory takes as long as the
 * work that is done on it. Work that interleaves, or is cancelled, just gets a new one.
 */
export class Spare {
  private kept?: ArrayBuffer;

  /** At least this many bytes, which may hold anything. */
  take(bytes: number): ArrayBuffer {
    const { kept } = this;
    this.kept = undefined;
    if (kept && kept.byteLength >= bytes) return kept;
    // With a little more, the next frame's will fit too.
    return new ArrayBuffer(Math.max(bytes, Math.min(MOST_BYTES, Math.ceil(1.25 * bytes))));
  }

  giveBack(buffer: ArrayBuffer): void {
    if (buffer.byteLength <= MOST_BYTES) this.kept = buffer;
  }
}
