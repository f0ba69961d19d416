/** What rows need only if some are unusable, or if they have conditions or groups. */
export { partition } from "./partition.js";
export { extentsOf, sortRows } from "./sort.js";
export { answerUnsorted } from "./unsorted.js";
