/** Puts the same rows in a database and in memory, so that one can be the other's oracle. */
import { sqlTable } from "trellis-gl/sql";
import { random } from "../../support/random.js";

let tablesMade = 0;

const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

function typeOf(values) {
  const first = values.find((value) => value !== null);
  if (first instanceof Date) return "TIMESTAMP";
  return { string: "VARCHAR", boolean: "BOOLEAN", bigint: "BIGINT" }[typeof first] ?? "DOUBLE";
}

function textOf(value) {
  if (value instanceof Date) return value.toISOString().replace("T", " ").slice(0, -1);
  return value === null ? null : String(value);
}

const literalOf = (text) => (text === null ? "NULL" : `'${text.replaceAll("'", "''")}'`);

/** Rows of texts as a table. Trino takes many seconds to plan a long VALUES, and none for JSON. */
function tableOf(rows, names, dialect) {
  if (dialect === "trino") {
    const type = `ARRAY(ROW(${names.map((name) => `${name} VARCHAR`)}))`;
    return `UNNEST(CAST(JSON ${literalOf(JSON.stringify(rows))} AS ${type})) AS v(${names})`;
  }
  return `(VALUES ${rows.map((row) => `(${row.map(literalOf)})`)}) AS v(${names})`;
}

/** Gives the new table's name. `types` overrides the SQL type of some columns. */
export async function createTable(engine, columns, types = {}) {
  const name = `table_${tablesMade++}`;
  const names = Object.keys(columns);
  const casts = names.map(
    (column, i) =>
      `CAST(c${i} AS ${types[column] ?? typeOf(columns[column])}) AS ${quoted(column)}`,
  );
  const rows = columns[names[0]].map((_, row) =>
    names.map((column) => textOf(columns[column][row])),
  );
  const aliases = names.map((_, i) => `c${i}`);
  const source = tableOf(rows, aliases, engine.dialect);
  await engine.query(`CREATE TABLE ${name} AS SELECT ${casts} FROM ${source}`);
  return name;
}

/** A `sqlTable`, and the `log` of its statements with the rows that each gave. */
export function watchedTable({ dialect, query }, table) {
  const log = [];
  const logged = async (sql, options) => {
    const rows = await query(sql, options);
    log.push({ sql, rows: rows.length });
    return rows;
  };
  return { data: sqlTable({ table, dialect, query: logged }), log };
}

export async function twins(engine, columns, types) {
  return { columns, ...watchedTable(engine, await createTable(engine, columns, types)) };
}

/** Rows of every kind, with ties, skew and unusable values in every column. */
export function mixedColumns(length = 1500) {
  const { uniform, normal } = random(7);
  const pick = (values) => values[Math.floor(uniform() * values.length)];
  const column = (value, spoilt = [null]) =>
    Array.from({ length }, () => (uniform() < 0.02 ? pick(spoilt) : value()));
  const badNumbers = [null, NaN, Infinity, -Infinity];
  return {
    a: column(normal, badNumbers),
    b: column(() => Math.exp(normal()) - 0.2, badNumbers),
    c: column(() => 1e9 + normal(), badNumbers),
    tenths: column(() => Math.round(uniform() * 30) / 10),
    whole: column(() => BigInt(Math.floor(uniform() * 11) - 3)),
    mass: column(() => uniform() * 3, [null, -1, 0]),
    site: column(() => pick(["s10", "s2", "S1", "o'hare", "Éire"])),
    wet: column(() => uniform() < 0.3),
    seen: column(() => new Date(1.7e12 + Math.floor(uniform() * 4e10))),
  };
}
