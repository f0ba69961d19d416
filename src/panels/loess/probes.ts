/** The few nodes at which fits to coarser and finer cells are compared. */
import type { Nodes } from "./lattice.js";

const SPREAD_PROBES = 48;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const BLOCKS_AN_AXIS = 8;
const BLOCKS_A_RIM = 32;
/** A second derivative, with the range and the grid's sides as units. A parabola's is 8. */
const GENTLE_BEND = 40;

/** The corners of the wanted nodes, where a fit is least sure, and some spread among them. */
export function spreadProbes({ x, y, wanted }: Nodes): number[] {
  const all = new Uint32Array(x.length * y.length).map((_, node) => node);
  const nodes = wanted ? all.filter((node) => wanted[node]) : all;
  const goldenSteps = Array.from({ length: SPREAD_PROBES }, (_, i) => (i * GOLDEN) % 1);
  const corners = [0, x.length - 1, nodes.length - x.length, nodes.length - 1];
  const places = [...corners, ...goldenSteps.map((share) => Math.floor(share * nodes.length))];
  return places.flatMap((place) => nodes[place] ?? []);
}

/** The rim has short blocks of its own, since a fit there reaches beyond the rows. */
function blockOf(column: number, row: number, { x, y }: Nodes): number {
  const isOnRim = column % (x.length - 1) === 0 || row % (y.length - 1) === 0;
  const blocks = isOnRim ? BLOCKS_A_RIM : BLOCKS_AN_AXIS;
  const across = Math.floor((column * blocks) / x.length);
  const up = Math.floor((row * blocks) / y.length);
  return (isOnRim ? BLOCKS_AN_AXIS ** 2 : 0) + across + up * blocks;
}

/** In each block where the surface bends sharply, the sharpest node: cells blur such places. */
export async function sharpestProbes(
  nodes: Nodes,
  values: Float64Array,
  range: number,
): Promise<number[]> {
  const { x, y, wanted, breathe } = nodes;
  const bendAt = (node: number, step: number): number =>
    Math.abs(values[node - step] - 2 * values[node] + values[node + step]);
  const sharpest: { node: number; bend: number }[] = [];
  for (let row = 0; row < y.length; row++) {
    await breathe();
    for (let column = 0; column < x.length; column++) {
      const node = column + row * x.length;
      if (wanted?.[node] === 0) continue;
      const across = column > 0 && column < x.length - 1 ? bendAt(node, 1) : 0;
      const up = row > 0 && row < y.length - 1 ? bendAt(node, x.length) : 0;
      const bend = across * x.length ** 2 + up * y.length ** 2;
      if (!(bend > GENTLE_BEND * range)) continue;
      const block = blockOf(column, row, nodes);
      if (bend > (sharpest[block]?.bend ?? 0)) sharpest[block] = { node, bend };
    }
  }
  return sharpest.flatMap(({ node }) => node);
}
