/**
 * Which nodes have a row within a distance, exactly. One row from each small square marks nearly
 * all of them. Only the rows of squares that might reach another node are then tried one by one.
 */
import { run } from "../../core/steps.js";
import { borderOf, near as nearOnCpu, SLACK, widthOf } from "../../cpu/near.js";
import type { RequestOf } from "../../grid/requests.js";
import { AXES, type Range } from "../../scale/axis.js";
import { eachRow, type Reply } from "../reply.js";
import { Scan, Slots, type Ask, type FrameContext } from "../scan.js";
import { aggregate, asDouble, between, double, extend, pairWith, restrict } from "../text.js";

/** Left, right, bottom and top, where the nodes' extent is the unit square. */
type Sides = [number, number, number, number];

/** Gives a test of whether any point of a rectangle could be near a node that is not marked. */
function reachTester(mask: Uint8Array, request: RequestOf<"near">): (sides: Sides) => boolean {
  const [across, up] = [request.x.count - 1, request.y.count - 1];
  const reach = request.distance + SLACK;
  const unmarkedBefore = new Uint32Array(mask.length + 1);
  mask.forEach((mark, node) => (unmarkedBefore[node + 1] = unmarkedBefore[node] + 1 - mark));

  return ([left, right, bottom, top]) => {
    const lastLine = Math.min(up, Math.floor((top + reach) * up));
    for (let line = Math.max(0, Math.ceil((bottom - reach) * up)); line <= lastLine; line++) {
      const rise = Math.max(0, bottom - line / up, line / up - top);
      const half = Math.sqrt(Math.max(0, reach * reach - rise * rise));
      const first = Math.max(0, Math.ceil((left - half) * across));
      const last = Math.min(across, Math.floor((right + half) * across));
      const start = line * (across + 1);
      if (first <= last && unmarkedBefore[start + last + 1] > unmarkedBefore[start + first]) {
        return true;
      }
    }
    return false;
  };
}

/** The number of squares along each axis of the region from which rows can reach a node. */
const SQUARES = 128;
/** Keeps the statement well under Trino's million characters. */
const SQUARES_PER_QUERY = 50_000;

type Near = RequestOf<"near">;

class NearScan {
  readonly slots: Slots;
  /** The rows, with `u` and `v`, a row's place in the unit square, and `slot`, its square. */
  private readonly rows: string;
  private readonly of: (pick: (request: Near) => number) => string;

  constructor(
    private readonly frame: FrameContext,
    private readonly asks: Ask<"near">[],
  ) {
    const scan = new Scan(frame, asks);
    const of = (this.of = (pick) => scan.each(asks.map((ask) => pick(ask.request))));
    const views = asks.map(({ request }) => {
      const [x, y] = [request.x, request.y].map((nodes): Range => {
        const margin = borderOf(request) * widthOf(nodes);
        return [nodes.lo - margin, nodes.hi + margin];
      });
      return { x, y };
    });
    const [u, v] = AXES.map(
      (axis) => `(${axis} - ${of((near) => near[axis].lo)}) / ${of((near) => widthOf(near[axis]))}`,
    );
    const perUnit = of((near) => SQUARES / (1 + 2 * borderOf(near)));
    const [column, row] = ["u", "v"].map((name) => {
      const square = `floor((${name} + ${of(borderOf)}) * ${perUnit})`;
      return `least(greatest(${square}, 0e0), ${double(SQUARES - 1)})`;
    });
    this.slots = new Slots(asks.length, SQUARES * SQUARES);
    const slot = this.slots.of(`(${column} + ${row} * ${double(SQUARES)})`);
    this.rows = extend(scan.rows({ views }), { u, v }, { slot });
  }

  /** For each square, its leftmost row and the bounds of all its rows. */
  squares(): Promise<Reply> {
    const columns = {
      first_x: "min(x)",
      first_y: "min_by(y, x)",
      u_lo: "min(u)",
      u_hi: "max(u)",
      v_lo: "min(v)",
      v_hi: "max(v)",
    };
    return this.frame.session.ask(aggregate(this.rows, ["slot"], columns));
  }

  /** The runs of nodes, along each line of them, that the rows of some squares reach. */
  runs(slots: number[]): Promise<Reply> {
    const { of, asks } = this;
    const { dialect, ask } = this.frame.session;
    const [across, up] = [of((near) => near.x.count - 1), of((near) => near.y.count - 1)];
    const reach = of(borderOf);
    const lineCounts = asks.map(
      ({ request }) => Math.min(1, 2 * borderOf(request)) * request.y.count,
    );
    const taps = Array.from({ length: Math.ceil(Math.max(...lineCounts)) + 1 }, (_, tap) => tap);
    const listed = `SELECT listed FROM UNNEST(${dialect.doubles(slots)}) AS items(listed)`;
    const chosen = restrict(this.rows, [`slot IN (${listed})`]);
    const lines = extend(
      pairWith(chosen, "tap", dialect.doubles(taps)),
      { node_row: `greatest(ceil((v - ${reach}) * ${up}), 0e0) + tap` },
      { rise: `node_row / ${up} - v` },
    );
    // The ends of a run are found generously, and then tried as the CPU would try them.
    const distance = of((near) => Math.min(near.distance, Number.MAX_VALUE));
    const misses = (node: string): string => {
      const gap = `(${node} / ${across} - u)`;
      return asDouble(`sqrt(${gap} * ${gap} + rise * rise) > ${distance}`);
    };
    const runs = extend(
      restrict(lines, [`node_row <= ${up}`, between("rise", `0e0 - ${reach}`, reach)]),
      { half: `sqrt(greatest(${reach} * ${reach} - rise * rise, 0e0))` },
      { wide_first: `ceil((u - half) * ${across})`, wide_last: `floor((u + half) * ${across})` },
      {
        run_first: `least(greatest(wide_first + ${misses("wide_first")}, 0e0), ${across} + 1e0)`,
        run_last: `least(wide_last - ${misses("wide_last")}, ${across})`,
      },
    );
    return ask(aggregate(runs, ["ask", "node_row", "run_first"], { run_last: "max(run_last)" }));
  }
}

export async function near(frame: FrameContext, asks: Ask<"near">[]): Promise<Uint8Array[]> {
  const { job } = frame.session;
  const scan = new NearScan(frame, asks);
  const squares = await scan.squares();
  const [slots, firstX, firstY] = ["slot", "first_x", "first_y"].map((name) =>
    squares.numbers(name),
  );
  const columns = ["u_lo", "u_hi", "v_lo", "v_hi"].map((name) => squares.numbers(name));
  const rowsByAsk = asks.map((): number[] => []);
  await eachRow(squares, job, (row) => rowsByAsk[scan.slots.askOf(slots[row])].push(row));

  const masks: Uint8Array[] = [];
  const doubtful: number[] = [];
  for (const [ask, { request }] of asks.entries()) {
    const rows = rowsByAsk[ask];
    const points = { x: rows.map((row) => firstX[row]), y: rows.map((row) => firstY[row]) };
    masks.push(await run(nearOnCpu([points], request), job));
    const reachesUnmarked = reachTester(masks[ask], request);
    await eachRow(rows, job, (i) => {
      const sides = columns.map((column) => column[rows[i]]) as Sides;
      const isOnePoint = sides[0] === sides[1] && sides[2] === sides[3];
      if (!isOnePoint && reachesUnmarked(sides)) doubtful.push(slots[rows[i]]);
    });
  }

  doubtful.sort((a, b) => a - b);
  for (let start = 0; start < doubtful.length; start += SQUARES_PER_QUERY) {
    const runs = await scan.runs(doubtful.slice(start, start + SQUARES_PER_QUERY));
    const names = ["ask", "node_row", "run_first", "run_last"];
    const [owners, lines, firsts, lasts] = names.map((name) => runs.numbers(name));
    await eachRow(runs, job, (row) => {
      const lineStart = lines[row] * asks[owners[row]].request.x.count;
      if (firsts[row] <= lasts[row]) {
        masks[owners[row]].fill(1, lineStart + firsts[row], lineStart + lasts[row] + 1);
      }
    });
  }
  return masks;
}
