// Lays out a graph from top to bottom, with lines that run at right angles.
//
// A line leaves the bottom of a box and enters the top of one. It moves sideways only in the channel between two rows,
// on a track that it shares only with lines that have its source or its target.

/** @import { Box, Cell, Link, Route } from "./layers.js" */
/**
 * @typedef {{ x: number, y: number }} Point
 * @typedef {{ width: number, height: number, corners: Point[], lines: Point[][] }} Picture
 * @typedef {{ tops: number[], bottoms: number[], left: number, right: number, track: number }} Bus
 *   A stretch of track, with the places at which lines leave it upwards and downwards.
 */

import { placeColumns, spread } from "./columns.js";
import { layers } from "./layers.js";

const MARGIN = 16;
const TRACK_GAP = 9;
/** The room in a channel above its first track, for a label, and below its last, for an arrowhead. */
const CHANNEL_EDGE = 17;
const PORT_GAP = 30;
const PORT_INSET = 14;

/**
 * @param {Box[]} sizes The first is the entry.
 * @param {Link[]} links
 * @returns {Picture | undefined} Each box's top left corner and each link's line; nothing if there is too much.
 */
export function layOut(sizes, links) {
  const layered = layers(sizes, links);
  if (!layered) return undefined;
  placeColumns(layered);
  const { rows, boxes, routes } = layered;
  const cells = rows.flat();
  const left = cells.reduce((least, cell) => Math.min(least, cell.x - cell.width / 2), Infinity);
  for (const cell of cells) cell.x = Math.round(cell.x - left + MARGIN);

  const stops = new Map(routes.map((route) => [route, route.cells.map((cell) => cell.x)]));
  placePorts(stops, 0, 1, (route) => (route.link.fansOut ? route.link.sort : route));
  placePorts(stops, -1, -2, (route) => route.lane);

  /** @type {Map<unknown, Bus>[]} Channel `n` lies above row `n`. */
  const channels = Array.from({ length: rows.length + 1 }, () => new Map());
  const turns = [...stops].map(([route, xs]) => turnsOf(route, xs, channels));

  const heights = rows.map(() => 0);
  boxes.forEach((box, number) => (heights[box.row] = Math.max(heights[box.row], sizes[number].height)));
  /** @type {{ firstTrack: number, rowTop: number }[]} */
  const levels = [];
  let y = 0;
  channels.forEach((buses, number) => {
    const depth = Math.max(0, assignTracks([...buses.values()]) - 1) * TRACK_GAP;
    const isOuter = number === 0 || number === rows.length;
    const rowTop = y + (isOuter && !buses.size ? MARGIN : 2 * CHANNEL_EDGE + depth);
    levels.push({ firstTrack: y + CHANNEL_EDGE, rowTop });
    y = rowTop + (heights[number] ?? 0);
  });

  const corners = boxes.map((box) => ({ x: box.x - box.width / 2, y: levels[box.row].rowTop }));
  const lines = [...stops].map(([{ link }, xs], number) => [
    { x: xs[0], y: corners[link.from].y + sizes[link.from].height },
    ...turns[number].flatMap(({ channel, bus, from, to }) => {
      const y = levels[channel].firstTrack + bus.track * TRACK_GAP;
      return [from, to].map((x) => ({ x, y }));
    }),
    { x: xs[xs.length - 1], y: corners[link.to].y },
  ]);
  const width = cells.reduce((most, cell) => Math.max(most, cell.x + cell.width / 2), 0) + MARGIN;
  return { width, height: y, corners, lines };
}

/**
 * Spreads the lines along one edge of each box, each as near as it can be to its next stop.
 * @param {Map<Route, number[]>} stops
 * @param {number} end The stop at the box.
 * @param {number} next
 * @param {(route: Route) => unknown} portOf Routes with the same answer share a port.
 */
function placePorts(stops, end, next, portOf) {
  /** @type {Map<Cell, Map<unknown, number[][]>>} */
  const boxes = new Map();
  for (const [route, xs] of stops) {
    const ports = entry(boxes, /** @type {Cell} */ (route.cells.at(end)), () => new Map());
    entry(ports, portOf(route), () => []).push(xs);
  }
  for (const [box, shared] of boxes) {
    const reach = box.width / 2 - PORT_INSET;
    const wishOf = (/** @type {number[][]} */ lines) => {
      const wishes = lines.map((xs) => xs.at(next) ?? 0);
      const nearest = wishes.reduce((best, x) => (Math.abs(x - box.x) < Math.abs(best - box.x) ? x : best));
      const isAmongThem = wishes.some((x) => x < box.x) && wishes.some((x) => x > box.x);
      return isAmongThem && Math.abs(nearest - box.x) > reach / 2 ? box.x : nearest;
    };
    const ports = [...shared.values()].map((lines) => ({ lines, wish: wishOf(lines) })).sort((a, b) => a.wish - b.wish);
    const gap = Math.min(PORT_GAP, (2 * reach) / ports.length);
    // A line that must turn anyway leaves from near the middle.
    const wishes = ports.map(({ wish }) =>
      Math.abs(wish - box.x) <= reach ? wish : box.x + (Math.sign(wish - box.x) * reach) / 2,
    );
    const weights = ports.map(({ wish }, index) => (wish === wishes[index] ? 1000 : 1));
    spread(wishes, weights, () => gap).forEach((x, index) => {
      const [least, most] = [box.x - reach + index * gap, box.x + reach - (ports.length - 1 - index) * gap];
      for (const xs of ports[index].lines) xs.splice(end, 1, Math.round(Math.min(most, Math.max(least, x))));
    });
  }
}

/**
 * The sideways moves of a route, each of which is booked on a bus.
 * @param {Route} route
 * @param {number[]} xs
 * @param {Map<unknown, Bus>[]} channels
 */
function turnsOf({ link, lane, cells }, xs, channels) {
  const turns = [];
  for (let hop = 0; hop + 1 < xs.length; hop++) {
    const [from, to] = [xs[hop], xs[hop + 1]];
    if (from === to) continue;
    const [leavesDownwards, arrivesDownwards] = [!lane.goesBack || hop === 0, !lane.goesBack || hop + 2 === xs.length];
    const channel = cells[hop].row + Number(leavesDownwards);
    const owner = link.fansOut && hop === 0 ? `${link.from} ${link.sort}` : lane;
    const bus = entry(channels[channel], owner, () => ({ tops: [], bottoms: [], left: from, right: from, track: 0 }));
    for (const [pins, x] of /** @type {const} */ ([
      [leavesDownwards ? bus.tops : bus.bottoms, from],
      [arrivesDownwards ? bus.bottoms : bus.tops, to],
    ])) {
      if (!pins.includes(x)) pins.push(x);
    }
    [bus.left, bus.right] = [Math.min(bus.left, from, to), Math.max(bus.right, from, to)];
    turns.push({ channel, bus, from, to });
  }
  return turns;
}

/**
 * Stacks a channel's buses so that few lines cross, and gives the number of tracks.
 * @param {Bus[]} buses
 */
function assignTracks(buses) {
  /** @type {Bus[]} */
  const order = [];
  for (const bus of buses) {
    let [cost, least, best] = [0, 0, 0];
    order.forEach((other, index) => {
      cost += clashes(other, bus) - clashes(bus, other);
      if (cost < least) [least, best] = [cost, index + 1];
    });
    order.splice(best, 0, bus);
  }
  order.forEach((bus, index) => {
    for (const above of order.slice(0, index)) {
      const overlaps = above.left - TRACK_GAP < bus.right && bus.left < above.right + TRACK_GAP;
      if (overlaps) bus.track = Math.max(bus.track, above.track + 1);
    }
  });
  return Math.max(0, ...order.map((bus) => bus.track + 1));
}

/**
 * What it costs to put one bus above another. Two lines that run along each other are far worse than two that cross.
 * @param {Bus} upper
 * @param {Bus} lower
 */
function clashes(upper, lower) {
  /** @type {(pins: number[], bus: Bus) => number} */
  const crossing = (pins, bus) => pins.filter((x) => bus.left <= x && x <= bus.right).length;
  const along = upper.bottoms.filter((x) => lower.tops.some((other) => Math.abs(x - other) < 5)).length;
  return crossing(upper.bottoms, lower) + crossing(lower.tops, upper) + 100 * along;
}

/**
 * @template K, V
 * @param {Map<K, V>} map
 * @param {K} key
 * @param {() => NoInfer<V>} make
 */
function entry(map, key, make) {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}
