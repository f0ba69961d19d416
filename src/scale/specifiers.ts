import { format, formatSpecifier } from "d3-format";
import { PlotError } from "../core/errors.js";

export function numberWriter(specifier: string): (value: number) => string {
  try {
    const parsed = formatSpecifier(specifier);
    // Otherwise "%" would give 50.000000%.
    if (parsed.precision === undefined) parsed.trim = true;
    return format(parsed.toString());
  } catch {
    throw new PlotError(
      "bad-option",
      `The axis format "${specifier}" is not a d3-format specifier. Give one such as ",.2f" or ".0%", or a function.`,
    );
  }
}
