/** Runs the step of the benchmark that the address names, and posts its cases to the page. */
import { PARTS } from "../benchmark.js";
import { makeRows } from "../kit/rows.js";

async function casesOf({ part, step, rounds, shrink, backends }) {
  const measure = PARTS.find(({ id }) => id === part).steps[step];
  const cases = [];
  const shrunk = (count) => Math.ceil(count / shrink);
  const setting = {
    rounds: Number(rounds),
    backends: backends.split(","),
    shrunk,
    rowsOf: (count) => makeRows(shrunk(count)),
  };
  // A step gives a list of cases, or yields them one by one.
  for await (const one of await measure(setting)) cases.push(one);
  return cases;
}

window.hasStarted = true;
casesOf(Object.fromEntries(new URLSearchParams(location.search))).then(
  (cases) => parent.postMessage({ cases }),
  (error) => parent.postMessage({ error: error.message }),
);
