// One method's code, indexed for the listing and the graph.

/** @typedef {"error" | "doubt" | "origin"} Mark */

import { offsetOf } from "./findings.js";

/**
 * @template T
 * @param {Map<number, T[]>} lists
 * @param {number | undefined} key
 * @param {T} value
 */
function add(lists, key, value) {
  if (key === undefined) return;
  if (!lists.has(key)) lists.set(key, []);
  lists.get(key)?.push(value);
}

export class Code {
  /** @type {Map<number, number>} */
  #indexes = new Map();
  /** @type {Map<number, Api.Block>} */
  #blocks = new Map();
  /** @type {Map<number, number[]>} */
  #steps = new Map();
  /** @type {Map<number, Api.Finding[]>} */
  #findings = new Map();
  /** @type {Set<string>} */
  #moves = new Set();

  /** @param {Api.MethodType} method */
  constructor(method) {
    this.method = method;
    /** A method has at most one breach, and so at most one failing path. */
    this.path = method.findings.find((finding) => finding.explanation?.path)?.explanation?.path;
    this.steps = this.path?.steps ?? [];

    method.instructions.forEach(({ offset }, index) => this.#indexes.set(offset, index));
    for (const block of method.blocks) {
      for (const { offset } of this.instructionsOf(block)) this.#blocks.set(offset, block);
    }
    for (const finding of method.findings) {
      for (const offset of new Set([finding.offset, offsetOf(finding)])) add(this.#findings, offset, finding);
    }
    this.steps.forEach((step, index) => {
      add(this.#steps, step.offset, index);
      const from = index ? this.blockAt(this.steps[index - 1].offset) : undefined;
      if (from) this.#moves.add([from.offset, step.offset, step.caught].join());
    });
  }

  /** @param {number} offset */
  indexOf(offset) {
    return this.#indexes.get(offset);
  }

  /** @param {number} offset */
  blockAt(offset) {
    return this.#blocks.get(offset);
  }

  /** @param {Api.Block} block */
  instructionsOf(block) {
    const first = this.indexOf(block.offset) ?? 0;
    return this.method.instructions.slice(first, first + block.instructionCount);
  }

  /**
   * The indexes of the failing path's steps at an instruction. A path through a loop has several.
   * @param {number} offset
   */
  stepsAt(offset) {
    return this.#steps.get(offset) ?? [];
  }

  /** @param {number} offset */
  findingsAt(offset) {
    return this.#findings.get(offset) ?? [];
  }

  /**
   * Whether the failing path runs along an edge.
   * @param {Api.Block} block
   * @param {Api.Edge} edge
   */
  takes(block, edge) {
    return this.#moves.has([block.offset, edge.target, edge.kind === "EDGE_KIND_EXCEPTION"].join());
  }

  /**
   * @param {number} offset
   * @returns {Mark | undefined}
   */
  markAt(offset) {
    const findings = this.findingsAt(offset);
    if (findings.length) return findings.some((it) => it.severity === "SEVERITY_ERROR") ? "error" : "doubt";
    return this.path?.origin?.offset === offset ? "origin" : undefined;
  }
}
