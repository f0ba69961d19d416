import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { ALIASES } from "./scripts/project.js";
import { BUNDLE_PATH, bundledSource } from "./test/support/bundled-source.js";

const BROWSER_TESTS = "test/**/*.browser.test.js";
const TRINO_TESTS = "test/trino/**/*.test.js";
/** These replace or reload a module of the source, which a bundle does not allow. */
const UNBUNDLED_TESTS = ["test/coords/seam.test.js", "test/panels/descriptors.test.js"];

const UNBUNDLED_SUITE = { name: "unbundled", include: UNBUNDLED_TESTS };
const NODE_SUITE = {
  name: "node",
  include: ["test/**/*.test.js"],
  exclude: [BROWSER_TESTS, TRINO_TESTS, ...UNBUNDLED_TESTS],
};
// Vitest takes the suites by name, so the short Node files come last and leave no core idle.
const BROWSER_SUITE = { name: "browser", include: [BROWSER_TESTS] };
const TRINO_SUITE = { name: "trino", include: [TRINO_TESTS], fileParallelism: false };

/** Node tests that build the package, start processes, or compute for long. */
const SLOW_TESTS = [
  "test/cli/{command,duckdb,explorer,overwrite}.test.js",
  "test/{io,limits}/limits.test.js",
  "test/package/{editor,types}.test.js",
  "test/fuzz/options.test.js",
  "test/panels/smooth{,-real}.test.js",
  "test/source/draft.test.js",
  "test/sql/{reference,source}.test.js",
];
const QUICK_SUITE = { ...NODE_SUITE, exclude: [...NODE_SUITE.exclude, ...SLOW_TESTS] };

const SUITES_BY_MODE = { quick: [QUICK_SUITE, UNBUNDLED_SUITE], trino: [TRINO_SUITE] };

/** `--mode quick` and `--mode trino` choose other suites; `--mode fuzz` makes the fuzzers run long. */
export default defineConfig(({ mode }) => {
  const isFuzzing = mode === "fuzz";
  const shared = {
    // Software GL is slow, and no test is about time.
    testTimeout: isFuzzing ? 0 : 600_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 60_000 } },
    server: { deps: { external: [new RegExp(BUNDLE_PATH)] } },
    env: isFuzzing ? { FUZZ_RUNS: process.env.FUZZ_RUNS ?? "200000" } : {},
  };
  const suites = SUITES_BY_MODE[mode] ?? [NODE_SUITE, UNBUNDLED_SUITE, BROWSER_SUITE];
  const projects = suites.map((suite) => ({
    plugins: suite === UNBUNDLED_SUITE ? [] : [bundledSource()],
    resolve: { alias: ALIASES },
    test: { ...shared, ...suite },
  }));
  // `toSVG` prints its warnings, and the fuzzers draw thousands of figures that have some.
  const onConsoleLog = (text) => !text.startsWith("trellis-gl: ");
  // By default vitest leaves a core free, which is one of two. A browser's file may take 2 GB.
  const maxWorkers = Math.min(availableParallelism(), 4);
  return { test: { projects, onConsoleLog, maxWorkers } };
});
