/**
 * Code that only some figures need, and that synchronous code calls. A step that is already
 * asynchronous awaits `load` first. A caller that can wait by itself uses a plain `import()`.
 */
export class OnDemand<Code> {
  private loaded?: Code;

  constructor(private readonly fetchCode: () => Promise<Code>) {}

  /** A failure is not kept, so the next call tries again. */
  async load(): Promise<Code> {
    return (this.loaded ??= await this.fetchCode());
  }

  get code(): Code {
    if (this.loaded) return this.loaded;
    throw new Error("code was used before it was loaded");
  }
}
