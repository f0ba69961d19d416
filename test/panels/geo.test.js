import { readFileSync } from "node:fs";
import { geoContains } from "d3-geo";
import { feature } from "topojson-client";
import { compute, geo, path, rule, scatter, text, toSVG } from "trellis-gl";
import { describe, expect, test } from "vitest";
import { looksSame, stateOf } from "../../src/plot/spec/state.js";
import { BARE, colorsAt, colorsOf, FLAT_WORLD, WORLD } from "./pictures.js";

const topology = JSON.parse(readFileSync("node_modules/vega-datasets/data/world-110m.json"));
const land = feature(topology, topology.objects.land);

const ringOf = (w, s, e, n) => [
  [w, s],
  [e, s],
  [e, n],
  [w, n],
  [w, s],
];
const polygon = (...rings) => ({ type: "Polygon", coordinates: rings });
const filled = (shapes) => geo({ shapes, fill: "red", lwd: 0 });
const WINDINGS = { "as given": (ring) => ring, reversed: (ring) => ring.toReversed() };

describe.each([
  ["a map", WORLD],
  ["plain axes", FLAT_WORLD],
])("on %s", (_, figure) => {
  test("a polygon and its hole may each be wound either way", async () => {
    for (const outer of Object.values(WINDINGS)) {
      for (const inner of Object.values(WINDINGS)) {
        const shapes = polygon(outer(ringOf(-60, 0, 60, 60)), inner(ringOf(-10, 20, 10, 40)));
        const places = [
          [-40, 30],
          [0, 30],
          [0, 2],
          [0, 63],
          [120, -40],
        ];
        const colors = await colorsAt({ ...figure, panel: filled(shapes) }, places);
        expect(colors).toEqual(["red", "white", "red", "white", "white"]);
      }
    }
  });

  test.each(Object.keys(WINDINGS))(
    "the world's land, %s, is filled where d3 finds it",
    async (name) => {
      const { coordinates } = land.features?.[0].geometry ?? land.geometry;
      const shapes = {
        type: "MultiPolygon",
        coordinates: coordinates.map((rings) => rings.map(WINDINGS[name])),
      };
      // Antarctica, Chukotka on both sides of 180°, the Caspian, the Sahara, and three oceans.
      const places = [
        [0, -88],
        [90, -75],
        [-177, 67],
        [175, 67],
        [51, 42],
        [10, 22],
        [0, 68],
        [-150, 0],
        [0, -60],
      ];
      const expected = places.map((place) => (geoContains(land, place) ? "red" : "white"));
      expect(await colorsAt({ ...figure, panel: filled(shapes) }, places)).toEqual(expected);
    },
  );

  test.each(Object.keys(WINDINGS))("boxes as wide as the world, %s, are filled", async (name) => {
    const places = [
      [0, 0],
      [170, 50],
      [-90, -80],
    ];
    const colorsFor = (...rings) =>
      colorsAt({ ...figure, panel: filled(polygon(...rings.map(WINDINGS[name]))) }, places);
    expect(await colorsFor(ringOf(-180, -60, 180, 60))).toEqual(["red", "red", "white"]);
    expect(await colorsFor(ringOf(-180, -90, 180, -70))).toEqual(["white", "white", "red"]);
    const ocean = [ringOf(-180, -90, 180, 90), ringOf(-20, -20, 20, 20)];
    expect(await colorsFor(...ocean)).toEqual(["white", "red", "red"]);
  });

  test("every type of geometry is drawn", async () => {
    const geometries = [
      { type: "Point", coordinates: [-100, 50, 12] },
      { type: "MultiPoint", coordinates: [[-50, 50]] },
      {
        type: "LineString",
        coordinates: [
          [0, 10],
          [0, 70],
        ],
      },
      {
        type: "MultiLineString",
        coordinates: [
          [
            [50, 10],
            [50, 70],
          ],
        ],
      },
      { type: "MultiPolygon", coordinates: [[ringOf(90, 30, 130, 70)], []] },
    ];
    const features = [null, { type: "GeometryCollection", geometries }].map((geometry) => ({
      type: "Feature",
      geometry,
    }));
    const panel = geo({
      shapes: { type: "FeatureCollection", features },
      col: "blue",
      fill: "red",
      lwd: 4,
      cex: 2,
    });
    const places = [-100, -50, 0, 50, 90, 110, 150].map((longitude) => [longitude, 50]);
    const colors = await colorsAt({ ...figure, panel }, places);
    expect(colors).toEqual(["blue", "blue", "blue", "blue", "blue", "red", "white"]);
  });
});

test.each(Object.keys(WINDINGS))("a ring across 180°, %s, is cut there", async (name) => {
  for (const east of [-160, 200]) {
    const panel = filled(polygon(WINDINGS[name](ringOf(160, -20, east, 20))));
    expect(
      await colorsAt({ ...WORLD, panel }, [
        [170, 0],
        [-170, 0],
        [0, 0],
      ]),
    ).toEqual(["red", "red", "white"]);
  }
});

test.each([undefined, "map"])(
  "with coords %s, a figure of only geo shows its shapes",
  async (coords) => {
    const colorAt = await colorsOf({
      ...BARE,
      coords,
      width: 100,
      height: 100,
      panel: filled(polygon(ringOf(10, 0, 12, 2))),
    });
    expect([1, 15, 85, 98].map((at) => colorAt(at, at))).toEqual(["white", "red", "red", "white"]);
  },
);

test("shapes repeat in every panel, and move no limit of the rows", async () => {
  const spec = {
    formula: "~ x * y | g",
    data: { x: [1, 2], y: [1, 2], g: ["a", "b"] },
    coords: "map",
  };
  const panel = [filled(polygon(ringOf(-50, -50, 50, 50))), scatter()];
  expect((await toSVG({ ...spec, panel })).match(/fill="#ff0000"/g)).toHaveLength(2);
  const [alone, over] = [
    await compute({ ...spec, panel: scatter() }),
    await compute({ ...spec, panel }),
  ];
  expect([over.coords, over.panels[0].xlim]).toEqual([alone.coords, alone.panels[0].xlim]);
});

test("a million vertices are thinned to the pixel, and cut to the view", async () => {
  const ring = Array.from({ length: 1e6 }, (_, i) => {
    const turn = (2 * Math.PI * i) / 1e6;
    return [50 * Math.cos(turn), 50 * Math.sin(turn)];
  });
  const svg = await toSVG({ ...WORLD, panel: geo({ shapes: polygon(ring) }) });
  expect(svg.length).toBeGreaterThan(3000);
  expect(svg.length).toBeLessThan(30_000);

  const close = { ...BARE, xlim: [49.999, 50.001], ylim: [-0.001, 0.001], width: 100, height: 100 };
  const colorAt = await colorsOf({ ...close, panel: filled(polygon(ring)) });
  expect([colorAt(2, 2), colorAt(47, 97), colorAt(53, 50)]).toEqual(["red", "red", "white"]);
});

test("shapes are neither copied nor compared by their content", () => {
  const shapes = {
    type: "Polygon",
    get coordinates() {
      throw new Error("The shapes were read.");
    },
  };
  const stateWith = (shapes) => stateOf({ panel: geo({ shapes }) });
  expect(stateWith(shapes).settings.panel[0].shapes).toBe(shapes);
  expect(looksSame(stateWith(shapes), stateWith(shapes))).toBe(true);
  expect(looksSame(stateWith(shapes), stateWith(polygon()))).toBe(false);
});

const endless = { type: "GeometryCollection", geometries: [] };
endless.geometries.push(endless);
const inFeature = (geometry) => ({
  type: "FeatureCollection",
  features: [{ type: "Feature", geometry }],
});

test.each([
  [undefined, "bad-option", /shapes must be GeoJSON/],
  ["states.json", "bad-option", /parse a file's text/],
  [topology, "bad-data", /TopoJSON.*topojson-client/],
  [{ type: "Circle" }, "bad-data", /shapes\.type must be a type of GeoJSON/],
  [{ type: "FeatureCollection" }, "bad-data", /shapes\.features must be an array/],
  [
    inFeature(
      polygon([
        [0, 0],
        [1, null],
        [1, 1],
      ]),
    ),
    "bad-data",
    /features\[0\]\.geometry\.coordinates\[0\]\[1\] must be a position/,
  ],
  [
    { type: "Polygon", coordinates: ringOf(0, 0, 1, 1) },
    "bad-data",
    /coordinates\[0\]\[0\] must be a position/,
  ],
  [{ type: "LineString", coordinates: [[0, 0]] }, "bad-data", /at least 2 positions/],
  [polygon(ringOf(178_000, 329_000, 181_000, 333_000)), "bad-data", /in metres/],
  [{ type: "Point", coordinates: [40, -120] }, "bad-data", /longitude first/],
  [endless, "bad-data", /without end/],
  [{ type: "LineString", coordinates: new Array(5_000_001) }, "limit-exceeded", /5,000,000/],
])("bad shapes are refused: %#", async (shapes, code, message) => {
  const failure = { code, message: expect.stringMatching(message) };
  await expect(toSVG({ ...WORLD, panel: geo({ shapes }) })).rejects.toMatchObject(failure);
});

test("only a map takes geo", async () => {
  await expect(toSVG({ coords: "polar", panel: geo({ shapes: land }) })).rejects.toThrow(
    /cannot go with polar/,
  );
});

describe("annotations", () => {
  const square = { ...BARE, width: 200, height: 200 };
  /** A pixel is a unit, and the pole is in the middle. */
  const polar = {
    ...square,
    coords: { type: "polar", max: 100 },
    xlim: [-100, 100],
    ylim: [-100, 100],
  };
  const ink = { col: "blue", lwd: 4 };

  test.each([null, NaN, [null, null], [NaN, 5]].map((gap) => [gap]))(
    "%j breaks a path",
    async (gap) => {
      const points = [[-100, 0], [-50, 0], gap, [50, 0], [100, 0]];
      for (const figure of [FLAT_WORLD, WORLD]) {
        const colors = await colorsAt({ ...figure, panel: path({ points, ...ink }) }, [
          [-75, 0],
          [0, 0],
          [75, 0],
        ]);
        expect(colors).toEqual(["blue", "white", "blue"]);
      }
    },
  );

  test("each stretch of a path is closed and filled, however far it reaches", async () => {
    const points = [
      ...ringOf(-1e7, -1e7, -50, 1e7).slice(0, 4),
      null,
      [50, 0],
      [1e7, 1e7],
      [1e7, -1e7],
    ];
    const panel = path({ points, closed: true, fill: "red", ...ink });
    const colors = await colorsAt({ ...FLAT_WORLD, panel }, [
      [-100, 0],
      [-50, 0],
      [0, 0],
      [100, 0],
      [60, 60],
    ]);
    expect(colors).toEqual(["red", "blue", "white", "red", "white"]);
  });

  test("on a map, a fill is cut at 180°, and rules are meridians and parallels", async () => {
    const panel = [
      path({ points: ringOf(160, -20, -160, 20), fill: "red" }),
      rule({ x: 30, y: 60, ...ink }),
    ];
    const colors = await colorsAt({ ...WORLD, panel }, [
      [170, 0],
      [-170, 0],
      [0, 0],
      [30, -70],
      [-120, 60],
    ]);
    expect(colors).toEqual(["red", "red", "white", "blue", "blue"]);
  });

  test("in polar coordinates, rules are rings and spokes, and paths are by r and angle", async () => {
    const wedge = path({
      points: [
        [0, 0],
        [40, 180],
        [40, 270],
      ],
      fill: "red",
    });
    const colorAt = await colorsOf({ ...polar, panel: [rule({ x: 50, y: 90, ...ink }), wedge] });
    const pixels = [
      [100, 50],
      [135, 135],
      [180, 100],
      [20, 100],
      [90, 110],
    ];
    expect(pixels.map((pixel) => colorAt(...pixel))).toEqual([
      "blue",
      "blue",
      "blue",
      "white",
      "red",
    ]);
  });

  test("text stands at its own coordinates", async () => {
    const xOf = async (spec) => Number(/<text x="([\d.]+)"[^>]*>here/.exec(await toSVG(spec))[1]);
    expect(await xOf({ ...polar, panel: text({ x: 80, y: 270, label: "here" }) })).toBe(20);
    const ternary = { ...square, coords: "ternary", xlim: [0, 1], ylim: [0, 1] };
    for (const shares of [
      { x: 0.2, y: 0.7 },
      { x: 20, y: 70, z: 10 },
    ]) {
      expect(await xOf({ ...ternary, panel: text({ ...shares, label: "here" }) })).toBe(150);
    }
  });

  test("places that the plane lacks are counted, and what has no meaning is refused", async () => {
    const { warnings } = await compute({
      ...polar,
      panel: text({ x: [-1, -2, 3], y: 0, label: "a" }),
    });
    expect(warnings).toEqual([
      { code: "dropped-places", message: expect.stringMatching(/^2 places/) },
    ]);
    await expect(toSVG({ ...polar, panel: rule({ slope: 1 }) })).rejects.toThrow(
      /no meaning in polar/,
    );
    await expect(
      toSVG({
        coords: "ternary",
        panel: path([
          [0, 1],
          [1, 0],
        ]),
      }),
    ).rejects.toThrow(/\[a, b, c\]/);
    await expect(
      toSVG({
        panel: path([
          [0, 1, 2],
          [1, 0, 2],
        ]),
      }),
    ).rejects.toThrow(/a pair/);
  });
});
