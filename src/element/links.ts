/**
 * The crossfilters of tags that have `link`. Tags with one name and one file, or the very same
 * `data`, share one for as long as any of them is in the page.
 */
import { areSame } from "../core/values.js";
import type { Data } from "../data/column.js";
import { crossfilter, type Crossfilter } from "../linked/crossfilter.js";
import { keyOfData, neededColumns } from "../plot/spec/input.js";

interface Tag {
  /** Asks for its rows again. */
  refresh(): void;
}

type Columns = Map<string, unknown>;

const groups = new Set<LinkGroup>();

export class LinkGroup {
  private shared?: Crossfilter;
  private columns: Columns = new Map();
  /** The columns that each tag plots, as it has read them. */
  private readonly tags = new Map<Tag, Columns>();

  constructor(readonly key: unknown[]) {}

  /** The crossfilter for a tag whose rows are the spec's own. */
  joinWithData(tag: Tag, data: Data): Crossfilter {
    this.shared ??= crossfilter(data);
    this.add(tag, new Map());
    return this.shared;
  }

  /**
   * The crossfilter for a tag that has read `table` from the file. Tags need not have read the same:
   * each skips an ambiguous column that it does not plot, and has its own options for the reader.
   * So the shared rows take each column from the first tag that plots it.
   */
  joinWithFile(tag: Tag, table: object, spec: Record<string, unknown>): Crossfilter {
    const needed = neededColumns(spec);
    const read = Object.entries(table);
    this.add(tag, new Map(read.filter(([name]) => needed?.includes(name) ?? true)));
    const plotted = new Map([...this.tags.values()].reverse().flatMap((own) => [...own]));
    const isHeld = [...plotted].every(([name, column]) => this.columns.get(name) === column);
    if (this.shared && isHeld) return this.shared;

    const columns = new Map([...read, ...plotted]);
    this.shared = crossfilter(Object.fromEntries(columns));
    this.columns = columns;
    for (const other of this.tags.keys()) if (other !== tag) other.refresh();
    return this.shared;
  }

  /** The crossfilter is not destroyed, since the tag's chart may show it until other rows come. */
  leave(tag: Tag): void {
    this.tags.delete(tag);
    if (this.tags.size === 0) groups.delete(this);
  }

  private add(tag: Tag, columns: Columns): void {
    this.tags.set(tag, columns);
    groups.add(this);
  }
}

/** `rows` is a file's URL, or data. */
export function groupOf(name: string, rows: string | Data): LinkGroup {
  const key = [name, ...keyOfData(rows)];
  return [...groups].find((group) => areSame(group.key, key)) ?? new LinkGroup(key);
}
