/** The part of the layout that only a figure with conditions, groups, zcases or sizes needs. */
export { columnsOf } from "./columns.js";
export { listSizeOf } from "./key-list.js";
export { stripRoomOf } from "./strips.js";
