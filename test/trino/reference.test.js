import { afterAll } from "vitest";
import { trendSuite } from "../panels/trend-suite.js";
import { referenceSuite } from "../sql/shared/reference.js";
import { createTable, watchedTable } from "../sql/shared/tables.js";
import { openTrino } from "./trino.js";

const engine = await openTrino();
afterAll(engine.close);

referenceSuite(engine);
trendSuite(async (columns) => watchedTable(engine, await createTable(engine, columns)).data);
