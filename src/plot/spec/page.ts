/** What a spec says of the figure as a page: its size and its rim. */
import { NO_MARGIN, type Figure, type Size } from "../../trellis/figure.js";
import type { Settings } from "./settings.js";

type Page = Pick<Figure, "width" | "height" | "margin" | "surround">;

/** `room` is the size to take where the spec gives none. */
export function pageOf(settings: Settings, room: Size): Page {
  const { margin } = settings;
  return {
    width: Math.round(settings.width ?? room.width),
    height: Math.round(settings.height ?? room.height),
    margin:
      typeof margin === "number"
        ? { left: margin, right: margin, top: margin, bottom: margin }
        : margin,
    surround: settings.axes === false ? NO_MARGIN : undefined,
  };
}
