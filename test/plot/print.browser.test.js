/* global binPlot, canvas, chart, cloud, mount, until */
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { useSession } from "../interact/session.js";

const user = useSession();

const show = (options) =>
  user.run((options) => {
    const panel = binPlot({ statistic: "count", breaks: 8 });
    return mount({ formula: "~ a * b", data: cloud(500), panel, backend: "cpu", ...options });
  }, options);

test("a size on paper holds on the page, and dpi sets and records the pixels", async () => {
  await show({ width: "85mm", height: "60mm", fontSize: "7pt" });
  const { size, bytes, refusals } = await user.run(async () => {
    const blob = await chart.toPNG({ dpi: 300 });
    const faulty = [{ dpi: 0 }, { dpi: 300, scale: 2 }, { dpi: 9000 }];
    return {
      size: [canvas.width, canvas.height, canvas.clientWidth, canvas.clientHeight],
      bytes: [...new Uint8Array(await blob.arrayBuffer())],
      refusals: await Promise.all(faulty.map((one) => chart.toPNG(one).catch(String))),
    };
  });
  expect(size).toEqual([321, 227, 321, 227]);
  const file = Buffer.from(bytes);
  // Reading it checks the checksum of each chunk that the reader knows.
  expect(PNG.sync.read(file)).toMatchObject({ width: 1004, height: 709 });
  const at = file.indexOf("pHYs") + 4;
  expect([file.readUInt32BE(at), file.readUInt32BE(at + 4), file[at + 8]]).toEqual([
    11811, 11811, 1,
  ]);
  expect(refusals).toEqual(
    [/dpi must be/, /only one/, /Lower dpi/].map((words) => expect.stringMatching(words)),
  );
});

test("the canvas paints runs in the chosen font, and a tooltip has them as plain text", async () => {
  await user.run(() => {
    const { prototype } = CanvasRenderingContext2D;
    const { fillText } = prototype;
    globalThis.written = {};
    prototype.fillText = function (text, x, y) {
      globalThis.written[text] = { font: this.font, x, y };
      fillText.call(this, text, x, y);
    };
  });
  const xlab = ["PM", { sub: "two" }, " m", { sup: "three" }];
  await show({ xlab, fontSize: 22, fontFamily: "Font 3; x, serif" });
  const { PM, two, three } = await user.run(() => globalThis.written);
  expect([PM.font, two.font]).toEqual(['24px "Font 3; x", serif', '17.28px "Font 3; x", serif']);
  expect([PM.x < two.x, two.x < three.x, two.y > PM.y, three.y < PM.y]).not.toContain(false);

  await user.page.mouse.move(...(await user.at(0.1, 0.1)));
  await user.run(() => until(() => document.body.textContent.includes("PMtwo mthree")));
});

/** Waits until the corner of the canvas is dark, or light. */
const untilDark = (isDark) =>
  user.run((isDark) => {
    const shown =
      document.querySelector("trellis-plot")?.shadowRoot.querySelector("canvas") ?? canvas;
    return until(() => shown.getContext("2d").getImageData(1, 1, 1, 1).data[0] < 128 === isDark);
  }, isDark);

const prefer = (value) => user.page.emulateMediaFeatures([{ name: "prefers-color-scheme", value }]);
const allow = (scheme) => user.run((scheme) => (document.body.style.colorScheme = scheme), scheme);

async function expectToFollowScheme() {
  await untilDark(false);
  await prefer("dark");
  await untilDark(true);
  await allow("light");
  await untilDark(false);
  await prefer("light");
  await allow("dark");
  await untilDark(true);
  await allow("");
  await untilDark(false);
}

test('theme: "auto" follows the preference and the page, with the colours of each theme', async () => {
  await show({ theme: "auto" });
  await expectToFollowScheme();
  const [auto, dark] = await user.run(async () => {
    document.body.style.colorScheme = "dark";
    const auto = await chart.toSVG();
    document.body.style.colorScheme = "";
    await chart.update({ theme: "dark" });
    return [auto, await chart.toSVG()];
  });
  expect(auto).toBe(dark);
});

test("the tag takes lengths, a font, runs and the theme auto", async () => {
  const svg = await user.run(async () => {
    await load("trellis-gl/element");
    document.body.innerHTML = `<trellis-plot formula="~ a * b" backend="cpu" theme="auto" width="50mm"
      font-size="7pt" font-family="Georgia, serif" xlab='["m", {"sup": "2"}]' ylab="[Ca]"></trellis-plot>`;
    const tag = Object.assign(document.body.firstChild, { data: cloud(200) });
    await tag.settled();
    return `${tag.clientWidth} ${tag.clientHeight} ${await tag.chart.toSVG()}`;
  });
  for (const part of [/^189 142 /, /width="50mm"/, /"Georgia, serif"/, />2<\/tspan>/, />\[Ca\]</]) {
    expect(svg).toMatch(part);
  }
  await expectToFollowScheme();
});
