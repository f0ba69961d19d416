/**
 * Code that only some figures need, and that synchronous code calls. A step that is already
 * asynchronous awaits `load` first. Where the caller itself can wait, a plain `import()` does.
 */
export class OnDemand<Code> {
  #code?: Code;
  readonly #fetchCode: () => Promise<Code>;

  constructor(fetchCode: () => Promise<Code>) {
    this.#fetchCode = fetchCode;
  }

  /** A failure is not kept, so the next call tries again. */
  async load(): Promise<Code> {
    return (this.#code ??= await this.#fetchCode());
  }

  get isLoaded(): boolean {
    return this.#code !== undefined;
  }

  get code(): Code {
    if (this.#code) return this.#code;
    throw new Error("code was used before it was loaded");
  }
}
