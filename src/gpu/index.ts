export { gpuBackend } from "./backend.js";
export { isTrustworthy } from "./self-check.js";
