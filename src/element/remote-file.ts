/**
 * The file behind an element's `src`. Elements that show the same file share what has been read of
 * it, for as long as any of them needs it.
 */
import { PlotError, type Warning } from "../core/errors.js";
import { isPlainObject } from "../core/values.js";
import type { ReadOptions, TableColumns } from "../io/index.js";
import { neededColumns } from "../plot/spec/input.js";

type Options = Record<string, unknown>;

/** The result of one read: the whole file, or some of its columns. */
interface Part {
  table: TableColumns;
  warnings: Warning[];
}

/** `fraction` is the share that has arrived; undefined while the size is unknown. */
type ProgressListener = (fraction: number | undefined) => void;

/** Only Parquet can be fetched a column at a time. A wrong guess from the name is only slower. */
const PARQUET = /^https?:[^?#]*\.(parquet|parq|pq)([?#]|$)/i;

const open = new Map<string, SharedFile>();

function isAmbiguity(error: unknown): boolean {
  return error instanceof PlotError && error.code === "ambiguous-file";
}

/** The columns that a spec reads; undefined if it may read any, as a panel of one's own may. */
function columnsFor(spec: Options): string[] | undefined {
  const isCustom = (layer: unknown) => isPlainObject(layer) && typeof layer.type !== "string";
  if ([spec.panel].flat().some(isCustom)) return undefined;
  const columns = neededColumns({ ...spec, data: undefined });
  return columns?.length ? columns : undefined;
}

function explained(error: unknown, url: string): unknown {
  const hasFailed = error instanceof PlotError && error.code === "download-failed";
  if (!hasFailed || !url.startsWith("file:")) return error;
  const cause = "A page that is opened from disk may not read files, so this one needs a server.";
  const cure = "Run npx serve or python3 -m http.server in its folder, and open that address.";
  return new PlotError("download-failed", `${cause} ${cure}`, { cause: error });
}

class SharedFile {
  readonly users = new Set<RemoteFile>();
  /** Those of the users that are waiting for a read. */
  readonly listeners = new Set<ProgressListener>();
  private readonly controller = new AbortController();
  private whole?: Promise<Part>;
  private readonly byColumn = new Map<string, Part>();
  /** Reads of columns take turns, so that each fetches only what those before it have not. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly key: string,
    readonly url: string,
    private readonly options: ReadOptions,
  ) {}

  /** A failed download may work next time, so it is forgotten. An ambiguous file stays ambiguous. */
  readWhole(): Promise<Part> {
    return (this.whole ??= this.read().catch((error: unknown) => {
      if (!isAmbiguity(error)) this.whole = undefined;
      throw error;
    }));
  }

  /** The part that holds each of the columns. */
  readColumns(names: string[]): Promise<Part[]> {
    const reading = this.queue.then(async () => {
      const lacking = names.filter((name) => !this.byColumn.has(name));
      if (lacking.length > 0) {
        const part = await this.read(lacking);
        for (const name of lacking) this.byColumn.set(name, part);
      }
      return names.map((name) => this.byColumn.get(name)!);
    });
    this.queue = reading.catch(() => undefined);
    return reading;
  }

  /** Later users of the address start afresh. */
  forget(): void {
    if (open.get(this.key) === this) open.delete(this.key);
  }

  leave(user: RemoteFile): void {
    this.users.delete(user);
    if (this.users.size > 0) return;
    this.controller.abort();
    this.forget();
  }

  private async read(columns?: string[]): Promise<Part> {
    const { readTable } = await import("../io/index.js");
    const warnings: Warning[] = [];
    const table = await readTable(this.url, {
      ...this.options,
      columns,
      signal: this.controller.signal,
      onWarning: (warning) => warnings.push(warning),
      onProgress: ({ loaded, total }) => {
        for (const tell of this.listeners) tell(total && loaded / total);
      },
    }).catch((error: unknown) => Promise.reject(explained(error, this.url)));
    return { table, warnings };
  }
}

/** What one element holds of its file. */
export class RemoteFile {
  /** What the reader said of the table that is held. */
  warnings: readonly Warning[] = [];
  private shared?: SharedFile;
  private held?: { table: TableColumns; isWhole: boolean };

  /** `onProgress` is not called for a table that is held already. */
  constructor(private readonly onProgress: ProgressListener) {}

  /** Whether the table that is held is too narrow for the spec. */
  lacksColumns(spec: Options): boolean {
    if (!this.held || this.held.isWhole) return false;
    const { table } = this.held;
    return !columnsFor(spec)?.every((name) => Object.hasOwn(table, name));
  }

  async tableFor(url: string, options: ReadOptions, spec: Options): Promise<TableColumns> {
    const shared = this.join(url, options);
    if (this.held && !this.lacksColumns(spec)) return this.held.table;

    const tell: ProgressListener = (fraction) => {
      if (this.shared === shared) this.onProgress(fraction);
    };
    shared.listeners.add(tell);
    tell(undefined);
    const { parts, names } = await this.read(shared, spec).finally(() =>
      shared.listeners.delete(tell),
    );
    const columns = names?.map((name, i) => [name, parts[i].table[name]]);
    const table: TableColumns = columns ? Object.fromEntries(columns) : parts[0].table;
    if (this.shared === shared) {
      this.held = { table, isWhole: !names };
      this.warnings = parts.flatMap(({ warnings }) => warnings);
    }
    return table;
  }

  /** The next table is fetched anew, even if other elements still hold the file. */
  discard(): void {
    this.shared?.forget();
    this.release();
  }

  release(): void {
    this.shared?.leave(this);
    this.shared = this.held = undefined;
    this.warnings = [];
  }

  private join(url: string, options: ReadOptions): SharedFile {
    const key = JSON.stringify([url, options]);
    if (this.shared?.key === key) return this.shared;
    this.release();
    this.shared = open.get(key) ?? new SharedFile(key, url, options);
    open.set(key, this.shared);
    this.shared.users.add(this);
    return this.shared;
  }

  /**
   * Reads only the columns that are plotted if that fetches less, or if another column is ambiguous.
   * Those that are held stay, so that going back to an earlier formula costs nothing.
   */
  private async read(shared: SharedFile, spec: Options) {
    const needed = columnsFor(spec);
    const names = needed && [...new Set([...Object.keys(this.held?.table ?? {}), ...needed])];
    if (!names || !PARQUET.test(shared.url)) {
      try {
        return { parts: [await shared.readWhole()] };
      } catch (error) {
        if (!names || !isAmbiguity(error)) throw error;
      }
    }
    return { parts: await shared.readColumns(names), names };
  }
}
