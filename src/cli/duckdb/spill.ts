/** A temporary file that holds a text file's rows until its end has settled their types. */
import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, PlotError } from "../../core/errors.js";
import type { BlockStore } from "../../io/text/growing-array.js";
import { systemCode } from "../errors.js";

const CAUSES = new Map([
  ["ENOENT", "it does not exist"],
  ["ENOTDIR", "it is not a folder"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EROFS", "its disk is read-only"],
  ["ENOSPC", "its disk is full"],
]);

export function temporaryFolderError(error: unknown): PlotError {
  const cause = CAUSES.get(systemCode(error) ?? "") ?? messageOf(error);
  const problem = `DuckDB needs the temporary folder "${tmpdir()}", but ${cause}.`;
  const cure = "Point TMPDIR at a folder that can be written.";
  return new PlotError("bad-file", `${problem} ${cure}`, { cause: error });
}

/** One call may move fewer bytes than it is asked to. */
function moveAll(length: number, move: (done: number) => number): void {
  try {
    for (let done = 0; done < length;) {
      const moved = move(done);
      if (moved === 0) throw new Error("a file in it was cut short");
      done += moved;
    }
  } catch (error) {
    throw temporaryFolderError(error);
  }
}

export class SpillFile implements BlockStore {
  private readonly path: string;
  private readonly descriptor: number;
  private size = 0;

  constructor(folder: string) {
    this.path = join(folder, "rows");
    this.descriptor = openSync(this.path, "w+");
  }

  write(block: NodeJS.ArrayBufferView, place = this.size): number {
    const { byteLength } = block;
    moveAll(byteLength, (done) =>
      writeSync(this.descriptor, block, done, byteLength - done, place + done),
    );
    this.size = Math.max(this.size, place + byteLength);
    return place;
  }

  read(into: NodeJS.ArrayBufferView, place: number): void {
    const { byteLength } = into;
    moveAll(byteLength, (done) =>
      readSync(this.descriptor, into, done, byteLength - done, place + done),
    );
  }

  destroy(): void {
    closeSync(this.descriptor);
    rmSync(this.path, { force: true });
  }
}
