/**
 * What both of DuckDB's adapters must do, in Node or in a page. Nothing is timed: a statement whose
 * abort is lost never ends.
 */
const ENDLESS = "SELECT sum(sin(i)) AS n FROM range(1000000000000) t(i)";
/** Long enough to be hit by a stray interrupt. */
const COUNT = "SELECT count(*) AS n FROM range(3000000) t(i) WHERE i % 3 = 0";
const COUNTED = [1_000_000];
const STOPPED = "stopped";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** `expected` has what `act` gives, the statements that reached the engine, and open connections. */
export const ABORTS = {
  "an abort before the call sends nothing": {
    async act({ ask }) {
      return [await ask(ENDLESS, AbortSignal.abort(new Error(STOPPED))), await ask(COUNT)];
    },
    expected: { answers: [STOPPED, COUNTED], sent: [COUNT], mostOpen: 1, open: 0 },
  },

  "an abort in the queue rejects at once, and the rest keep their order": {
    async act({ ask, start }) {
      const [running, waiting] = [start(ENDLESS), start("SELECT 2 AS n")];
      const last = ask(COUNT);
      const left = await waiting.abort();
      await pause(30);
      return [left, await running.abort(), await last];
    },
    expected: {
      answers: [STOPPED, STOPPED, COUNTED],
      sent: [ENDLESS, COUNT],
      mostOpen: 1,
      open: 0,
    },
  },

  "an abort while connecting sends nothing": {
    act({ start, hooks }) {
      const statement = start(ENDLESS);
      hooks.onConnect = statement.abort;
      return statement.answer;
    },
    expected: { answers: STOPPED, sent: [], mostOpen: 1, open: 0 },
  },

  "an abort just before the engine starts is not lost": {
    act({ start, hooks }) {
      const statement = start(ENDLESS);
      hooks.beforeRun = statement.abort;
      return statement.answer;
    },
    expected: { answers: STOPPED, sent: [ENDLESS], mostOpen: 1, open: 0 },
  },

  "an abort of a running statement spares the next": {
    async act({ ask, start, hooks }) {
      const statement = start(ENDLESS);
      const next = ask(COUNT);
      await new Promise((resolve) => (hooks.beforeRun = resolve));
      await pause(30);
      return [await statement.abort(), await next];
    },
    expected: { answers: [STOPPED, COUNTED], sent: [ENDLESS, COUNT], mostOpen: 1, open: 0 },
  },

  "an abort after the end does nothing": {
    async act({ ask, start, hooks }) {
      const first = start(COUNT);
      await first.answer;
      hooks.beforeRun = first.abort;
      return [await first.answer, await ask(COUNT)];
    },
    expected: { answers: [COUNTED, COUNTED], sent: [COUNT, COUNT], mostOpen: 1, open: 0 },
  },

  "a failure is the engine's own, and the queue goes on": {
    async act({ ask }) {
      const [bad, none] = await Promise.all([ask("FROM nowhere"), ask("SELECT 1 WHERE false")]);
      return [/Catalog Error.*nowhere/.test(bad), none];
    },
    expected: {
      answers: [true, []],
      sent: ["FROM nowhere", "SELECT 1 WHERE false"],
      mostOpen: 1,
      open: 0,
    },
  },
};

/** Plays one of `ABORTS` on a real database. `methods` names its connections' `run` and `close`. */
export async function play(name, adapter, database, methods) {
  const seen = { sent: [], mostOpen: 0, open: 0 };
  const hooks = {};

  async function connect() {
    seen.mostOpen = Math.max(seen.mostOpen, ++seen.open);
    hooks.onConnect?.();
    const connection = await database.connect();
    const [run, close] = [connection[methods.run], connection[methods.close]];
    connection[methods.run] = (sql) => {
      seen.sent.push(sql);
      hooks.beforeRun?.();
      return run.call(connection, sql);
    };
    connection[methods.close] = () => {
      seen.open--;
      return close.call(connection);
    };
    return connection;
  }

  const query = adapter({ connect });
  const ask = (sql, signal) =>
    query(sql, { signal }).then(
      (rows) => Array.from(rows, (row) => Number(row.n)),
      (error) => error.message,
    );

  function start(sql) {
    const controller = new AbortController();
    const answer = ask(sql, controller.signal);
    function abort() {
      controller.abort(new Error(STOPPED));
      return answer;
    }
    return { answer, abort };
  }

  const answers = await ABORTS[name].act({ ask, start, hooks });
  return { answers, ...seen };
}
