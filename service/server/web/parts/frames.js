// Frames: in brief for a row of a listing, and in full for the row that is open.

/** @import { Child } from "../dom.js" */
/** @import { Code } from "./code.js" */

import { button, h } from "../dom.js";
import { ROW_SLOTS, SHOWN_STATES } from "../limits.js";
import { dotted, shortInstruction, simpleName } from "../names.js";
import { capitalized, counted, number, word } from "../words.js";

/** @type {(type: string, name: string, local?: number) => HTMLElement} */
function chip(type, name, local) {
  const index = local !== undefined && h("b", {}, `${local} `);
  return h("span", { class: type === "top" ? "slot top" : "slot", title: dotted(type) }, index, name);
}

/** @type {(chips: HTMLElement[]) => Child} */
function spaced(chips) {
  return chips.map((it) => [it, " "]);
}

/** @param {Api.Frame} frame */
export function briefStack({ stack }) {
  const hidden = stack.length > ROW_SLOTS && `${stack.length - ROW_SLOTS} more … `;
  return [hidden, spaced(stack.slice(-ROW_SLOTS).map((type) => chip(type, simpleName(type))))];
}

/** @type {(frame: Api.Frame, before: Api.Frame | undefined) => Child} */
export function changedLocals({ locals }, before) {
  const changed = [...locals.entries()].filter(([local, type]) => type !== (before?.locals[local] ?? "top"));
  const chips = changed.slice(0, ROW_SLOTS).map(([local, type]) => chip(type, simpleName(type), local));
  return [spaced(chips), changed.length > ROW_SLOTS && `… ${changed.length - ROW_SLOTS} more`];
}

/** @type {(title: string, frame: Api.Frame) => HTMLElement} */
function wholeFrame(title, { stack, locals, subroutines }) {
  /** @type {(term: string, chips: HTMLElement[], none: string) => Child} */
  const row = (term, chips, none) => [h("dt", {}, term), h("dd", {}, chips.length ? spaced(chips) : none)];
  const inside = subroutines.map(({ entry, touched }) => `at ${entry}, which has used locals [${touched.join(", ")}]`);
  return h(
    "div",
    { class: "frame" },
    h("p", { class: "caption" }, title),
    h(
      "dl",
      {},
      row(
        "Stack",
        stack.map((type) => chip(type, dotted(type))),
        "empty",
      ),
      row(
        "Locals",
        locals.map((type, local) => chip(type, dotted(type), local)),
        "none",
      ),
      inside.map((text) => [h("dt", {}, "Subroutine"), h("dd", {}, text)]),
    ),
  );
}

/**
 * All that is known of one instruction.
 * @param {Code} code
 * @param {Api.Instruction} instruction
 * @param {number | undefined} step The index of the failing path's step that is shown.
 * @param {(offset: number) => void} goTo
 */
export function instructionDetails(code, { offset, instruction, frame, states, reach }, step, goTo) {
  const onPath = step === undefined ? undefined : code.steps[step].frame;
  const isSame = onPath && frame && `${[onPath.stack, "", onPath.locals]}` === `${[frame.stack, "", frame.locals]}`;
  const source = code.method.inferred ? "With all paths merged" : "By the StackMapTable";
  const several = states.length > 1 ? states : [];
  const absence = reach === "REACH_UNREACHABLE" ? "No path leads here." : "The verifier stopped before it came here.";
  return [
    instruction !== shortInstruction(instruction) && h("p", {}, h("code", {}, instruction)),
    onPath && !isSame && wholeFrame("On the failing path", onPath),
    frame && wholeFrame(onPath && !isSame ? source : "Before this instruction", frame),
    several
      .slice(0, SHOWN_STATES)
      .map((state, index) => wholeFrame(`State ${index + 1} of ${number(states.length)}`, state)),
    several.length > SHOWN_STATES && h("p", {}, `And ${counted(several.length - SHOWN_STATES, "more state")}.`),
    !frame && !onPath && !states.length && h("p", { class: "quiet" }, absence),
    waysOn(code, offset, goTo),
  ];
}

/**
 * The graph's edges from an instruction, as buttons.
 * @type {(code: Code, offset: number, goTo: (offset: number) => void) => Child}
 */
function waysOn(code, offset, goTo) {
  const block = code.blockAt(offset);
  const isLast = block && code.instructionsOf(block).at(-1)?.offset === offset;
  const edges = block?.edges.filter((edge) => isLast || edge.kind === "EDGE_KIND_EXCEPTION") ?? [];
  const ways = edges.map(({ kind, label, target }) => {
    const prefix = { case: label === "default" ? "" : "case ", exception: "catch " }[word(kind)] ?? "";
    const text = `${capitalized(prefix + (label || word(kind)))}: offset ${target}`;
    return h("li", {}, code.indexOf(target) === undefined ? text : button(text, () => goTo(target), { class: "link" }));
  });
  return ways.length > 0 && h("ul", { class: "ways", "aria-label": "Where control goes" }, ways);
}
