/** What a figure must be to lie in a map: one bare Mercator panel on a clear ground. */
import { PlotError } from "../core/errors.js";
import { describeValue } from "../core/values.js";
import type { Settings } from "../plot/spec/settings.js";
import type { Numbers } from "../plot/stages/stages.js";
import type { Scene } from "../render/scene.js";
import type { LngLat } from "./map.js";

/** The map gives the size and the view, and anything round the panel would be laid on the ground. */
const BARE = {
  axes: false,
  key: false,
  margin: 0,
  main: undefined,
  layout: undefined,
  scaleBar: undefined,
  width: undefined,
  height: undefined,
  xlim: undefined,
  ylim: undefined,
} satisfies Settings;

export function bareSettings(settings: Settings): Settings {
  const { coords = "mercator", background = "transparent" } = settings;
  const type = typeof coords === "string" ? coords : (coords.type ?? "mercator");
  if (type !== "mercator") {
    const cause = `A MapLibre map is in Mercator, but coords is ${describeValue(type)}.`;
    throw new PlotError("bad-option", `${cause} Leave coords out, or draw this figure with plot.`);
  }
  const options = typeof coords === "string" ? {} : coords;
  return { ...settings, ...BARE, background, coords: { ...options, type } };
}

/** Whether a figure splits into panels is known only once it is bound, so each scene is checked. */
export function bareScene(scene: Scene, { split }: Numbers): Scene {
  if (split.dimensions.length > 0) {
    const names = split.dimensions.map(({ name }) => name).join(" and ");
    const cause = `A map holds one panel, but this figure has conditions: a panel for each ${names}.`;
    throw new PlotError("bad-option", `${cause} Use a filter, or a map for each level.`);
  }
  // A view without rows is nothing to remark on in a map.
  return { ...scene, notices: [] };
}

/** The centre of a frame's plane. */
export function centerOf({ bound }: Numbers): LngLat {
  return (bound.plane!.coords as { type: string; center: LngLat }).center;
}
