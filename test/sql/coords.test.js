import { afterAll } from "vitest";
import { PANELS } from "../coords/every-panel.js";
import { openDuckDB } from "./duckdb.js";
import { coordsSuite } from "./shared/coords.js";

const engine = await openDuckDB();
afterAll(engine.close);

coordsSuite(engine, PANELS.length);
