/** The furniture that only a figure with conditions, groups, zcases or sizes has. */
export { addLevelKey, addSizeKey } from "./list-keys.js";
export { stripShapes } from "./strips.js";
