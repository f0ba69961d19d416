"use client";
/** `<Plot>`, which keeps one chart in step with its props. On a server it only holds the room. */
import { createElement, forwardRef, useEffect, useImperativeHandle } from "react";
import { useLayoutEffect, useRef, useState } from "react";
import type { ForwardRefExoticComponent, HTMLAttributes, RefAttributes } from "react";
import type { HoverInfo, PlotEvents } from "../interact/events.js";
import { plot, type Plot as Chart } from "../plot/plot.js";
import { givenSizeOf } from "../plot/spec/page.js";
import type { Spec } from "../plot/spec/spec.js";
import { DEFAULT_SIZE } from "../plot/stages/framing.js";
import { isSameSpec } from "./same-spec.js";

type EventName = keyof PlotEvents;

type PlotHandlers = {
  [Name in keyof PlotEvents as `on${Capitalize<Name>}`]?: (detail: PlotEvents[Name]) => void;
};

/** All but the spec and the chart's events goes to the `div` that holds the chart. */
export interface PlotProps
  extends PlotHandlers, Omit<HTMLAttributes<HTMLDivElement>, keyof PlotHandlers | "children"> {
  spec: Spec;
}

/** What `ref` is given: the chart, as `plot` returns it. */
export type Plot = Chart;

const HANDLERS = {
  hover: "onHover",
  click: "onClick",
  selecting: "onSelecting",
  select: "onSelect",
  view: "onView",
  progress: "onProgress",
  warning: "onWarning",
  error: "onError",
} as const satisfies Record<EventName, keyof PlotHandlers>;

const OWN_PROPS: string[] = ["spec", ...Object.values(HANDLERS)];

/**
 * Drawing can itself fire these. If their handlers set state, and the render that follows made the
 * chart draw again for its new inline functions or rows, the two would never stop.
 */
const ECHOING: EventName[] = ["hover", "progress", "warning", "error"];

/** React 18 warns of a layout effect on a server. */
const useEffectBeforePaint = typeof document === "undefined" ? useEffect : useLayoutEffect;

/** A chart, and the props that it was last given. */
class Binding {
  readonly chart: Chart;
  private spec: Spec;
  private echoes = 0;
  private readonly unsubscribers = new Map<EventName, () => void>();

  constructor(
    target: HTMLElement,
    private props: PlotProps,
    private readonly onEcho: () => void,
  ) {
    this.spec = this.steadySpec();
    this.chart = plot(target, this.spec);
  }

  /** `echoes` counts the calls of `onEcho` that this render has seen. */
  follow(props: PlotProps, echoes: number): void {
    const isEcho = echoes !== this.echoes;
    this.props = props;
    this.echoes = echoes;
    for (const event of Object.keys(HANDLERS) as EventName[]) this.subscribe(event);
    const spec = this.steadySpec();
    if (isSameSpec(this.spec, spec, isEcho)) return;
    this.spec = spec;
    void this.chart.setSpec(spec);
  }

  /** Only while there is a handler, since a warning or an error that has none goes to the console. */
  private subscribe(event: EventName): void {
    const { unsubscribers } = this;
    if (!this.props[HANDLERS[event]]) {
      unsubscribers.get(event)?.();
      unsubscribers.delete(event);
    } else if (!unsubscribers.has(event)) {
      const unsubscribe = this.chart.on(event, (detail) => {
        if (ECHOING.includes(event)) this.onEcho();
        return this.props[HANDLERS[event]]?.(detail as never);
      });
      unsubscribers.set(event, unsubscribe);
    }
  }

  /** A tooltip's function is not part of the picture, so one function stands for each render's. */
  private steadySpec(): Spec {
    const { spec } = this.props;
    return typeof spec?.tooltip === "function" ? { ...spec, tooltip: this.tooltip } : spec;
  }

  private readonly tooltip = (info: HoverInfo): string => {
    const { tooltip } = this.props.spec;
    return typeof tooltip === "function" ? tooltip(info) : "";
  };
}

/** Takes the room that the chart will take, by the same styles, so that the page does not jump. */
function placeholderFor(spec: Spec) {
  const { width, height } = givenSizeOf(spec ?? {});
  const shape = { aspectRatio: `${DEFAULT_SIZE.width}/${DEFAULT_SIZE.height}` };
  const strut = { display: "grid", gridTemplateColumns: `minmax(0,${DEFAULT_SIZE.width}px)` };
  const box = { width: width || "100%", height: height || "100%", overflow: "hidden" };
  return createElement(
    "div",
    { style: box },
    createElement("div", { style: strut }, createElement("div", { style: shape })),
  );
}

type Component = ForwardRefExoticComponent<PlotProps & RefAttributes<Plot>>;

export const Plot: Component = forwardRef<Plot, PlotProps>(function Plot(props, ref) {
  const target = useRef<HTMLDivElement>(null);
  const binding = useRef<Binding | null>(null);
  const [isMounted, setMounted] = useState(false);
  // React batches this with any state that a handler sets, so it marks the render that follows.
  const [echoes, setEchoes] = useState(0);

  useEffectBeforePaint(() => {
    const made = new Binding(target.current!, props, () => setEchoes((count) => count + 1));
    binding.current = made;
    setMounted(true);
    return () => made.chart.destroy();
  }, []);
  useEffectBeforePaint(() => binding.current!.follow(props, echoes));
  useImperativeHandle(ref, () => binding.current!.chart, []);

  const others = Object.entries(props).filter(([name]) => !OWN_PROPS.includes(name));
  const attributes = { ...Object.fromEntries(others), ref: target };
  return createElement("div", attributes, isMounted ? null : placeholderFor(props.spec));
});
