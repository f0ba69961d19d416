/** Which rows of each piece a frame is about. */
import type { Steps } from "../core/steps.js";
import type { Portion } from "../cpu/scan.js";
import type { Selection } from "../grid/backend.js";
import type { Piece } from "./batch.js";

const wholePieces = new WeakMap<Piece, Selection>();

function wholeOf(piece: Piece): Selection {
  const { chunk } = piece;
  if (!wholePieces.has(piece)) wholePieces.set(piece, { chunk, rows: chunk.length });
  return wholePieces.get(piece)!;
}

/** Selects every row, where a `Filter` selects some. A piece keeps giving the same selection. */
export class Selector {
  /** Equal for selectors that keep the same rows. */
  constructor(readonly key = "") {}

  /** Whether `select` would be immediate. */
  readonly knows: (piece: Piece) => boolean = () => true;

  *select(piece: Piece): Steps<Selection> {
    yield;
    return wholeOf(piece);
  }

  /** As `select`, but it tests only the few rows of a sample. */
  protected selectAmongSampled(sample: Piece): Steps<Selection> {
    return this.select(sample);
  }

  *selectSample(sample: Piece, scale: number): Steps<Portion> {
    return Object.assign(yield* this.selectAmongSampled(sample), { scale });
  }

  *selectAll(pieces: Piece[]): Steps<Selection[]> {
    const selections: Selection[] = [];
    for (const piece of pieces) selections.push(yield* this.select(piece));
    return selections;
  }
}
