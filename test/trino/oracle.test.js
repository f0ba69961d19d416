import { afterAll } from "vitest";
import { answersSuite } from "../sql/shared/answers.js";
import { bindingSuite } from "../sql/shared/binding.js";
import { coordsSuite } from "../sql/shared/coords.js";
import { zonesSuite } from "../sql/shared/zones.js";
import { openTrino } from "./trino.js";

const engine = await openTrino();
afterAll(engine.close);

bindingSuite(engine);
answersSuite(engine);
zonesSuite(engine);
coordsSuite(engine, 1);
