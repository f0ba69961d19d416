/** What went wrong, as a program may test it. Codes are stable; messages are for people. */
export type ErrorCode =
  | "bad-formula"
  | "unknown-column"
  | "unknown-option"
  | "bad-option"
  | "bad-data"
  | "bad-target"
  | "missing-z"
  | "not-gridded"
  | "limit-exceeded"
  | "no-webgl2"
  | "gpu-failed"
  | "callback-failed"
  | "destroyed"
  | "unsupported"
  | "bad-file"
  | "ambiguous-file"
  | "download-failed"
  | "query-failed"
  | "aborted"
  | "internal";

/** Every failure of this library. The message names the cause and the cure. */
export class PlotError extends Error {
  override readonly name = "PlotError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** The codes of the library's own warnings. docs/guarantees.md and docs/files.md explain them. */
export type WarningCode =
  | "dropped-rows"
  | "dropped-places"
  | "cells-dropped"
  | "zero-bandwidth"
  | "narrow-kernel"
  | "underflow"
  | "overflow"
  | "rough-smooth"
  | "smooth-overshoot"
  | "no-trend"
  | "doubtful-trend"
  | "rescaled-density"
  | "uneven-bins"
  | "rows-on-edges"
  | "hidden-values"
  | "mixed-values"
  | "col-with-groups"
  | "no-z"
  | "z-ignored"
  | "zcases-overlap"
  | "ignored-data"
  | "swapped-coordinates"
  | "doubtful-period"
  | "sampled"
  | "gpu-fallback"
  | "cpu-painting"
  | "unknown-attribute"
  | "no-cells"
  | "missing-glyph"
  | "missing-font"
  | "stray-text"
  | "mixed-column"
  | "unread-column"
  | "rounded"
  | "dropped-unit"
  | "serial-dates"
  | "kept-na"
  | "encoding"
  | "skipped-lines"
  | "skipped-keys"
  | "skipped-column"
  | "short-rows"
  | "no-header"
  | "doubtful-header"
  | "repeated-name"
  | "doubtful-total"
  | "other-sheets"
  | "unsaved-formulas";

/** Something that the figure survived, but that its reader should know. */
export interface Warning {
  /** A panel of your own may give any code. */
  code: WarningCode | (string & {});
  message: string;
}

export function messageOf(error: unknown): string {
  try {
    return error instanceof Error ? error.message : String(error);
  } catch {
    return "an object";
  }
}

/** These match the messages of browsers and bundlers, which have no error codes. */
const NO_MEMORY = /allocation (failed|size overflow)|out of memory/i;
const NO_MODULE = /dynamically imported|module script|load(ing)? chunk/i;

/** Passes a `PlotError` on, and wraps anything else, so that callers meet one kind of failure. */
export function toPlotError(error: unknown): PlotError {
  if (error instanceof PlotError) return error;
  if (NO_MEMORY.test(messageOf(error))) {
    const message = "There is not enough memory for this plot. Use fewer rows, or a coarser grid.";
    return new PlotError("limit-exceeded", message, { cause: error });
  }
  if (NO_MODULE.test(messageOf(error))) {
    const message = "Part of trellis-gl could not be fetched. Check the connection, and reload.";
    return new PlotError("download-failed", message, { cause: error });
  }
  const message = `trellis-gl failed unexpectedly (${messageOf(error)}). Please report this with the spec.`;
  return new PlotError("internal", message, { cause: error });
}

/** The error for a user's function that threw. `what` is the option that held it. */
export function callbackError(what: string, error: unknown): PlotError {
  if (error instanceof PlotError) return error;
  const message = `The function given as ${what} threw "${messageOf(error)}". Mend it or leave it out.`;
  return new PlotError("callback-failed", message, { cause: error });
}

export function callUser<T>(what: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw callbackError(what, error);
  }
}

export async function awaitUser<T>(what: string, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw callbackError(what, error);
  }
}
