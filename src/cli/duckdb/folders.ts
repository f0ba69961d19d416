/** Columns that a partitioned table keeps in the names of its folders, as in year=2024/part.csv. */
import { Job } from "../../core/job.js";
import { parse } from "../../io/parse.js";
import { openBlob } from "../../io/source.js";
import { folderValues, type Input } from "../files.js";
import type { Relation } from "./data.js";
import type { Database } from "./database.js";
import { LoadedTable } from "./loaded-table.js";

/** A row for each file, with the columns `names`. Their types are decided as a file's would be. */
export async function loadFolders(
  names: string[],
  { files, options, terminal }: Input,
  database: Database,
): Promise<Relation> {
  const rows = files.map(folderValues).map((values) => names.map((name) => values.get(name)));
  const json = JSON.stringify({ columns: names, data: rows });
  const { decimal, dateOrder, timeZone, missing } = options;
  const given = Object.entries(options.types ?? {}).filter(([name]) => names.includes(name));
  const reading = {
    options: { decimal, dateOrder, timeZone, missing, types: Object.fromEntries(given) },
    job: new Job(),
  };
  const { columns, warnings } = await parse(openBlob(new Blob([json])), reading, () => undefined);
  for (const { message } of warnings) terminal.warn(`In the names of the folders: ${message}`);

  const table = await LoadedTable.create(database, "folders");
  files.forEach(() => table.expectFile(1));
  await table.append(columns);
  return table.relation;
}
