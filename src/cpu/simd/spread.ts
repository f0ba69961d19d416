/** Runs spread.wat. */
import type { Box } from "../../grid/cells.js";
import type { Spreader, Window } from "../spread.js";
import { borrowWorkspace, BYTES, giveBack } from "./workspace.js";

export function spreader({ x, y }: Window, box: Box): Spreader | undefined {
  const workspace = borrowWorkspace(x.count * y.count);
  if (!workspace) return undefined;
  const { kernels, settings, third, free } = workspace;
  const reach = [box.x[0], box.y[0], box.x[1], box.y[1]];
  settings.set([...reach, x.anchor, y.anchor, 1 / x.step, 1 / y.step]);
  const rowBytes = x.count * BYTES;
  const corner = free.byteOffset - x.first * BYTES - Math.imul(y.first, rowBytes);
  let evenWeight: number | undefined;
  return {
    working: free.subarray(0, x.count * y.count),
    release: () => giveBack(workspace),
    testsRows: true,
    add(block) {
      const { third: weights, length, scale } = block;
      workspace.load(block);
      if (weights) for (let i = 0; i < length; i++) third[i] = weights[i] * scale;
      else if (scale !== evenWeight) third.fill(scale);
      evenWeight = weights ? undefined : scale;
      kernels.place(length, corner, rowBytes);
      kernels.spread(length, rowBytes);
    },
  };
}
