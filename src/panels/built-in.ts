/** The list of built-in panels. A line here exports a panel, and makes its type known to specs. */
export { binPlot, type BinPlotOptions, type Breaks, type CellSide } from "./bin.js";
export { geo, type GeoOptions } from "./geo/index.js";
export { hexBin, type HexBinOptions } from "./hex.js";
export { histogram, type HistogramOptions } from "./histogram.js";
export { image, type ImageOptions } from "./image/index.js";
export { kernelDensity, type KernelDensityOptions, type KernelFun } from "./density.js";
export { levelPlot, type LevelPlotOptions } from "./level.js";
export { outline, type OutlineOptions } from "./outline.js";
export { path, rule, text } from "./annotations.js";
export type { PathOptions, RuleOptions, TextOptions } from "./annotation-options.js";
export { scatter } from "./scatter.js";
export { sectors, type SectorsOptions } from "./sectors.js";
export {
  surfaceSmooth,
  type Predictor,
  type SmoothFun,
  type SurfaceSmoothOptions,
} from "./smooth.js";
export { trend, type TrendOptions } from "./trend.js";
