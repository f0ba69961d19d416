/** Reads the nearest node of a surface, or a cell of a level plot. */
import { cellOf, edgesAround } from "../../grid/cells.js";
import type { Output } from "../../panels/protocol.js";
import { AXES } from "../../scale/axis.js";
import { cellAt } from "../cell.js";
import { around, groupOf, hitAt, inDataUnits, type Line, type Reader } from "./reader.js";
import { axisLine, largestGroupFirst, positionText, valueLines } from "./text.js";

export const surfaceReader: Reader<Output & { type: "nodes" }> = {
  hit(output, point, { projection }) {
    if (output.z.length === 0) return undefined;
    const [xEdges, yEdges] = [output.x, output.y].map(edgesAround);
    return hitAt(output, cellOf({ shape: "rect", xEdges, yEdges }, ...projection.toAxes(point)));
  },

  read(found, sheet) {
    const hits = largestGroupFirst(found);
    const { output, place } = hits[0];
    const node = cellAt(output, place);
    const position = AXES.map((axis) =>
      axisLine(sheet, axis, node[axis], () => positionText(sheet, axis, node[axis])),
    );
    // A level plot's classes are bound as its groups, but to the user they are its z.
    const { classes } = output;
    const { rows } = sheet.numbers.bound.layers[sheet.layer];
    const values: Line[] = classes
      ? [[rows!.groups!.label, classes[node.z]]]
      : valueLines(sheet, hits);
    return {
      info: {
        ...inDataUnits(sheet, node),
        z: node.z,
        count: NaN,
        ...(!classes && groupOf(output)),
      },
      position,
      lines: values,
      outline: around(sheet.projection.toPixels([node.x, node.y])),
    };
  },
};
