/** Which frames a chart of rows in memory makes when another chart's selection changes. */
import { binPlot, crossfilter } from "trellis-gl";
import { expect, onTestFinished, test, vi } from "vitest";
import { random } from "../support/random.js";
import { filterShownBy, openChart, pause, until } from "../sql/shared/dashboard.js";

const { uniform } = random(5);
const column = () => Float64Array.from({ length: 5000 }, uniform);
const columns = { a: column(), x: column(), y: column(), z: column() };
const upTo = (hi) => [{ column: "a", range: [0.1, hi] }];

async function openPair(statistic) {
  const data = crossfilter(columns);
  const brushed = openChart({ data, formula: "~ a", drag: "x" });
  const follower = openChart({ data, formula: "z ~ x * y", panel: binPlot({ statistic }) });
  await data.settled();
  for (const { frames } of [brushed, follower]) frames.length = 0;
  return { data, brushed, follower };
}

test.each(["count", "mean"])("a step that is waited for is one exact frame of a %s", async (of) => {
  const { data, brushed, follower } = await openPair(of);
  for (const hi of [0.5, 0.6, 0.7]) {
    brushed.setSelected(upTo(hi), true);
    await data.settled();
  }
  expect(follower.frames.map(({ quality }) => quality)).toEqual(["exact", "exact", "exact"]);
  expect(brushed.frames).toEqual([]);
});

test("the pointer's release costs no frame where the picture is already exact", async () => {
  const { data, brushed, follower } = await openPair("count");
  brushed.setSelected(upTo(0.5), true);
  await until(() => filterShownBy(follower).length > 0);
  await data.settled();
  follower.frames.length = 0;
  brushed.setSelected(upTo(0.5), false);
  await pause();
  expect(follower.frames).toEqual([]);
});

test("a bad update is undone, but not the selection that came with it", async () => {
  const { brushed, follower } = await openPair("count");
  const refused = follower.update({ formula: "z ~ x * gone" });
  brushed.setSelected(upTo(0.5), false);
  await expect(refused).rejects.toMatchObject({ code: "unknown-column" });
  const { panels } = await follower.read();
  expect(panels[0].rows).toBe(columns.a.filter((a) => a >= 0.1 && a <= 0.5).length);
});

test("a crossfilter's append does not reject for a chart's own fault, since the rows are in", async () => {
  const { data, brushed, follower } = await openPair("count");
  const refused = follower.update({ formula: "z ~ x * gone" });
  await data.append(columns);
  await expect(refused).rejects.toMatchObject({ code: "unknown-column" });
  for (const chart of [brushed, follower]) expect((await chart.read()).panels[0].rows).toBe(10_000);
});

test("refused rows are reported, and leave the charts working", async () => {
  const warn = vi.spyOn(console, "warn").mockReturnValue();
  onTestFinished(() => warn.mockRestore());
  const data = crossfilter([{ t: "2024-01-01", x: 1 }], { column: "t", last: "week" });
  const chart = openChart({ data, formula: "~ x" });
  for (const target of [data, chart]) {
    await expect(target.append([{ t: "soon", x: 2 }])).rejects.toThrow(/soon/);
    await target.append([{ t: "2024-01-02", x: 3 }]);
  }
  expect((await chart.read()).panels[0].rows).toBe(3);

  void data.append([{ t: "2024-01-03", x: "text" }]);
  expect(warn.mock.calls.map(([{ code }]) => code)).toEqual(["bad-data", "bad-data", "bad-data"]);
});
