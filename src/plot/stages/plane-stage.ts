/**
 * What the other stages call in a figure with `coords`. plane.ts has the code, and loads on demand.
 */
import type { Margins } from "../../coords/system.js";
import type { Bounds } from "../../grid/cells.js";
import type { ByAxis, Part } from "../../grid/source.js";
import type { Viewport } from "../../panels/protocol.js";
import type { Furniture, Scene } from "../../render/scene.js";
import type { Step } from "../../scale/step.js";
import type { Layer, Placing } from "./layers.js";

export interface PlaneStage extends Placing {
  /** The layer as it must be bound, if it has axes of its own and is not yet on those. */
  onOwnAxes(layer: Layer, steps?: ByAxis<Step>): Layer | undefined;
  /** The default limits, once the layers are bound. */
  limitsOf(layers: (Layer & { members: { parts: Part[] }[] })[]): Bounds;
  /** The space round each panel. */
  surround: Margins;
  guides(scene: Scene): Pick<Furniture, "under" | "over">;
  /** For the figure's description: what it shows, and how much of that is in view. */
  subject: string;
  viewText(view: Viewport): string;
}
