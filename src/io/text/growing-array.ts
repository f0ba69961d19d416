/** The storage of a column while its file is read: in memory, or on disk if the file is too large. */

type Block = Float64Array | Int32Array;

/** Holds blocks outside memory. A block is known by the place at which it was first written. */
export interface BlockStore {
  /** Without `place`, the block gets a new one. */
  write(block: Block, place?: number): number;
  read(into: Block, place: number): void;
}

interface StoredBlock {
  place: number;
  length: number;
}

const FIRST_LENGTH = 16;
const BLOCK_LENGTH = 2 ** 16;

/**
 * A list of numbers that grows a block at a time, so that it never holds much unused memory. With a
 * `store`, only the last block is in memory. Lists of one length are cut into blocks alike.
 */
export class GrowingArray<Values extends Block> {
  private full: (Values | StoredBlock)[] = [];
  private inFull = 0;
  private last: Values;
  private inLast = 0;

  constructor(
    private readonly Type: new (length: number) => Values,
    private readonly store?: BlockStore,
  ) {
    this.last = new Type(FIRST_LENGTH);
  }

  get length(): number {
    return this.inFull + this.inLast;
  }

  push(value: number): void {
    if (this.inLast === this.last.length) this.grow();
    this.last[this.inLast++] = value;
  }

  /** The numbers from index `start` on, a block at a time. To change them, use `edit`. */
  *blocks(start = 0): Generator<Values> {
    let offset = 0;
    for (const block of [...this.full, this.last.subarray(0, this.inLast) as Values]) {
      const skipped = Math.max(0, start - offset);
      offset += block.length;
      if (offset >= start) yield this.load(block).subarray(skipped) as Values;
    }
  }

  *[Symbol.iterator](): Generator<number, undefined> {
    for (const block of this.blocks()) yield* block;
  }

  /** The first number that passes a test. */
  find(test: (value: number) => boolean): number | undefined {
    for (const block of this.blocks()) {
      const index = block.findIndex(test);
      if (index >= 0) return block[index];
    }
    return undefined;
  }

  /** Lets `change` write to each block in turn. `offset` is the index of the block's first number. */
  edit(change: (block: Values, offset: number) => void): void {
    let offset = 0;
    for (const block of this.full) {
      const values = this.load(block);
      change(values, offset);
      if ("place" in block) this.store!.write(values, block.place);
      offset += block.length;
    }
    change(this.last.subarray(0, this.inLast) as Values, offset);
  }

  /** Gives all the numbers as one array, and empties the list. */
  drain(): Values {
    const joined = new this.Type(this.length);
    let offset = 0;
    for (const block of this.blocks()) {
      joined.set(block, offset);
      offset += block.length;
    }
    this.clear();
    return joined;
  }

  clear(): void {
    this.full = [];
    this.last = new this.Type(FIRST_LENGTH);
    this.inFull = this.inLast = 0;
  }

  private load(block: Values | StoredBlock): Values {
    if (!("place" in block)) return block;
    const values = new this.Type(block.length);
    this.store!.read(values, block.place);
    return values;
  }

  private grow(): void {
    const { last, store } = this;
    this.full.push(store ? { place: store.write(last), length: last.length } : last);
    this.inFull += this.inLast;
    this.last = new this.Type(Math.min(this.inFull, BLOCK_LENGTH));
    this.inLast = 0;
  }
}
