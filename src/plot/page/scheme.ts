/** The colour scheme that a page has at an element, for `theme: "auto"`. */
import type { ThemeName } from "../../trellis/themes.js";

export const PREFERS_DARK = "(prefers-color-scheme: dark)";

/**
 * No event tells of a change of `color-scheme`, but the end of a transition has one. This transition
 * takes its new value at once.
 */
export const SCHEME_TRANSITION = "color-scheme 1ms step-start allow-discrete";

/** A page that allows one scheme has that one. Any other has the one that the user prefers. */
export function schemeAt(element: Element | undefined): ThemeName {
  const view = element?.ownerDocument.defaultView;
  if (!view) return "light";
  const own = view.getComputedStyle(element).colorScheme;
  const meta = view.document.querySelector<HTMLMetaElement>("meta[name=color-scheme]");
  const allowed = own === "normal" && meta ? meta.content : own;
  const [light, dark] = [allowed.includes("light"), allowed.includes("dark")];
  return (light === dark ? view.matchMedia(PREFERS_DARK).matches : dark) ? "dark" : "light";
}
