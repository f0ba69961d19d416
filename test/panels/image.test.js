import { createServer } from "node:http";
import { geoAlbers } from "d3-geo";
import { image, scatter, toSVG } from "trellis-gl";
import { afterAll, beforeAll, expect, test } from "vitest";
import { BARE, colorsAt, colorsOf, FLAT_WORLD, quartersPNG, WORLD } from "./pictures.js";

const src = quartersPNG();
const bounds = [
  [-100, -40],
  [20, 60],
];
const QUARTERS = ["red", "lime", "blue", "black"];

const server = createServer(({ url }, response) => {
  if (url.startsWith("/quarters"))
    response.writeHead(200, { "content-type": 'image/"><x' }).end(src);
  else if (url === "/page") response.writeHead(200, { "content-type": "image/png" }).end("<html>");
  else response.writeHead(404).end();
});
const addressOf = (path) => `http://127.0.0.1:${server.address().port}${path}`;
beforeAll(() => new Promise((resolve) => server.listen(0, "127.0.0.1", resolve)));
afterAll(() => server.close());

test.each([
  ["a map", WORLD],
  ["plain axes", FLAT_WORLD],
])("on %s, a picture fills its bounds", async (_, figure) => {
  const places = [
    [-98, 58],
    [18, 58],
    [-98, -38],
    [18, -38],
    [23, 0],
    [0, 63],
  ];
  expect(await colorsAt({ ...figure, panel: image({ src, bounds }) }, places)).toEqual([
    ...QUARTERS,
    "white",
    "white",
  ]);
});

test("a picture across 180° is cut there", async () => {
  const panel = image({
    src,
    bounds: [
      [140, -40],
      [-140, 40],
    ],
  });
  const places = [
    [160, 20],
    [-160, 20],
    [160, -20],
    [-160, -20],
    [0, 0],
  ];
  expect(await colorsAt({ ...WORLD, panel }, places)).toEqual([...QUARTERS, "white"]);
});

test("a picture bends with the projection", async () => {
  const coords = { type: "albers", center: [0, 45], parallels: [30, 60] };
  const view = { ...BARE, xlim: [-5000, 5000], ylim: [-2500, 3500], width: 200, height: 120 };
  const colorAt = await colorsOf({
    ...view,
    coords,
    panel: image({
      src,
      bounds: [
        [-40, 25],
        [40, 65],
      ],
    }),
  });
  const project = geoAlbers()
    .rotate([0, 0])
    .center([0, 45])
    .parallels([30, 60])
    .scale(6371.0088 / 50)
    .translate([100, 70]);
  const places = [
    [-35, 47],
    [35, 47],
    [-35, 43],
    [35, 43],
    [0, 67],
    [44, 30],
  ];
  expect(places.map((place) => colorAt(...project(place)))).toEqual([
    ...QUARTERS,
    "white",
    "white",
  ]);
});

test("what lies at the antipode does not cover an azimuthal map", async () => {
  const coords = { type: "azimuthalEqualArea", center: [0, 60] };
  const view = { ...BARE, xlim: [-13_000, 13_000], ylim: [-13_000, 13_000], width: 52, height: 52 };
  const colorAt = await colorsOf({
    ...view,
    coords,
    panel: image({
      src,
      bounds: [
        [-180, -90],
        [180, 90],
      ],
    }),
  });
  // Facets are about a pixel here, so a little of the white shows between them.
  const colors = [colorAt(16, 26), colorAt(36, 26), colorAt(20, 45), colorAt(32, 45)];
  const nearly = [
    /^red|^255,\d\d?,\d\d?$/,
    /^lime|^\d\d?,255,\d\d?$/,
    /^blue|^\d\d?,\d\d?,255$/,
    /^black|^\d\d?,\d\d?,\d\d?$/,
  ];
  expect(colors).toEqual(nearly.map((pattern) => expect.stringMatching(pattern)));
});

test("it lies under the data wherever it is listed, and is embedded once", async () => {
  const data = { x: [-70, -70], y: [35, 35], g: ["a", "b"] };
  const panel = [scatter({ col: "white", pch: 15, cex: 3 }), image({ src, bounds })];
  expect(
    await colorsAt({ ...FLAT_WORLD, data, formula: "~ x * y", panel }, [
      [-70, 35],
      [-90, 35],
    ]),
  ).toEqual(["white", "red"]);
  const svg = await toSVG({ data, formula: "~ x * y | g", panel });
  expect([svg.match(/<image /g).length, svg.match(/<use /g).length]).toEqual([1, 2]);
});

test("every kind of src gives the same SVG, with no trace of an address or a server's words", async () => {
  const svgOf = (src) => toSVG({ panel: image({ src, bounds }) });
  const expected = await svgOf(src);
  expect(expected).toContain(`data:image/png;base64,${src.toString("base64")}`);
  const address = addressOf('/quarters?"><b>');
  const inline = `data:image/png;base64,${src.toString("base64")}`;
  for (const other of [
    address,
    new URL(address),
    inline,
    new Blob([src]),
    new Uint8Array(src).buffer,
  ]) {
    expect(await svgOf(other)).toBe(expected);
  }
});

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const webp = (form, rest) => Buffer.concat([Buffer.from(`RIFF....WEBP${form}....`), hex(rest)]);

test.each([
  ["jpeg", hex("ffd8 ffe0 0004 0000 ffc4 0002 ffc2 000b 08 0002 0103")],
  ["gif", Buffer.concat([Buffer.from("GIF89a"), hex("0301 0200")])],
  ["webp", webp("VP8 ", "000000 9d012a 0301 0200")],
  ["webp", webp("VP8L", "2f 02410000")],
  ["webp", webp("VP8X", "00000000 020100 010000")],
])("the size of a %s is read from its header", async (type, src) => {
  const svg = await toSVG({ panel: image({ src, bounds }) });
  expect(svg).toMatch(new RegExp(`width="259" height="2"[^>]*data:image/${type};`));
});

test("a picture that cannot be had is refused", async () => {
  const huge = Buffer.from(src);
  huge.writeUInt32BE(20_000, 16);
  const cases = [
    [{ src: addressOf("/none") }, "download-failed", /image failed to load.*404/],
    [{ src: addressOf("/page") }, "bad-file", /no PNG, JPEG/],
    [{ src: new Uint8Array(0) }, "bad-file", /no PNG, JPEG/],
    [{ src: src.subarray(0, 60) }, "bad-file", /cut short/],
    [{ src: huge }, "limit-exceeded", /16,384/],
    [{ src: {} }, "bad-option", /an address or bytes/],
    [{ bounds: undefined }, "bad-option", /two corners/],
    [
      {
        bounds: [
          [0, 50],
          [10, 40],
        ],
      },
      "bad-option",
      /south below north/,
    ],
  ];
  for (const [options, code, message] of cases) {
    const svg = toSVG({ ...WORLD, panel: image({ src, bounds, ...options }) });
    await expect(svg).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  }
});
