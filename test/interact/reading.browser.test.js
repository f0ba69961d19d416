/* global binPlot, chart, cloud, codeOf, heard, mount, painted, tooltipText */
import { expect, test } from "vitest";
import { useSession } from "./session.js";

const user = useSession();
const tooltip = () => user.run(() => tooltipText());

async function press(...keys) {
  for (const key of keys) await user.page.keyboard.press(key);
  return user.last("hover");
}

test("Space starts reading, the arrows step, and after Escape they pan again", async () => {
  await user.run(() => {
    const data = { x: [1, 5, 9], y: [1, 5, 2], id: ["a", "b", "c"] };
    return mount({ data, formula: "~ x * y", tooltip: ["id"], xlim: [0, 10], ylim: [0, 10] });
  });
  expect(await press("Tab", "Space")).toMatchObject({ index: 1 });
  expect(await press("ArrowRight")).toMatchObject({ index: 2 });
  expect(await tooltip()).toEqual(["x", "9", "y", "2", "id", "c"]);
  await press("Space");
  expect(await user.last("click")).toMatchObject({ index: 2 });

  await press("-");
  const { xlim } = await user.limits();
  expect(await tooltip()).toContain("c");
  expect(await press("ArrowDown")).toMatchObject({ index: 0 });
  expect((await user.limits()).xlim).toEqual(xlim);

  expect(await press("Escape", "ArrowRight")).toBeNull();
  expect((await user.limits()).xlim[0]).toBeGreaterThan(xlim[0]);
});

test("after Enter, the arrows lead on from the node that it read", async () => {
  await user.run(() => mount({ matrix: [1, 2, 3].map((x) => [1, 2, 3].map((y) => 10 * x + y)) }));
  expect(await press("Tab", "Enter")).toMatchObject({ z: 22 });
  await press("ArrowRight", "ArrowUp");
  await user.page.waitForFunction(() => heard.hover.length === 3);
  expect(await user.run(() => heard.hover.map(({ z }) => z))).toEqual([22, 32, 33]);
});

test("a new list of columns shows at once, of appended rows too, and a bad one is refused", async () => {
  await user.run(async () => {
    await mount({ data: [{ x: 1, y: 1, id: "first" }], formula: "~ x * y" });
    await chart.append([{ x: 2, y: 2, id: "second" }]);
  });
  await user.page.mouse.move(...(await user.at(2, 2)));
  await user.run(() => chart.update({ tooltip: ["id"] }));
  expect(await user.run(() => codeOf(chart.update({ tooltip: ["di"] })))).toBe("unknown-column");
  expect((await tooltip()).slice(-2)).toEqual(["id", "second"]);
});

test.each(["cpu", "gpu"])(
  "on the %s, each frame of a zoom has points just when few rows are in view",
  async (backend) => {
    const frames = await user.run(async (backend) => {
      const data = cloud(backend === "cpu" ? 400_000 : 30_000);
      const panel = binPlot({ breaks: 16, pointsBelow: 300 });
      await mount({ data, formula: "c ~ a * b", panel, backend });
      for (const half of [1, 0.3, 0.13, 0.12, 0.035, 0.03, 0.01, 0.5]) {
        await chart.zoomTo({ xlim: [-half, half], ylim: [-half, half] });
      }
      await chart.settled();
      // A moved frame only shifts the last picture.
      const fresh = painted.filter(({ quality }) => quality !== "moved");
      return fresh.map(({ numbers, scene }) => {
        const [{ xlim, ylim }] = numbers.viewports;
        const isInView = (a, i) =>
          a >= xlim[0] && a <= xlim[1] && data.b[i] >= ylim[0] && data.b[i] <= ylim[1];
        const [{ type, x, color }] = scene.marks[0];
        const drawn = type === "points" && x.filter((_, i) => color[4 * i + 3] > 0).length;
        const { isUnread } = numbers.processed[0];
        return { rows: data.a.filter(isInView).length, drawn, isUnread };
      });
    }, backend);
    expect(frames.map(({ drawn }) => drawn)).toEqual(frames.map(({ rows }) => rows < 300 && rows));
    expect(frames.some(({ drawn }) => drawn)).toBe(true);
    expect(frames.some(({ isUnread }) => isUnread)).toBe(backend === "gpu");
  },
);
