// A method's instructions with their frames. One is selected and open; the arrow keys move the selection.

/** @import { Child } from "../dom.js" */
/** @import { Code } from "./code.js" */

import { announce, button, fill, h } from "../dom.js";
import { LISTING_ROWS } from "../limits.js";
import { shortInstruction } from "../names.js";
import { capitalized, counted, number } from "../words.js";
import { briefStack, changedLocals, instructionDetails } from "./frames.js";

const COLUMNS = ["Offset", "Line", "Instruction", "Stack before", "Locals that changed"];

/** @type {Record<string, number>} */
const KEYS = { ArrowUp: -1, ArrowDown: 1, PageUp: -20, PageDown: 20, Home: -Infinity, End: Infinity };

export class Listing {
  #code;
  #onSelect;
  #body = h("tbody");
  #stepper = h("span", { class: "position" });
  /** @type {Map<number, HTMLElement>} The rows that are on the page, by their instructions' indexes. */
  #rows = new Map();
  /** @type {HTMLElement | undefined} */
  #details;
  /** @type {number | undefined} */
  #selected;
  /** @type {number | undefined} */
  #step;

  /**
   * @param {Code} code
   * @param {(offset: number | undefined) => void} onSelect
   */
  constructor(code, onSelect) {
    this.#code = code;
    this.#onSelect = onSelect;
    const heads = COLUMNS.map((name) => h("th", { scope: "col" }, name));
    const table = h("table", { "aria-label": "Instructions" }, h("thead", {}, h("tr", {}, heads)), this.#body);
    const stepper = h(
      "div",
      { class: "tools", role: "group", "aria-label": "Failing path" },
      this.#stepper,
      button("‹", () => this.#walk(-1), { "aria-label": "Previous step of the failing path" }),
      button("›", () => this.#walk(1), { "aria-label": "Next step of the failing path" }),
    );
    const header = h("header", {}, h("h2", {}, "Instructions"), code.steps.length > 0 && stepper);
    this.element = h("section", { class: "card listing" }, header, table);
    this.#body.addEventListener("keydown", (event) => this.#onKey(event));
    this.#showAround(0);
    this.#tellStep();
  }

  /**
   * Opens an instruction and brings it into view.
   * @param {number} offset
   * @param {{ step?: number, focus?: boolean, scroll?: boolean }} how
   */
  select(offset, { step = this.#code.stepsAt(offset).at(-1), focus = false, scroll = true } = {}) {
    const index = this.#code.indexOf(offset);
    if (index === undefined) return;
    this.#close();
    if (!this.#rows.has(index)) this.#showAround(index);
    [this.#selected, this.#step] = [index, step];
    const row = /** @type {HTMLElement} */ (this.#rows.get(index));
    const goTo = (/** @type {number} */ target) => this.select(target, { focus: true });
    const details = instructionDetails(this.#code, this.#code.method.instructions[index], step, goTo);
    this.#details = h("tr", { class: "details" }, h("td", { colspan: COLUMNS.length }, details));
    (row.nextElementSibling?.matches(".note") ? row.nextElementSibling : row).after(this.#details);
    row.classList.add("selected");

    const control = /** @type {HTMLElement} */ (row.querySelector("button"));
    this.#body.querySelector(".offset button[tabindex='0']")?.setAttribute("tabindex", "-1");
    [control.tabIndex, control.ariaExpanded] = [0, "true"];
    if (focus) control.focus({ preventScroll: true });
    if (scroll) for (const part of [this.#details, row]) part.scrollIntoView({ block: "nearest" });
    this.#tellStep();
    this.#onSelect(offset);
  }

  #close() {
    const row = this.#body.querySelector(".selected");
    row?.classList.remove("selected");
    row?.querySelector("button")?.setAttribute("aria-expanded", "false");
    this.#details?.remove();
    this.#selected = this.#step = undefined;
  }

  /** @param {number} by */
  #walk(by) {
    const { steps } = this.#code;
    const step = this.#step === undefined ? 0 : Math.min(steps.length - 1, Math.max(0, this.#step + by));
    this.select(steps[step].offset, { step });
    const { instruction } = this.#code.method.instructions[this.#selected ?? 0];
    announce(`${this.#stepper.textContent}: ${shortInstruction(instruction)}`);
  }

  #tellStep() {
    const omitted = this.#code.path?.omittedSteps ?? 0;
    const total = omitted + this.#code.steps.length;
    const at =
      this.#step === undefined
        ? counted(total, "step")
        : `step ${number(omitted + this.#step + 1)} of ${number(total)}`;
    fill(this.#stepper, `Failing path: ${at}`);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const from = event.target instanceof HTMLElement ? event.target.dataset.index : undefined;
    if (!from || !(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const { instructions } = this.#code.method;
    const index = Math.min(instructions.length - 1, Math.max(0, Number(from) + KEYS[event.key]));
    this.select(instructions[index].offset, { focus: true });
  }

  /** @param {number} index */
  #showAround(index) {
    const { instructions } = this.#code.method;
    const first = Math.max(0, Math.min(index - LISTING_ROWS / 2, instructions.length - LISTING_ROWS));
    const end = Math.min(instructions.length, first + LISTING_ROWS);
    /** @type {(count: number, side: string, next: number) => Child} */
    const more = (count, side, next) => {
      const go = () => this.select(instructions[next].offset, { focus: true });
      const control = button(counted(count, `${side} instruction`), go, { class: "more" });
      return count > 0 && h("tr", { class: "rest" }, h("td", { colspan: COLUMNS.length }, control));
    };
    this.#rows.clear();
    let before = instructions.slice(0, first).findLast((it) => it.frame)?.frame;
    const rows = instructions.slice(first, end).map((instruction, place) => {
      const frame = instruction.frame ?? this.#code.steps[this.#code.stepsAt(instruction.offset)[0]]?.frame;
      const row = this.#row(first + place, frame, before);
      before = frame ?? before;
      return [row, this.#note(instruction.offset)];
    });
    fill(this.#body, more(first, "earlier", first - 1), rows, more(instructions.length - end, "later", end));
  }

  /** @type {(index: number, frame: Api.Frame | undefined, before: Api.Frame | undefined) => HTMLElement} */
  #row(index, frame, before) {
    const { offset, line, instruction, reach } = this.#code.method.instructions[index];
    const isLit = this.#code.stepsAt(offset).length > 0;
    const text = shortInstruction(instruction);
    const [opcode] = text.split(" ", 1);
    const control = h(
      "button",
      {
        type: "button",
        tabindex: index ? -1 : 0,
        "data-index": index,
        "aria-expanded": "false",
        "aria-label": `${offset}: ${text}${isLit ? ", on the failing path" : ""}`,
      },
      String(offset),
    );
    const startsBlock = index > 0 && this.#code.blockAt(offset)?.offset === offset;
    const absence = {
      REACH_REACHED: "stacks differ",
      REACH_UNREACHABLE: "unreachable",
      REACH_NOT_REACHED: "not reached",
    };
    const classes = ["instruction", isLit && "lit", startsBlock && "starts-block", this.#code.markAt(offset)];
    const row = h(
      "tr",
      { class: classes.filter(Boolean).join(" ") },
      h("th", { scope: "row", class: "offset" }, control),
      h("td", { class: "quiet" }, line !== undefined && String(line)),
      h("td", { class: "text" }, h("b", {}, opcode), text.slice(opcode.length)),
      h("td", { class: "quiet" }, frame ? briefStack(frame) : h("i", {}, absence[reach])),
      h("td", { class: "quiet" }, frame && changedLocals(frame, before)),
    );
    row.addEventListener("click", () => {
      // Marking text to copy it is no choice of a row.
      if (getSelection()?.isCollapsed === false && row.contains(getSelection()?.anchorNode ?? null)) return;
      if (this.#selected !== index) return this.select(offset, { focus: true });
      this.#close();
      this.#tellStep();
      this.#onSelect(undefined);
    });
    this.#rows.set(index, row);
    return row;
  }

  /**
   * What the findings say of an instruction, in a row below it.
   * @param {number} offset
   */
  #note(offset) {
    const mark = this.#code.markAt(offset);
    const messages = this.#code.findingsAt(offset).map(({ message, explanation }) => {
      return explanation?.path?.offset === offset ? explanation.path.message : message;
    });
    const texts = (mark === "origin" ? ["the value comes from here"] : messages).map((it) =>
      h("p", {}, capitalized(it)),
    );
    return mark && h("tr", { class: `note ${mark}` }, h("td", { colspan: COLUMNS.length }, texts));
  }
}
