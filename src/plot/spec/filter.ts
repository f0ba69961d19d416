export { checkFilter, rowTestsOf } from "../../grid/filter.js";
