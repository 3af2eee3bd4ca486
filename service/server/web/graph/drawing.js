// A method's control-flow graph as SVG.

/** @import { Code } from "../parts/code.js" */
/** @import { Point } from "./layout.js" */
/**
 * @typedef {{ text: string, offset?: number }} Line
 * @typedef {{ offset: number, heading: string, lines: Line[], isStray: boolean }} Card
 */

import { svg } from "../dom.js";
import { BLOCK_CHARACTERS, BLOCK_LINES, GRAPH_BLOCKS } from "../limits.js";
import { shortInstruction, simpleName } from "../names.js";
import { counted, cut, printable, word } from "../words.js";
import { layOut } from "./layout.js";

const LINE_HEIGHT = 17;
const HEADING_HEIGHT = 22;
const PADDING = 9;
const LEAST_WIDTH = 96;
const CORNER = 6;

/**
 * @param {Code} code
 * @returns {{ picture: SVGElement, width: number, height: number } | undefined} Nothing if the graph is too large.
 */
export function drawGraph(code) {
  const { blocks } = code.method;
  if (!blocks.length || blocks.length > GRAPH_BLOCKS) return undefined;
  const edges = blocks.flatMap((block, from) => block.edges.map((edge) => ({ ...edge, from, sort: word(edge.kind) })));
  const cards = cardsOf(code, edges);
  const numbers = new Map(cards.map((card, number) => [card.offset, number]));
  const measure = textMeasure();
  const sizes = cards.map(({ heading, lines }) => ({
    width: 2 * Math.ceil(Math.max(LEAST_WIDTH, measure(heading), ...lines.map((it) => measure(it.text))) / 2 + PADDING),
    height: HEADING_HEIGHT + (lines.length && lines.length * LINE_HEIGHT + 8),
  }));
  const links = edges.map(({ from, target, sort }) => ({
    from,
    to: numbers.get(target) ?? 0,
    sort: sort === "next" ? "jump" : sort,
    fansOut: sort === "case" || sort === "return",
    pull: sort === "exception" ? 0.05 : 1,
  }));
  const layout = cards.length <= GRAPH_BLOCKS && layOut(sizes, links);
  if (!layout) return undefined;

  const wires = edges.map((edge, number) => {
    const isLit = code.takes(blocks[edge.from], edge);
    const isBranch = blocks[edge.from].edges.some((it) => it.label === "taken" && it.kind === "EDGE_KIND_JUMP");
    const answer = isBranch && { jump: "yes", next: "no" }[edge.sort];
    const points = layout.lines[number];
    const [start, end] = [points[0], points[points.length - 1]];
    const d = rounded([...points.slice(0, -1), { x: end.x, y: end.y - 6 }]);
    const isDashed = edge.sort === "exception" || edge.sort === "return";
    const isLoop = end.y < start.y && !isDashed && edge.sort !== "call";
    const wire = svg(
      "g",
      { class: `edge ${edge.sort}${isLoop ? " loop" : ""}${isLit ? " lit" : ""}` },
      svg("title", {}, `${blocks[edge.from].offset} to ${edge.target}${edge.label && `: ${edge.label}`}`),
      // Otherwise the dashes of the lines in one lane would add up to a solid line.
      isDashed && svg("path", { class: "casing", d }),
      svg("path", { class: "wire", d }),
      svg("path", { class: "head", d: `M${end.x} ${end.y}l-4.5 -8h9z` }),
      answer && svg("text", { x: start.x + 4, y: start.y + 11 }, answer),
    );
    return { wire, layer: isLit ? 2 : Number(!isDashed) };
  });
  const { width, height } = layout;
  const label = `Control-flow graph of ${counted(blocks.length, "block")}. The listing has the same jumps as text.`;
  const picture = svg(
    "svg",
    { class: "graph", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    // Lines share lanes, so the lit ones go on top.
    wires.sort((a, b) => a.layer - b.layer).map((it) => it.wire),
    cards.map((card, number) => drawCard(code, card, layout.corners[number], sizes[number])),
  );
  return { picture, width, height };
}

/**
 * A card for each block, and then one for each place that is jumped to and has no instruction.
 * @param {Code} code
 * @param {Api.Edge[]} edges
 * @returns {Card[]}
 */
function cardsOf(code, edges) {
  /** @type {Map<number, Set<string>>} */
  const reasons = new Map([[0, new Set(["entry"])]]);
  for (const edge of edges) reasons.set(edge.target, (reasons.get(edge.target) ?? new Set()).add(reasonFor(edge)));
  const cards = code.method.blocks.map((block) => {
    const own = code.instructionsOf(block);
    const notes = [...(reasons.get(block.offset) ?? [])].filter(Boolean);
    if (own[0].reach === "REACH_UNREACHABLE") notes.push("unreachable");
    if (!notes.length && own[0].line !== undefined) notes.push(`line ${own[0].line}`);
    reasons.delete(block.offset);
    const heading = cut(printable(notes.join(" · ") || `offset ${block.offset}`), BLOCK_CHARACTERS);
    return { offset: block.offset, heading, lines: linesOf(code, own), isStray: false };
  });
  const strays = [...reasons.keys()].map((offset) => ({ offset, heading: `no instruction at ${offset}` }));
  return [...cards, ...strays.map((stray) => ({ ...stray, lines: [], isStray: true }))];
}

/**
 * A switch's keys and a handler's classes head the block that they lead to, where no line can run over them.
 * @param {Api.Edge} edge
 */
function reasonFor({ kind, label }) {
  if (kind === "EDGE_KIND_CASE") return label === "default" ? label : `case ${label}`;
  if (kind === "EDGE_KIND_EXCEPTION") return `catch ${label.split(", ").map(simpleName).join(", ")}`;
  return kind === "EDGE_KIND_CALL" ? "subroutine" : "";
}

/**
 * A long block keeps its two ends and the instructions that findings are about.
 * @param {Code} code
 * @param {Api.Instruction[]} instructions
 */
function linesOf(code, instructions) {
  const digits = String(instructions[instructions.length - 1].offset).length;
  /** @type {Line[]} */
  const lines = [];
  let skipped = 0;
  instructions.forEach(({ offset, instruction }, index) => {
    const isAtAnEnd = Math.min(index, instructions.length - 1 - index) < BLOCK_LINES / 2 - 1;
    if (instructions.length > BLOCK_LINES && !isAtAnEnd && !code.markAt(offset)) return void skipped++;
    if (skipped) lines.push({ text: `${" ".repeat(digits)} … ${skipped} more` });
    skipped = 0;
    const text = `${String(offset).padStart(digits)} ${printable(shortInstruction(instruction))}`;
    lines.push({ offset, text: cut(text, BLOCK_CHARACTERS) });
  });
  return lines;
}

/** @type {(code: Code, card: Card, corner: Point, size: { width: number, height: number }) => SVGElement} */
function drawCard(code, card, corner, { width, height }) {
  const isLit = card.lines.some(({ offset }) => offset !== undefined && code.stepsAt(offset).length);
  const fails =
    card.isStray || card.lines.some(({ offset }) => offset !== undefined && code.markAt(offset) === "error");
  const drawLine = (/** @type {Line} */ { text, offset }, /** @type {number} */ index) => {
    const y = HEADING_HEIGHT + 4 + index * LINE_HEIGHT;
    const mark = offset === undefined ? "gap" : (code.markAt(offset) ?? "");
    return svg(
      "g",
      { class: `line ${mark}`, "data-offset": offset },
      svg("rect", { x: 2, y, width: width - 4, height: LINE_HEIGHT, rx: 2 }),
      svg("text", { x: PADDING, y: y + 12.5 }, text),
    );
  };
  return svg(
    "g",
    {
      class: `block${isLit ? " lit" : ""}${fails ? " fails" : ""}`,
      transform: `translate(${corner.x} ${corner.y})`,
      "data-offset": card.isStray ? undefined : card.offset,
    },
    svg("rect", { class: "outline", width, height, rx: CORNER }),
    svg("text", { class: "reason", x: PADDING, y: 15 }, card.heading),
    card.lines.length > 0 && svg("path", { class: "rule", d: `M1 ${HEADING_HEIGHT}H${width - 1}` }),
    card.lines.map(drawLine),
  );
}

function textMeasure() {
  const context = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  context.font = `12px ${getComputedStyle(document.documentElement).getPropertyValue("--mono")}`;
  return (/** @type {string} */ text) => context.measureText(text).width;
}

/**
 * The path through points that lie at right angles, with its corners rounded.
 * @param {Point[]} points
 */
function rounded(points) {
  const steps = points.map((point, index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    if (!before || !after) return `${before ? "L" : "M"}${point.x} ${point.y}`;
    const distance = (/** @type {Point} */ other) => Math.abs(other.x - point.x) + Math.abs(other.y - point.y);
    const radius = Math.min(CORNER, distance(before) / 2, distance(after) / 2);
    const towards = (/** @type {Point} */ other) =>
      `${point.x + Math.sign(other.x - point.x) * radius} ${point.y + Math.sign(other.y - point.y) * radius}`;
    return `L${towards(before)}Q${point.x} ${point.y} ${towards(after)}`;
  });
  return steps.join("");
}
