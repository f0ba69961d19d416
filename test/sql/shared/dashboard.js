/** Linked charts in Node, on a table whose statements a test can count, hold up and fail. */
import { crossfilter } from "trellis-gl";
import { sqlTable } from "trellis-gl/sql";
import { onTestFinished, vi } from "vitest";
import { Chart } from "../../../src/plot/page/chart.js";
import { resultOf } from "../../../src/plot/result.js";
import { Painter } from "../../../src/render/painter.js";

export const until = (isSo) => vi.waitUntil(isSo, { timeout: 200_000, interval: 2 });

/** Longer than the scheduler waits for a resting hand. */
export const pause = () => new Promise((resolve) => setTimeout(resolve, 150));

/** An engine that runs each statement once. Every test surveys the same table, and Trino is slow. */
export function remembering({ dialect, query }) {
  const replies = new Map();
  async function ask(sql, options) {
    if (!replies.has(sql)) replies.set(sql, await query(sql, options));
    return replies.get(sql);
  }
  return { dialect, query: ask };
}

/** Stands between a `sqlTable` and its engine. */
class Line {
  /** Each has `sql`, `signal`, and `rows` once it has ended. */
  statements = [];
  mostAtOnce = 0;
  /** While this is set, each statement waits until `pass` is called. */
  isHeld = false;
  /** Statements that match this fail. */
  failing;
  #held = [];

  constructor(engine) {
    this.query = async (sql, { signal }) => {
      const statement = { sql, signal };
      this.statements.push(statement);
      const running = this.statements.filter((one) => !one.hasEnded && !one.signal.aborted);
      this.mostAtOnce = Math.max(this.mostAtOnce, running.length);
      try {
        if (this.isHeld) await new Promise((resolve) => this.#held.push(resolve));
        if (this.failing?.test(sql)) throw new Error("The line is down");
        return (statement.rows = await engine.query(sql, { signal }));
      } finally {
        statement.hasEnded = true;
      }
    };
  }

  /** The statements since the last call. */
  take() {
    return this.statements.splice(0);
  }

  async untilOneIsHeld() {
    await until(() => this.#held.length > 0);
  }

  pass() {
    for (const resolve of this.#held.splice(0)) resolve();
  }

  open() {
    this.isHeld = false;
    this.pass();
  }
}

/** A chart that paints nothing, and lists its `errors` and the `frames` that it would have shown. */
export function openChart(spec) {
  vi.spyOn(Painter.prototype, "paint").mockResolvedValue();
  const canvas = { width: 400, height: 300, getContext: () => ({}) };
  Object.assign(canvas, { addEventListener() {}, removeEventListener() {} });
  const chart = new Chart(canvas, { backend: "cpu", ...spec });
  onTestFinished(() => chart.destroy());

  const [frames, errors] = [[], []];
  const render = chart.renderer.render.bind(chart.renderer);
  chart.renderer.render = async (...given) => {
    const frame = await render(...given);
    frames.push(frame);
    return frame;
  };
  chart.on("error", (error) => errors.push(error));
  chart.on("warning", () => undefined);
  return Object.assign(chart, { frames, errors });
}

/** The numbers on a chart's canvas, exact or not. */
export function shownBy(chart) {
  return resultOf(chart.renderer.frame.numbers);
}

/** The tests that the other charts had selected when the picture on a chart's canvas was made. */
export function filterShownBy(chart) {
  return chart.renderer.frame.numbers.state.linked.filter;
}

export function openTable(engine, table) {
  const line = new Line(engine);
  return { line, data: sqlTable({ table, dialect: engine.dialect, query: line.query }) };
}

/** Resolves once the charts are drawn. `line` has heard nothing by then. */
export async function openDashboard(engine, table, specs) {
  const { line, data } = openTable(engine, table);
  const rows = crossfilter(data);
  onTestFinished(() => rows.destroy());
  const charts = specs.map((spec) => openChart({ ...spec, data: rows }));
  await rows.settled();
  line.take();
  return { line, rows, charts };
}
