export { PlotError, type ErrorCode, type Warning, type WarningCode } from "./core/errors.js";
export { crossfilter, type Crossfilter, type CrossfilterOptions } from "./linked/crossfilter.js";
export type { RowsOptions } from "./linked/questions.js";
export * from "./panels/built-in.js";
export { definePanel } from "./panels/custom.js";
export { compute, toSVG } from "./plot/compute.js";
export { plot, type Plot } from "./plot/plot.js";

// A spec, and the values of its options.
export type { ArrowColumn, CellValue, ColumnValues, Data } from "./data/column.js";
export type { Expression, Term, Terms } from "./formula/expression.js";
export type { FormulaSides } from "./formula/parse.js";
export type { Keep } from "./grid/keep.js";
export type { BackendChoice, BackendName } from "./grid/source.js";
export type { CoordConversion } from "./handlers/coordinates.js";
export type { FormulaType, Roles } from "./handlers/roles.js";
export type { CustomPanel } from "./panels/custom.js";
export type { BuiltInPanel } from "./panels/descriptor.js";
export type { Panel } from "./panels/registry.js";
export type { BinStatistic } from "./panels/statistic-option.js";
export type { LayerOptions, Style } from "./panels/style.js";
export type { GridValues } from "./panels/surface.js";
export type { AxisOptions, Limits, Scales, Spec, SpecChanges } from "./plot/spec/spec.js";
export type { RampName } from "./scale/ramp.js";
export type { TransformType } from "./scale/transform.js";
export type { ZScale } from "./trellis/color-scale.js";

// A plot's methods, events and numbers.
export type * from "./interact/events.js";
export type { PngOptions } from "./plot/page/png.js";
export type { Target } from "./plot/page/mount.js";
export type { PanelFrame } from "./plot/page/panels.js";
export type { Grid, PanelResult, Result, ResultRow } from "./plot/result.js";

// What a panel of your own is given, asks and returns.
export type { Cells, HexCells, Nodes, RectCells } from "./grid/cells.js";
export type { Field } from "./grid/field.js";
export type { AnswerOf, RequestKind, RequestOf } from "./grid/requests.js";
export type { Bins, Moments, Rows, Spread } from "./grid/requests.js";
export type { MergingStatistic, Statistic } from "./grid/statistic.js";
export type { CellsMark, Mark, PointsMark, RectsMark, SurfaceMark } from "./panels/marks.js";
export type { ContourStyle, PathShape, Shape, TextShape } from "./panels/marks.js";
export type * from "./panels/protocol.js";
export type { Range } from "./scale/axis.js";
export type { ColorScale, ColorScaleType, Palette } from "./scale/color-scale.js";
export type { Rgba } from "./scale/color.js";
export type { AxisScale, Position } from "./scale/positions.js";
export type { Step } from "./scale/step.js";
export type { Theme } from "./trellis/themes.js";
