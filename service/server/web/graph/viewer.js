// The pane that holds a graph: zooming, dragging, and following the selected instruction.

/** @import { Code } from "../parts/code.js" */

import { button, fill, h } from "../dom.js";
import { counted } from "../words.js";
import { drawGraph } from "./drawing.js";

/** Below this the text cannot be read, so a graph starts no smaller and scrolls instead. */
const READABLE_SCALE = 0.8;
const LARGEST_SCALE = 2;
const ZOOM_STEP = 1.3;
/** A press that moves further than this is a drag and no click. */
const CLICK_PIXELS = 4;

const LEGEND = { lit: "failing path", loop: "back edge", exception: "exception", call: "jsr", return: "ret" };

/**
 * @param {Code} code
 * @param {(offset: number) => void} onPick
 * @returns {{ element: HTMLElement, select: (offset: number | undefined) => void, start: () => void }}
 */
export function graphViewer(code, onPick) {
  const heading = h("h2", {}, "Control flow");
  const drawn = drawGraph(code);
  if (!drawn) {
    const { length } = code.method.blocks;
    const text = `This graph is too large to draw here${length ? ` (${counted(length, "block")})` : ""}.`;
    const note = h("p", { class: "empty" }, `${text} The Graphviz download below has it.`);
    return { element: h("section", { class: "card flow" }, h("header", {}, heading), note), select() {}, start() {} };
  }

  const { picture, width, height } = drawn;
  const pane = h("div", { class: "pane", tabindex: 0, role: "group", "aria-label": "Graph, scrollable" }, picture);
  let scale = 1;
  const wholeScale = () => Math.min(1, pane.clientWidth / width, pane.clientHeight / height);
  /** @param {number} wanted */
  const zoom = (wanted) => {
    const next = Math.min(LARGEST_SCALE, Math.max(wholeScale(), wanted));
    const [x, y] = [pane.scrollLeft + pane.clientWidth / 2, pane.scrollTop + pane.clientHeight / 2];
    picture.setAttribute("width", String(Math.floor(width * next)));
    picture.setAttribute("height", String(Math.floor(height * next)));
    pane.scrollTo((x * next) / scale - pane.clientWidth / 2, (y * next) / scale - pane.clientHeight / 2);
    scale = next;
  };
  /** @param {Element} target */
  const reveal = (target) => {
    const [inner, outer] = [target.getBoundingClientRect(), pane.getBoundingClientRect()];
    const across = inner.left < outer.left || inner.right > outer.right;
    const down = inner.top < outer.top || inner.bottom > outer.bottom - 20;
    pane.scrollBy(
      across ? (inner.left + inner.right - outer.left - outer.right) / 2 : 0,
      down ? (inner.top + inner.bottom - outer.top - outer.bottom) / 2 : 0,
    );
  };
  followPointer(pane, onPick);

  const used = Object.entries(LEGEND).filter(([kind]) => picture.querySelector(`.edge.${kind}`));
  const keys = used.map(([kind, text]) => h("li", { class: kind }, text));
  const toggleWidth = () => {
    fill(widen, element.classList.toggle("widened") ? "Narrow" : "Widen");
    start();
    element.scrollIntoView({ block: "nearest" });
  };
  const widen = button("Widen", toggleWidth, { class: "widen" });
  const tools = h(
    "div",
    { class: "tools" },
    button("−", () => zoom(scale / ZOOM_STEP), { "aria-label": "Zoom out" }),
    button("+", () => zoom(scale * ZOOM_STEP), { "aria-label": "Zoom in" }),
    button("Fit", () => zoom(0)),
    widen,
  );
  const legend = keys.length > 0 && h("ul", { class: "legend", "aria-label": "Legend" }, keys);
  const element = h("section", { class: "card flow" }, h("header", {}, heading, tools), pane, legend);
  const start = () => {
    picture.setAttribute("height", String(height));
    zoom(Math.max(READABLE_SCALE, Math.min(1, pane.clientWidth / width)));
    pane.scrollTo(0, 0);
    reveal(/** @type {Element} */ (picture.querySelector(".selected") ?? picture.querySelector(".block")));
  };
  return {
    element,
    start,
    select(offset) {
      picture.querySelector(".selected")?.classList.remove("selected");
      if (offset === undefined) return;
      const line = picture.querySelector(`.line[data-offset="${offset}"]`);
      const target = line ?? picture.querySelector(`.block[data-offset="${code.blockAt(offset)?.offset}"]`);
      target?.classList.add("selected");
      if (target) reveal(target);
    },
  };
}

/**
 * A mouse drags the picture; a finger scrolls it anyway. A click picks the instruction under it.
 * @param {HTMLElement} pane
 * @param {(offset: number) => void} onPick
 */
function followPointer(pane, onPick) {
  let dragged = 0;
  pane.addEventListener("pointerdown", () => (dragged = 0));
  pane.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "mouse" || event.buttons !== 1 || event.target === pane) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    pane.scrollBy(-event.movementX, -event.movementY);
  });
  pane.addEventListener("click", ({ target }) => {
    const offset = target instanceof Element && target.closest("[data-offset]")?.getAttribute("data-offset");
    if (offset && dragged <= CLICK_PIXELS) onPick(Number(offset));
  });
}
