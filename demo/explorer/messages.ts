/** The library's errors and warnings, in the words of the page. */
import type { Warning } from "trellis-gl";
import { reword } from "../../src/plot/cures.js";
import { errorText } from "../common/wording.js";

export function inPageWords(trouble: unknown): string {
  const { message = errorText(trouble) } = Object(trouble) as Partial<Warning>;
  return reword(message, () => undefined);
}
