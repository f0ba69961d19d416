import { afterAll } from "vitest";
import { linkedSuite } from "../sql/shared/linked.js";
import { listingSuite } from "../sql/shared/listing.js";
import { openTrino } from "./trino.js";

const engine = await openTrino();
afterAll(engine.close);

linkedSuite(engine);
listingSuite(engine);
