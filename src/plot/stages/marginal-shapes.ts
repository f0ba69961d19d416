/** Draws the marginals of one axis, in the room that the layout has left beside each panel. */
import { clamp } from "../../core/numbers.js";
import { barShape } from "../../panels/bars.js";
import { curveShapes, MOST_FILLED } from "../../panels/density-curve.js";
import type { PathShape } from "../../panels/marks.js";
import type { Placement } from "../../panels/placement.js";
import type { Profile } from "../../panels/profile.js";
import { finiteRangeOf, type AxisName, type Range } from "../../scale/axis.js";
import { faded } from "../../scale/color.js";
import type { Layout } from "../../trellis/layout.js";
import type { BoundLayer } from "./bind.js";
import { seriesColors } from "./encodings.js";
import type { Framing } from "./framing.js";

/** The shares of a marginal's depth that stay clear, next to the frame and at the far side. */
const CLEARANCE = 0.06;
/** Thinner than a curve that has a panel to itself, since a marginal may be only a few pixels deep. */
const LINE_WIDTH = 1.25;
const PLAIN_BAR_OPACITY = 0.55;

/** Nothing clips a marginal, so what lies beyond the limits is left out here. */
function inView(profile: Profile, [lo, hi]: Range): Profile {
  if (profile.type === "cells") {
    const edges = profile.cells.xEdges;
    const z = profile.z.map((value, bar) => (edges[bar + 1] > lo && edges[bar] < hi ? value : NaN));
    return { ...profile, z };
  }
  const isShown = (_: number, node: number) => profile.x[node] >= lo && profile.x[node] <= hi;
  return { ...profile, x: profile.x.filter(isShown), z: profile.z.filter(isShown) };
}

/** The greatest value that a profile reaches, with the bars that it is stacked on. */
function peakOf(profile: Profile): number {
  const { z } = profile;
  const tops = profile.type === "cells" ? z.map((value, bar) => profile.base[bar] + value) : z;
  return Math.max(0, finiteRangeOf(tops)[1]);
}

function placementBeside(layout: Layout, panel: number, axis: AxisName, peak: number): Placement {
  const { x, y, width, height } = layout.panels[panel];
  const [from, to] = layout.figure.panels[panel][`${axis}lim`];
  const depth = layout.arrangement.grid.marginal * layout.unit;
  const clear = Math.ceil(CLEARANCE * depth);
  const shareOf = (position: number) => clamp((position - from) / (to - from), 0, 1);
  // The frame is a pixel wide, and lies outside the panel's box.
  const reachOf = (value: number) => 1 + clear + (value / peak) * (depth - 1 - 2 * clear);
  return axis === "x"
    ? { along: (at) => x + width * shareOf(at), across: (value) => y - reachOf(value) }
    : {
        along: (at) => y + height * (1 - shareOf(at)),
        across: (value) => x + width + reachOf(value),
      };
}

/** `profiles` has those of each panel. `layer` is the one whose rows they count. */
export function marginalShapes(
  profiles: Profile[][],
  axis: AxisName,
  layer: BoundLayer,
  { layout, viewports, split, theme }: Framing,
): PathShape[] {
  const shown = profiles.map((some, panel) =>
    some
      .map((profile) => inView(profile, viewports[panel][`${axis}lim`]))
      .filter((profile) => peakOf(profile) > 0),
  );
  const peaks = shown.map((some) => Math.max(0, ...some.map(peakOf)));
  const highest = Math.max(...peaks);
  const colorOf = seriesColors(layer, split, theme);
  const plainFill = faded(theme.muted, PLAIN_BAR_OPACITY);

  const shapes = shown.flatMap((some, panel) => {
    // Panels of a free axis have bins of different widths, whose counts do not compare.
    const peak = layout.figure[axis].free ? peaks[panel] : highest;
    const place = placementBeside(layout, panel, axis, peak);
    return some.flatMap((profile) => {
      // Without a key, colours would stand for nothing that the reader could tell.
      const isKeyed = layer.plan.groups !== undefined && profile.series.group !== undefined;
      const color = isKeyed ? colorOf(profile.series) : undefined;
      if (profile.type === "cells") {
        return barShape(profile, place, { fill: color ?? plainFill, stretch: [0, 1] });
      }
      const isFilled = some.length <= MOST_FILLED;
      const curve = curveShapes(profile, place, { color: color ?? theme.muted, isFilled });
      return curve.map((shape) => ({ ...shape, width: LINE_WIDTH }));
    });
  });
  // No group's tint may dull another's line.
  return [...shapes.filter(({ fill }) => fill), ...shapes.filter(({ fill }) => !fill)];
}
