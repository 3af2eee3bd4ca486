// The first step of a layered layout: which row each box is in, and the order within each row.
//
// A link that spans rows gets a thin cell in each, so that it runs between the boxes and never through one. Links of
// one sort to one box share those cells, as a lane: thirty blocks under one handler make one line, not thirty.

/**
 * @typedef {{ width: number, height: number }} Box
 * @typedef {object} Link
 * @property {number} from
 * @property {number} to
 * @property {string} sort Links of one sort to one box may merge.
 * @property {boolean} fansOut It leaves its box on one line with the others of its sort, as a switch's cases do.
 * @property {number} pull How hard it draws its ends into line.
 *
 * @typedef {object} Cell A box, or a lane's place in one row.
 * @property {number} width
 * @property {number} row
 * @property {number} index Its place in the row.
 * @property {number} x Its centre.
 * @property {Map<Cell, number>} above Its neighbours, each with its pull.
 * @property {Map<Cell, number>} below
 * @property {Cell} [beside] At either end of a loop's lane, the box that it runs past.
 * @property {Lane} [lane]
 *
 * @typedef {{ cells: Map<number, Cell>, goesBack: boolean }} Lane
 * @typedef {{ link: Link, lane: Lane, cells: Cell[] }} Route The cells run from the link's source to its target.
 * @typedef {{ rows: Cell[][], boxes: Cell[], lanes: Lane[], routes: Route[] }} Layers
 */

import { GRAPH_CELLS } from "../limits.js";

const SWEEPS = 8;

/**
 * @param {Box[]} sizes The first is the entry.
 * @param {Link[]} links
 * @returns {Layers | undefined} Nothing if the picture would be too large.
 */
export function layers(sizes, links) {
  const rowOf = rowNumbers(sizes.length, links);
  /** @type {Cell[][]} */
  const rows = Array.from({ length: Math.max(...rowOf) + 1 }, () => []);
  /** @type {(row: number, width: number, lane?: Lane) => Cell} */
  const addCell = (row, width, lane) => {
    const cell = { width, row, index: rows[row].length, x: 0, above: new Map(), below: new Map(), lane };
    rows[row].push(cell);
    return cell;
  };
  const boxes = sizes.map((size, number) => addCell(rowOf[number], size.width));

  /** @type {Map<string, Lane>} */
  const lanes = new Map();
  const routes = [];
  let passed = 0;
  for (const link of links) {
    const [from, to] = [boxes[link.from], boxes[link.to]];
    const goesBack = to.row <= from.row;
    const key = [link.to, link.sort, goesBack, link.fansOut && link.from].join();
    const lane = lanes.get(key) ?? { cells: new Map(), goesBack };
    lanes.set(key, lane);
    const between = [];
    for (let row = goesBack ? to.row : from.row + 1; row <= (goesBack ? from.row : to.row - 1); row++) {
      const cell = lane.cells.get(row) ?? addCell(row, 0, lane);
      lane.cells.set(row, cell);
      between.push(cell);
    }
    passed += between.length + 1;
    if (passed > GRAPH_CELLS) return undefined;
    join(goesBack ? between : [from, ...between, to], link.pull);
    if (goesBack) {
      between[0].beside = to;
      between.reverse()[0].beside ??= from;
    }
    routes.push({ link, lane, cells: [from, ...between, to] });
  }
  return { rows: untangled(rows), boxes, lanes: [...lanes.values()], routes };
}

/**
 * Puts each box below all that lead to it, but for the links that close a loop.
 * @param {number} count
 * @param {Link[]} links
 */
function rowNumbers(count, links) {
  /** @type {number[][]} */
  const targets = Array.from({ length: count }, () => []);
  for (const link of links) targets[link.from].push(link.to);

  const [seen, finished] = [new Set(), /** @type {number[]} */ ([])];
  for (let root = 0; root < count; root++) {
    const stack = seen.has(root) ? [] : [{ box: root, next: 0 }];
    seen.add(root);
    for (let top; (top = stack.at(-1));) {
      const target = targets[top.box].at(top.next++);
      if (target === undefined) {
        finished.push(top.box);
        stack.pop();
      } else if (!seen.has(target)) {
        seen.add(target);
        stack.push({ box: target, next: 0 });
      }
    }
  }

  const [rows, placed] = [targets.map(() => 0), new Set()];
  for (const box of finished.reverse()) {
    placed.add(box);
    for (const target of targets[box]) {
      if (!placed.has(target)) rows[target] = Math.max(rows[target], rows[box] + 1);
    }
  }
  return rows;
}

/** @type {(downwards: Cell[], pull: number) => void} */
function join(downwards, pull) {
  for (let at = 1; at < downwards.length; at++) {
    downwards[at - 1].below.set(downwards[at], pull);
    downwards[at].above.set(downwards[at - 1], pull);
  }
}

/**
 * Sorts each row by where its neighbours are, down and up in turn, and keeps the order with the fewest crossings.
 * @param {Cell[][]} rows
 */
function untangled(rows) {
  let [best, fewest] = [rows, Infinity];
  for (let sweep = 0; sweep < SWEEPS && fewest > 0; sweep++) {
    const side = sweep % 2 ? "below" : "above";
    for (const row of side === "above" ? rows : rows.toReversed()) {
      /** @type {(cell: Cell) => number | undefined} */
      const wish = (cell) => {
        const neighbours = [...cell[side].keys()];
        return neighbours.length ? neighbours.reduce((sum, it) => sum + it.index, 0) / neighbours.length : undefined;
      };
      // A cell with no neighbour on that side stays after the one that it follows now.
      const keys = new Map();
      row.forEach((cell, index) => keys.set(cell, wish(cell) ?? keys.get(row[index - 1]) ?? -1));
      for (const cell of row) {
        if (cell.beside && !cell[side].size) keys.set(cell, keys.get(cell.beside) - 1e-6);
      }
      const isLoop = (/** @type {Cell} */ cell) => Number(cell.lane?.goesBack ?? false);
      number(row.sort((a, b) => keys.get(a) - keys.get(b) || isLoop(b) - isLoop(a)));
    }
    const count = rows.reduce((sum, row) => sum + crossings(row), 0);
    if (count < fewest) [best, fewest] = [rows.map((row) => [...row]), count];
  }
  best.forEach(number);
  return best;
}

/** @param {Cell[]} row */
function number(row) {
  row.forEach((cell, index) => (cell.index = index));
}

/** @param {Cell[]} row */
function crossings(row) {
  /** @type {number[]} */
  const earlier = [];
  let count = 0;
  for (const cell of row) {
    const ends = [...cell.below.keys()].map((it) => it.index);
    for (const end of ends) count += earlier.reduce((sum, other) => sum + Number(other > end), 0);
    earlier.push(...ends);
    // A loop's lane crosses whatever lies between it and its box.
    if (cell.beside) count += Math.abs(cell.beside.index - cell.index) - 1;
  }
  return count;
}
