/** released-specs.json has specs as users saved them, and the numbers of the first release. */
import { compute, toSVG } from "trellis-gl";
import { readTable } from "trellis-gl/io";
import { expect, test } from "vitest";
import { fromHash, toHash } from "../../demo/explorer/link.js";
import { readJson } from "../../scripts/project.js";

const TABLES = {
  meuse: await readTable(new URL("../fixtures/meuse.csv", import.meta.url)),
  weather: await readTable(
    new URL("../../node_modules/vega-datasets/data/seattle-weather.csv", import.meta.url),
  ),
};

/** Makes each number match to eight digits. JSON has null for NaN. */
function roughly(value) {
  if (value === null) return NaN;
  if (typeof value === "string") return value;
  if (typeof value === "number") {
    return expect.closeTo(value, 8 - Math.log10(Math.abs(value) || 1));
  }
  if (Array.isArray(value)) return value.map(roughly);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, roughly(item)]));
}

test.each(readJson("test/package/released-specs.json"))(
  "$name: it opens whole from a link, and gives the released numbers",
  async ({ table, spec, result, columns }) => {
    const saved = { version: 1, source: { file: `${table}.csv` }, spec };
    expect(fromHash(toHash(saved))).toEqual(saved);

    const whole = { ...spec, data: TABLES[table] };
    const computed = await compute(whole);
    expect(computed).toMatchObject(roughly(result));
    for (const [name, values] of Object.entries(columns)) {
      expect(computed.toRows().map((row) => row[name])).toEqual(roughly(values));
    }
    expect(await toSVG(whole)).not.toContain("NaN");
  },
);
