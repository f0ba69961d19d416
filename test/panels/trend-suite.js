/** What a trend must get right wherever its rows are. `dataOf(columns)` puts them there. */
import { expect, test } from "vitest";
import { compute, trend } from "trellis-gl";
import { random } from "../support/random.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (a, b) => sum(a.map((value, i) => value * b[i]));

/** Least squares in two passes, with the standard error of the fit. */
export function slowLine({ x, y }) {
  const centred = (values) => {
    const mean = sum(values.map((value) => value - values[0])) / values.length;
    return values.map((value) => value - values[0] - mean);
  };
  const [u, v] = [centred(x), centred(y)];
  const slope = dot(u, v) / dot(u, u);
  const residuals = v.map((value, i) => value - slope * u[i]);
  const variance = dot(residuals, residuals) / (x.length - 2);
  return (at) => {
    const away = at - x[0] + u[0];
    const error = Math.sqrt(variance * (1 / x.length + away ** 2 / dot(u, u)));
    return { y: y[0] - v[0] + slope * away, error };
  };
}

/** Loess at one point, by sorting and Gram-Schmidt: it shares no step with the engine. */
export function slowCurve({ x, y }, { span = 0.75, degree = 2 }) {
  return (at) => {
    const u = x.map((value) => value - at);
    const rank = Math.min(x.length, Math.floor(x.length * span + 1e-5));
    const radius = Float64Array.from(u, Math.abs).sort()[rank - 1] * Math.sqrt(Math.max(1, span));
    const roots = u.map((away) => Math.max(0, 1 - Math.abs(away / radius) ** 3) ** 1.5);
    const basis = [];
    // With the intercept last, its coefficient is the fit at the point.
    for (let power = degree; power >= 0; power--) {
      let column = roots.map((root, i) => root * u[i] ** power);
      for (const other of [...basis, ...basis]) {
        const along = dot(column, other) / dot(other, other);
        column = column.map((value, i) => value - along * other[i]);
      }
      basis.push(column);
    }
    const last = basis.at(-1);
    const weighted = roots.map((root, i) => root * y[i]);
    return dot(last, weighted) / dot(last, last);
  };
}

export function columnsOf(count, makeRow) {
  const source = random(5);
  const rows = Array.from({ length: count }, (_, i) => makeRow(source, i));
  const names = Object.keys(rows[0]);
  return Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])]));
}

export function expectNear(actual, expected, tolerance) {
  expect(actual).toHaveLength(expected.length);
  const errors = expected.map((value, i) => Math.abs(actual[i] - value));
  expect(Math.max(...errors)).toBeLessThanOrEqual(tolerance);
}

export const pluck = (rows, name) => rows.map((row) => row[name]);

export function trendSuite(dataOf) {
  const computed = async (columns, options, more) =>
    compute({ formula: "~ x * y", data: await dataOf(columns), panel: trend(options), ...more });

  test("each panel and group has its own line, over the rows that pass the filter", async () => {
    const columns = columnsOf(240, ({ normal, uniform }, i) => {
      const x = 10 * uniform() + (i % 3);
      return { x, y: (i % 6) * x + normal(), g: "abc"[i % 3], side: "lr"[i % 2] };
    });
    const spec = { formula: "~ x * y | side", groups: "g", xlim: [4, 5] };
    const filter = [{ column: "x", range: [1.5, 11] }];
    const rows = (await computed(columns, { n: 5 }, { ...spec, filter })).toRows();
    expect(rows).toHaveLength(6 * 5);
    for (let first = 0; first < rows.length; first += 5) {
      const line = rows.slice(first, first + 5);
      const isOwn = (_, i) =>
        columns.g[i] === line[0].group &&
        columns.side[i] === line[0].side &&
        columns.x[i] >= 1.5 &&
        columns.x[i] <= 11;
      const [x, y] = [columns.x.filter(isOwn), columns.y.filter(isOwn)];
      expectNear([line[0].x, line[4].x], [Math.min(...x), Math.max(...x)], 1e-12);
      const fits = pluck(line, "x").map(slowLine({ x, y }));
      expectNear(pluck(line, "y"), pluck(fits, "y"), 1e-9);
    }
  });

  test("a trend on log axes is fitted to the logs, and given in data units", async () => {
    const columns = { x: [1, 10, 100, 1000], y: [2, 200, 2e4, 2e6] };
    const scales = { x: { type: "log" }, y: { type: "log" } };
    const rows = (await computed(columns, { n: 4 }, { scales })).toRows();
    expectNear(pluck(rows, "x"), columns.x, 1e-9);
    for (const name of ["y", "lower", "upper"]) {
      const ratios = rows.map((row, i) => row[name] / columns.y[i]);
      expectNear(ratios, [1, 1, 1, 1], 1e-6);
    }
  });

  test("two rows give a line and no band, and one value of x gives a warning", async () => {
    const columns = { x: [1, 3, 5, 7, 7, 7], y: [1, 5, 0, 1, 2, 3], g: [..."aabccc"] };
    const result = await computed(columns, { n: 3 }, { groups: "g" });
    expect(result.toRows()).toEqual(
      [1, 2, 3].map((x) => ({ layer: 0, group: "a", x, y: 2 * x - 1 })),
    );
    expect(pluck(result.warnings, "code")).toEqual(["no-trend"]);
  });
}
