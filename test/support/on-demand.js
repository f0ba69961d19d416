/** For tests that call beneath the stages, which would have loaded this code for them. */
import * as formula from "../../src/formula/on-demand.js";
import * as furniture from "../../src/render/furniture/on-demand.js";
import * as scale from "../../src/scale/on-demand.js";
import * as trellis from "../../src/trellis/on-demand.js";

const all = [formula.evaluator, ...[furniture, scale, trellis].flatMap(Object.values)];
await Promise.all(all.map((code) => code.load()));
