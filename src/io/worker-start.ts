/**
 * Starts the worker from source, as the demos and the tests do. The package's build replaces this
 * module with one that carries the worker as text: scripts/build/workers.js says why.
 */

/** `reader` is what an earlier worker said that it lacks. This worker can load them all. */
export const startWorker: (reader?: string) => Promise<Worker> = async () =>
  new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
