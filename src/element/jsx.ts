/**
 * The tag's type in React's JSX. It merges with React's global namespace and imports nothing of
 * React, so a project without React, or without React's types, still compiles.
 */
/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars */
import type { Spec } from "../plot/spec/spec.js";

/** JSX lets any name with a hyphen pass, and the index lets the other attributes pass. */
export interface TrellisPlotAttributes {
  src?: string;
  formula?: string;
  link?: string;
  panel?: string | Spec["panel"];
  spec?: string | Spec;
  data?: Spec["data"];
  theme?: Spec["theme"];
  width?: number | string;
  height?: number | string;
  [attribute: string]: unknown;
}

declare global {
  namespace React {
    interface HTMLAttributes<T> {}
    interface RefAttributes<T> {}
    namespace JSX {
      interface IntrinsicElements {
        "trellis-plot": TrellisPlotAttributes &
          React.HTMLAttributes<HTMLElementTagNameMap["trellis-plot"]> &
          React.RefAttributes<HTMLElementTagNameMap["trellis-plot"]>;
      }
    }
  }
}
