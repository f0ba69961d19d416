/** What has been drawn in each small square of a panel, so that labels can keep clear of it. */
import type { PointsMark, TextShape } from "../../panels/marks.js";
import { textWidth } from "../../trellis/text.js";
import type { Gap } from "../layers.js";
import { TEXT_SIZE } from "../shape-geometry.js";
import { symbolRadius } from "../../trellis/figure.js";
import { toPixel, valueAt, type View } from "../view.js";

/** In CSS pixels. */
const SQUARE = 2;
const NOTHING = -1;
/** A line can be broken for a label, but a symbol or a word cannot, so these count for more. */
const SOLID = -2;
const SOLID_WEIGHT = 5;
/** Among more points than this, labels take their chance. */
const MOST_POINTS = 2000;
const LARGEST_RADIUS = 20;

export class Clutter {
  private readonly columns: number;
  private readonly owners: Int32Array;

  /** `view` is in CSS pixels. */
  constructor(readonly view: View) {
    this.columns = Math.ceil(view.box.width / SQUARE);
    this.owners = new Int32Array(this.columns * Math.ceil(view.box.height / SQUARE)).fill(NOTHING);
  }

  addLine(path: number[], owner: number): void {
    for (let i = 2; i < path.length; i += 2) {
      this.mark(path[i], path[i + 1], owner);
      this.mark((path[i - 2] + path[i]) / 2, (path[i - 1] + path[i + 1]) / 2, owner);
    }
  }

  addPoints({ x, y, cex }: PointsMark): void {
    if (x.length > MOST_POINTS) return;
    for (let i = 0; i < x.length; i++) {
      const radius = Math.min(symbolRadius(valueAt(cex, i)), LARGEST_RADIUS);
      this.markBox([toPixel(this.view.x, x[i]), toPixel(this.view.y, y[i])], radius, radius);
    }
  }

  addText({ x, y, text, size = TEXT_SIZE, anchor = "middle", rotate }: TextShape): void {
    const half = Math.min(textWidth(text, size) / 2, this.view.box.width);
    const shift = { start: half, middle: 0, end: -half }[anchor];
    if (rotate) this.markBox([x, y], half, half);
    else this.markBox([x + shift, y], half, Math.min(size, this.view.box.height));
  }

  /** The share of a gap, and of a little more above and below it, that is taken by others. */
  crowding({ x, y, cos, sin, halfLength, halfHeight }: Gap, owner: number): number {
    let taken = 0;
    let tried = 0;
    for (let along = -halfLength; along <= halfLength; along += 2 * SQUARE) {
      for (let across = -halfHeight - 0.5; across <= halfHeight + 1; across += SQUARE, tried++) {
        const at = this.indexOf(x + along * cos - across * sin, y + along * sin + across * cos);
        if (this.owners[at] === SOLID) taken += SOLID_WEIGHT;
        else if (this.owners[at] !== NOTHING && this.owners[at] !== owner) taken++;
      }
    }
    return taken / tried;
  }

  private indexOf(x: number, y: number): number {
    return ((x / SQUARE) | 0) + ((y / SQUARE) | 0) * this.columns;
  }

  private mark(x: number, y: number, owner: number): void {
    const { width, height } = this.view.box;
    if (x >= 0 && x < width && y >= 0 && y < height) this.owners[this.indexOf(x, y)] = owner;
  }

  private markBox([x, y]: [number, number], halfWidth: number, halfHeight: number): void {
    for (let down = -halfHeight; down < halfHeight + SQUARE; down += SQUARE) {
      for (let across = -halfWidth; across < halfWidth + SQUARE; across += SQUARE) {
        this.mark(x + across, y + down, SOLID);
      }
    }
  }
}
