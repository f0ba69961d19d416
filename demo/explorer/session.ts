/** The state of the explorer, and its place in the browser's history. */
import { PlotError } from "trellis-gl";
import { showProgress } from "../common/download.js";
import * as curtain from "./curtain.js";
import { readDataset, type Dataset, type Origin, type ZonedReading } from "./dataset.js";
import { withTopsAmongTicked } from "./filters/edit.js";
import { withCategoriesNamed } from "./filters/positions.js";
import { firstFigure } from "./first-figure.js";
import { checked, fromHash, toHash } from "./link.js";
import { withOptions } from "./options.js";
import { columnsUsed } from "./roles.js";
import { SAMPLES } from "./samples.js";
import type { Figure, Saved, Source, View } from "./saved.js";

export interface Open {
  figure: Figure;
  dataset: Dataset;
}

/** `isGesture` says that a hand has moved the view or a filter, and that nothing else has changed. */
type Listener = (open: Open | undefined, isGesture: boolean) => void;

/** A gesture is one step of the history, once it has rested this long. */
const REST_MS = 350;

function fileNameOf(path: string): string {
  const name = new URL(path, location.href).pathname.split("/").at(-1)!;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** The fields of a figure alone, and always in one order, so that equal figures make equal links. */
function figureIn({ top, spec, view, trend, dpi, termNames }: Partial<Figure>): Figure | undefined {
  return spec && { top, spec, view, trend, dpi, termNames };
}

/** A faulty formula misses no column: the figure itself says what is wrong with it. */
function columnsMissing(figure: Figure, { table }: Dataset): string[] {
  const names = Object.keys(table);
  try {
    return columnsUsed(figure, names).filter((name) => !names.includes(name));
  } catch {
    return [];
  }
}

export class Session {
  saved?: Saved;
  open?: Open;
  /** The user's files by name, so that back and forward need not ask for them again. */
  private readonly files = new Map<string, File>();
  private readonly listeners: Listener[] = [];
  /** A link whose file the user has yet to give. */
  private awaited?: Saved;
  private reading?: AbortController;
  private resting?: number;

  subscribe(listener: Listener): void {
    this.listeners.push(listener);
  }

  /** Shows what the address says. */
  follow(): void {
    clearTimeout(this.resting);
    this.resting = this.awaited = undefined;
    try {
      const path = new URLSearchParams(location.search).get("file");
      const source = path === null ? SAMPLES[0] && { sample: SAMPLES[0].id } : { path };
      const saved = fromHash(location.hash) ?? (source && checked({ version: 1, source }));
      if (saved) return void this.load(saved);
      this.close();
      curtain.showWelcome();
    } catch (error) {
      this.close();
      curtain.showFailure("There is a fault in the link", error);
    }
  }

  /** Moves to another source, or another way to read it. */
  go(saved: Saved, wish?: Figure): void {
    this.commit();
    this.awaited = undefined;
    history.pushState(null, "", toHash(saved));
    void this.load(saved, wish);
  }

  /**
   * The file that a link asked for gets the link's figure, under any name, if it has the columns. A
   * newer version of the file on show keeps the figure too.
   */
  openFile(file: File): void {
    const { awaited, open } = this;
    const source = { file: file.name };
    this.files.set(file.name, file);
    if (awaited) {
      void this.load({ ...awaited, source });
    } else if (open?.dataset.origin.name === file.name) {
      this.go({ version: 1, source, read: this.saved?.read }, open.figure);
    } else {
      this.go({ version: 1, source });
    }
  }

  /** Changes the figure. While a slider moves, `isFinal` is false, and the history is left alone. */
  edit(change: (figure: Figure, dataset: Dataset) => Figure, isFinal = true): void {
    if (!this.open) return;
    if (this.resting !== undefined) this.commit();
    const { figure, dataset } = this.open;
    this.set(withTopsAmongTicked(change(figure, dataset), dataset), dataset);
    if (isFinal) this.commit();
  }

  /** Follows one move of a brush. The history is left alone until `commit`. */
  step(change: (figure: Figure) => Figure): void {
    if (!this.open) return;
    if (this.resting !== undefined) this.commit();
    this.set(change(this.open.figure), this.open.dataset, true);
  }

  noteView(view: View | undefined): void {
    if (!this.open) return;
    this.set({ ...this.open.figure, view }, this.open.dataset, true);
    clearTimeout(this.resting);
    this.resting = window.setTimeout(() => this.commit(), REST_MS);
  }

  /** Makes the present state a step of the history, unless it is one. */
  commit(): void {
    clearTimeout(this.resting);
    this.resting = undefined;
    const hash = this.open && toHash(this.saved!);
    if (hash && hash !== location.hash) history.pushState(null, "", hash);
  }

  private set(figure: Figure, dataset: Dataset, isGesture = false): void {
    const { source, read } = this.saved!;
    this.saved = { version: 1, source, read, ...figureIn(figure) };
    this.open = { figure, dataset };
    for (const listener of this.listeners) listener(this.open, isGesture);
  }

  private close(saved?: Saved): void {
    this.reading?.abort();
    this.saved = saved;
    this.open = undefined;
    for (const listener of this.listeners) listener(undefined, false);
  }

  private originOf(source: Source): Origin | undefined {
    if ("path" in source) return { name: fileNameOf(source.path), content: source.path };
    if ("file" in source) {
      const content = this.files.get(source.file);
      return content && { name: source.file, content };
    }
    const sample = SAMPLES.find(({ id }) => id === source.sample);
    if (sample) return { name: sample.file, content: sample.url, sample };
    throw new PlotError("bad-option", `This explorer has no sample "${source.sample}".`);
  }

  /** Undefined if the user has yet to give the file, or has moved on. */
  private async datasetOf(saved: Saved, read: ZonedReading): Promise<Dataset | undefined> {
    const held = this.open?.dataset;
    const origin = this.originOf(saved.source);
    const isReadAlike = JSON.stringify(held?.read) === JSON.stringify(read);
    if (held && held.origin.content === origin?.content && isReadAlike) return held;

    this.close(saved);
    if (!origin) {
      this.awaited = saved;
      curtain.askForFile((saved.source as { file: string }).file);
      return undefined;
    }
    const { signal } = (this.reading = new AbortController());
    const bar = curtain.showReading(origin.name);
    try {
      const dataset = await readDataset(origin, read, {
        signal,
        onProgress: (progress) => showProgress(bar, progress),
      });
      return signal.aborted ? undefined : dataset;
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  }

  /** The address stays as it is, so that the link's figure outlives a reload too. */
  private awaitOtherFile(saved: Saved, { origin }: Dataset, missing: string[]): void {
    this.close(saved);
    this.awaited = saved;
    curtain.showMissing(origin.name, missing, () => this.go({ version: 1, source: saved.source }));
  }

  /** `wish` is a figure to show if the file has its columns. */
  private async load(saved: Saved, wish?: Figure): Promise<void> {
    try {
      const { spec, read = {} } = saved;
      const { timeZone } = spec ?? wish?.spec ?? {};
      const dataset = await this.datasetOf(saved, withOptions(read, { timeZone }));
      if (!dataset) return;
      const [preset] = Object.values(dataset.origin.sample?.presets ?? {});
      const linked = figureIn(saved);
      const missing = linked ? columnsMissing(linked, dataset) : [];
      if (missing.length > 0) return this.awaitOtherFile(saved, dataset, missing);
      const fitting = wish && columnsMissing(wish, dataset).length === 0 ? wish : undefined;
      const given = linked ? withCategoriesNamed(linked, dataset) : fitting;
      if (!given && read.matrix === undefined && dataset.looksLikeMatrix) {
        return await this.load({ ...saved, read: { ...read, matrix: true } });
      }
      const figure = given ?? preset ?? firstFigure(dataset);
      this.saved = saved;
      this.awaited = undefined;
      curtain.lift();
      this.set({ ...figure, spec: withOptions(figure.spec, { timeZone }) }, dataset);
      history.replaceState(null, "", toHash(this.saved));
    } catch (error) {
      this.close(saved);
      if (!curtain.isAmbiguity(error)) {
        return curtain.showFailure("The data could not be read", error);
      }
      curtain.askForReading(error, (read) => {
        void this.load({ ...saved, read: { ...saved.read, ...read } }, wish);
      });
    }
  }
}
