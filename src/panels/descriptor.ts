/**
 * A descriptor says all that the project knows of a panel: its names, its options, what it needs,
 * and its steps. The stages, the command, the widget and the explorer read it, and so none of them
 * names a panel. It is internal; `PanelDefinition` is the part of it that users can write.
 */
import type { Places, Plane } from "../coords/system.js";
import type { Job } from "../core/job.js";
import { badOption, OBJECT, type Rule } from "../core/options.js";
import type { Term } from "../formula/expression.js";
import type { Request } from "../grid/requests.js";
import type { ByAxis, RowTest } from "../grid/source.js";
import type { AxisName, Range } from "../scale/axis.js";
import type { Step } from "../scale/step.js";
import type { Font } from "../trellis/font.js";
import type { Mark } from "./marks.js";
import type { ValuePlan } from "./profile.js";
import type { DrawContext, PanelDefinition, Plan, PlanContext } from "./protocol.js";
import type { ProcessContext, Processed, Viewport } from "./protocol.js";
import type { AxisSubject } from "./region.js";
import type { LayerOptions, Style } from "./style.js";

export interface OptionDescriptor<Value = unknown> {
  rule: Rule;
  default?: Value;
  /** A line for `--help`. An option without one, such as a function, has no flag or attribute. */
  help?: string;
  /** How `--help` shows the value. Default "N". A boolean is a switch, and shows none. */
  placeholder?: string;
  /**
   * How to read the option from text: as a word, as a term over the data's columns, or as a list.
   * By default it is read as whatever it looks like. The command reads a file's name, and gives the
   * panel its JSON or its bytes.
   */
  form?: "word" | "term" | "list" | "JSON file" | "file";
}

export type OptionDescriptors<Options> = {
  [Name in keyof Required<Options>]: OptionDescriptor<Options[Name]>;
};

/** How the command, the widget and the explorer offer a panel. */
export interface Listing {
  /** The value of `--panel`, and of the tag's `panel`. */
  shortName: string;
  /** The text of its button in the explorer. */
  label: string;
  /** Panels are listed in ascending order of this. */
  order: number;
  /**
   * What its marks mostly are, which decides the styles that apply, and whether it has cells. Lines
   * go over other layers, so the explorer, which has one layer, does not offer them.
   */
  draws: "surface" | "cells" | "points" | "bars" | "lines";
}

/** What is known of a layer before its rows have been surveyed. */
export type ForeseeContext<Options> = Pick<Viewport, "xlim" | "ylim"> &
  Pick<ProcessContext<Options>, "options" | "x" | "y" | "hasZ">;

/** Every x and y of some rows, whatever the filter, and with or without a z. */
export type Sites = Record<AxisName, ArrayLike<number>>;

/** What is known of a layer once its rows are bound, and before the figure is laid out. */
export type LayerContext<Options> = Pick<ProcessContext<Options>, "options" | "x" | "y">;

/** What `share` gets. `plane` is set in a figure with `coords`. */
export type ShareContext<Options> = LayerContext<Options> & { plane?: Plane; job: Job };

/** The layer that shows the spec's data, in one panel. */
export interface MainLayer {
  /** The columns of its data. */
  names: readonly string[];
  /** x, then y. */
  axes: AxisSubject[];
  /** With `coords`: the formula's own terms, in the system's order. */
  coordinates?: Term[];
  /** The number of its rows that pass the filter, and these tests too. */
  count(tests: RowTest[]): Promise<number>;
}

/** What `process` gets besides what every panel does. */
export interface BuiltInContext<Options> extends ProcessContext<Options> {
  /** The range of the layer's rows in all panels, before the filter. */
  extent: Record<AxisName, Range>;
  /** The terms of the tooltip that must be asked for along with any rows that are drawn. */
  tooltipTerms: string[];
  /** With one coordinate: the axis that shows it. The rows have it as both x and y. */
  along?: AxisName;
  /** For a panel that needs it, unless no layer has rows. */
  main?: MainLayer;
  /** Set in a figure with `coords`. x and y are then the plane's. */
  plane?: Plane;
  /** With `coords`: the formula's own coordinates, in the system's order. */
  coordinates?: Term[];
}

/** What `draw` gets besides what every panel does. */
export interface BuiltInDrawContext<Options, Values> extends DrawContext<Options> {
  /** The panel's values without the filter, if the layer shows its total and there is a filter. */
  total?: Values;
  /** Whether an earlier layer has drawn bars or curves. */
  isOverProfile?: boolean;
  /** Set where the spec chooses the type. Text is scaled by it after `draw`. */
  font?: Font;
  /** Set in a figure with `coords`. */
  plane?: Plane;
}

export type WeightedStatistic = "count" | "sum" | "mean";

export interface Descriptor<
  Type extends string = string,
  Options extends object = Record<string, unknown>,
  Values = unknown,
  Shared = unknown,
> extends Omit<PanelDefinition<Options, Values>, "defaults" | "process" | "draw"> {
  /** The `type` in a saved spec, which is also the name of the exported function. */
  type: Type;
  /** What the figure's description for screen readers calls it. Default "Plot". */
  title?: string;
  /** Absent for a panel that is given only as JSON or in code. */
  listing?: Listing;
  options: OptionDescriptors<Options>;
  /** The defaults that depend on the layer's other options, or on its style. */
  defaultsFor?(options: Options, style: Style): Partial<Options>;
  /**
   * By default a panel needs rows, and uses z if the formula has one. With `classes`, z may be text,
   * and the panel then gets a series for each class in place of a z. With `mainLayer`, a panel that
   * has no rows gets `main` in `process`.
   */
  needs?: { rows?: false; z?: "required" | "ignored"; classes?: true; mainLayer?: true };
  /** Set for a panel of one coordinate, and for no other: says what its value axis shows. */
  planValue?(context: PlanContext<Options>): ValuePlan;
  /** For a panel of two coordinates that can also show one: loads the steps that then differ. */
  forOneCoordinate?(): Promise<object>;
  /**
   * With `coords`, for a panel that bins the coordinates themselves: two terms over their names, which
   * it gets as x and y in place of the plane's. They keep their steps, and move no limit. It is
   * asked again once those steps are known, and the rows are bound again if the terms then differ.
   */
  ownAxes?(plane: Plane, options: Options, steps?: ByAxis<Step>): Record<AxisName, string>;
  /**
   * With `coords`, for a panel that has no rows: the places that it draws, or a few that span them. A
   * figure with no rows is fitted to these. `options` are as given, and not yet checked.
   */
  places?(options: object, names: readonly string[], job: Job): Promise<Places | undefined>;
  /** Names a function of the formula, such as "log", that z goes through before it is bound. */
  zFunction?(options: Options): string | undefined;
  /** Whether it estimates a surface, so that `backend: "gpu"` warns if it aggregated nothing. */
  estimates?: boolean;
  /**
   * The request that `process` will make first, if the context is enough to tell. A database then
   * answers it in the scan that surveys the rows. Bad options are left for `process` to report.
   */
  foresee?(context: ForeseeContext<Options>): Request | undefined;
  /**
   * Whether `process` and `draw` can do without the values of bins and densities. A gesture's frame
   * then leaves those on the GPU, and `process` gets the panel's last values as `earlier`.
   */
  paintsUnread?(options: Options, style: Style): boolean;
  /** Where the plan has weights, the statistic of bins that they weight. Counts of rows stay such. */
  weighted?(options: Options, hasZ: boolean): WeightedStatistic;
  /**
   * Whether an axis's step shapes the layer's cells, or serves only to warn of given ones. Rows in
   * memory always have their steps found, but to a database that is a scan.
   */
  stepUse?(axis: AxisName, context: LayerContext<Options>): "cells" | "warnings" | undefined;
  /**
   * Makes what all of the layer's panels share, such as a common grid, from the sites of each part
   * of its rows. It runs once for the data, whatever the view, and needs `sites` in the plan.
   */
  share?(sites: Sites[], context: ShareContext<Options>): Shared | Promise<Shared>;
  /**
   * The default limits of an axis whose rows span `range`, for a layer whose cells should fill the
   * panel. Both are in axis units. Undefined leaves the usual margins. A layer that has no rows is
   * asked only if no layer has any.
   */
  defaultLimits?(
    axis: AxisName,
    range: Range,
    context: LayerContext<Options> & { shared: Shared },
  ): Range | undefined;
  process(
    context: BuiltInContext<Options> & { earlier?: Values; shared: Shared },
  ): Processed<Values> | Promise<Processed<Values>>;
  /**
   * A second look once all panels are processed, for what must be decided for the whole figure. It
   * gives what stands in place of each. `isApproximate` tells whether any answer so far was rough.
   */
  revise?(
    panels: {
      processed: Processed<Values>;
      context: BuiltInContext<Options> & { earlier?: Values };
    }[],
    layer: { zcases: string[]; plan: Plan; isApproximate: boolean },
  ): Promise<Processed<Values>[]>;
  draw(values: Values, context: BuiltInDrawContext<Options, Values>): Mark[];
}

/** A built-in panel in a spec. It is plain data, so that the spec can be saved as JSON. */
export type BuiltInPanel<Type, Options> = { type: Type } & Options & LayerOptions;

export function panelOf<Type, Given>(type: Type, options?: Given): { type: Type } & Given {
  if (options !== undefined && !OBJECT.accepts(options)) {
    throw badOption("A panel's argument", "an object of options", options);
  }
  return { ...(options as Given), type };
}

const descriptors = new Map<object, Descriptor>();

/** The built-in panels whose code is at hand. A bundler leaves out those that an app never imports. */
export function loadedPanels(): Descriptor[] {
  return [...descriptors.values()];
}

export function findLoaded(type: unknown): Descriptor | undefined {
  return loadedPanels().find((panel) => panel.type === type);
}

/** Pairs a panel's exported function with its descriptor, which stays out of the public types. */
export function described<Factory extends object>(factory: Factory, descriptor: object): Factory {
  descriptors.set(factory, descriptor as Descriptor);
  return factory;
}

export function descriptorOfFactory(factory: object): Descriptor {
  return descriptors.get(factory)!;
}

/** The exported function of a panel whose options may all be left out. */
export function factoryOf<Type extends string, Options extends object, Values, Shared = unknown>(
  descriptor: Descriptor<Type, Options, Values, Shared>,
): (options?: Options & LayerOptions) => BuiltInPanel<Type, Options> {
  return described((options) => panelOf(descriptor.type, options), descriptor);
}
