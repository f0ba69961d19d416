/**
 * Parquet has no notion of an ordered category or of a period. Writers note in the footer which
 * columns are such.
 */
import type { FileMetaData } from "hyparquet";
import { isOrdered, periodOfField, polarsLevels } from "./arrow-fields.js";
import { decodeMessages } from "./arrow-messages.js";
import { periodOf, type Period } from "./periods.js";

export interface Note {
  isOrdered: boolean;
  /** The levels, if the writer lists them in the footer. Others list them in the dictionary page. */
  levels?: string[];
  period?: Period;
}

interface PandasColumn {
  field_name?: string;
  name: string;
  numpy_type?: string;
  metadata?: { ordered?: boolean } | null;
}

/** pyarrow, R's arrow and polars keep the Arrow schema, in base64, with a field for each column. */
function notesOfArrow(base64: string, names: string[]): (Note | undefined)[] {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const fields = decodeMessages(bytes).schema?.fields ?? [];
  return names.map((name, index) => {
    // A tool that rewrites a file may keep the schema of other columns.
    const field =
      fields[index]?.name === name ? fields[index] : fields.find((f) => f.name === name);
    if (!field) return undefined;
    return {
      isOrdered: isOrdered(field),
      levels: polarsLevels(field),
      period: periodOfField(field),
    };
  });
}

/** fastparquet keeps only pandas's own description. */
function notesOfPandas(json: string, names: string[]): (Note | undefined)[] {
  const { columns } = JSON.parse(json) as { columns: PandasColumn[] };
  const byName = new Map(columns.map((column) => [column.field_name ?? column.name, column]));
  return names.map((name) => {
    const column = byName.get(name);
    const frequency = column?.numpy_type?.match(/^period\[(.+)\]$/)?.[1];
    const period = frequency === undefined ? undefined : periodOf(frequency);
    return { isOrdered: Boolean(column?.metadata?.ordered), period };
  });
}

/** What the footer notes of each column. `names` are as the file has them, repeats included. */
export function notesOf(
  { key_value_metadata: pairs = [] }: FileMetaData,
  names: string[],
): (Note | undefined)[] {
  const [arrow, pandas] = ["ARROW:schema", "pandas"].map(
    (wanted) => pairs.find(({ key }) => key === wanted)?.value,
  );
  try {
    if (arrow) return notesOfArrow(arrow, names);
    if (pandas) return notesOfPandas(pandas, names);
  } catch {
    // The notes are no part of the format, so a file is whole without them.
  }
  return [];
}
