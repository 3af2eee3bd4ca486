// The second step of the layout: how far across each cell is.

/** @import { Cell, Lane, Layers } from "./layers.js" */

const BOX_GAP = 28;
const LANE_GAP = 14;
const BOX_TO_LANE_GAP = 20;
const ROUNDS = 40;
/** A lane holds its line harder than a box holds its place, since a bend is harder to read than a step aside. */
const LANE_WEIGHT = 4;

/** @param {Layers} layers */
export function placeColumns({ rows, lanes }) {
  for (let round = 0; round < ROUNDS; round++) {
    const lines = new Map(lanes.map((lane) => [lane, lineOf(lane)]));
    for (const row of round % 2 ? rows.toReversed() : rows) {
      const wishes = row.map((cell) => {
        // The first round has only the rows above to go by.
        if (round === 0) return centre([...cell.above]) ?? 0;
        return (cell.lane ? lines.get(cell.lane) : centre([...cell.above, ...cell.below])) ?? cell.x;
      });
      const weights = row.map((cell) => (cell.lane && round > ROUNDS / 4 ? LANE_WEIGHT : 1));
      spread(wishes, weights, (index) => gap(row[index - 1], row[index])).forEach((x, index) => (row[index].x = x));
    }
  }
  for (const lane of lanes) straighten(lane, rows);
}

/**
 * The places nearest to `wishes`, by weighted squares, that keep their order and their gaps (pooling adjacent
 * violators).
 * @param {number[]} wishes
 * @param {number[]} weights
 * @param {(index: number) => number} gapBefore
 */
export function spread(wishes, weights, gapBefore) {
  let total = 0;
  const shifts = wishes.map((_, index) => (total += index && gapBefore(index)));
  /** @type {{ at: number, weight: number, count: number }[]} */
  const pools = [];
  wishes.forEach((wish, index) => {
    let pool = { at: wish - shifts[index], weight: weights[index], count: 1 };
    for (let last; (last = pools.at(-1)) && last.at > pool.at; pools.pop()) {
      const weight = last.weight + pool.weight;
      pool = { at: (last.at * last.weight + pool.at * pool.weight) / weight, weight, count: last.count + pool.count };
    }
    pools.push(pool);
  });
  return pools.flatMap((pool) => Array(pool.count).fill(pool.at)).map((at, index) => at + shifts[index]);
}

/** @type {(left: Cell, right: Cell) => number} */
function gap(left, right) {
  const space = left.lane && right.lane ? LANE_GAP : left.lane || right.lane ? BOX_TO_LANE_GAP : BOX_GAP;
  return (left.width + right.width) / 2 + space;
}

/** @param {[Cell, number][]} pulls */
function centre(pulls) {
  const weight = pulls.reduce((sum, [, pull]) => sum + pull, 0);
  return weight ? pulls.reduce((sum, [cell, pull]) => sum + cell.x * pull, 0) / weight : undefined;
}

/**
 * Where a lane would run if it were straight: among its cells, and a little towards the boxes that it serves.
 * @param {Lane} lane
 */
function lineOf(lane) {
  /** @type {[Cell, number][]} */
  const pulls = [];
  for (const cell of lane.cells.values()) {
    const served = [...cell.above.keys(), ...cell.below.keys(), cell.beside ?? cell].filter((it) => !it.lane);
    pulls.push([cell, 1]);
    for (const box of served) pulls.push([box, 0.05]);
  }
  return centre(pulls);
}

/**
 * Gives one place to each longest run of a lane's cells that has room for it.
 * @param {Lane} lane
 * @param {Cell[][]} rows
 */
function straighten(lane, rows) {
  /** @type {{ cells: Cell[], least: number, most: number }[]} */
  const runs = [];
  for (const cell of [...lane.cells.values()].sort((a, b) => a.row - b.row)) {
    const [left, right] = [rows[cell.row][cell.index - 1], rows[cell.row][cell.index + 1]];
    // Half a gap may be given up for it.
    const least = left ? left.x + gap(left, cell) - LANE_GAP / 2 : -Infinity;
    const most = right ? right.x - gap(cell, right) + LANE_GAP / 2 : Infinity;
    const run = runs.at(-1);
    if (run && least <= run.most && most >= run.least) {
      run.cells.push(cell);
      [run.least, run.most] = [Math.max(least, run.least), Math.min(most, run.most)];
    } else {
      runs.push({ cells: [cell], least, most });
    }
  }
  for (const { cells, least, most } of runs) {
    const mean = cells.reduce((sum, cell) => sum + cell.x, 0) / cells.length;
    for (const cell of cells) cell.x = Math.min(most, Math.max(least, mean));
  }
}
