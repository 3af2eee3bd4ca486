// Findings: one in a row, one in full, and grouped by their cause.

/** @import { Child } from "../dom.js" */
/** @import { Visit } from "../main.js" */

import { get } from "../api.js";
import { button, h, prose } from "../dom.js";
import { LIST_ROWS, SHOWN_FINDINGS } from "../limits.js";
import { shortInstruction, signature } from "../names.js";
import { links, remember } from "../routes.js";
import { capitalized, counted, number } from "../words.js";
import { TONES, badge, className } from "./badges.js";
import { growingList, pagesOf, slot } from "./lists.js";

const GRAVEST_FIRST = ["SEVERITY_ERROR", "SEVERITY_UNDECIDED", "SEVERITY_WARNING"];

/** @type {(a: Api.Finding, b: Api.Finding) => number} */
export const bySeverity = (a, b) => GRAVEST_FIRST.indexOf(a.severity) - GRAVEST_FIRST.indexOf(b.severity);

/**
 * The instruction to look at: the one at which a path fails, of which the finding's own may be only a symptom.
 * @param {Api.Finding} finding
 */
export function offsetOf(finding) {
  return finding.explanation?.path?.offset ?? finding.offset;
}

/** @param {Api.Finding} finding */
function placeOf({ offset, line }) {
  return [offset !== undefined && `offset ${offset}`, line !== undefined && `line ${line}`].filter(Boolean).join(", ");
}

/** @type {(id: string, finding: Api.Finding) => HTMLElement} */
function findingRow(id, finding) {
  const { method, instruction, explanation } = finding;
  const name = [className(finding), method && [".", h("wbr"), signature(method).call]];
  // A finding with no class is on the archive, or on an entry that has no page.
  const href =
    finding.class && (method ? links.method(id, finding, method, offsetOf(finding)) : links.class(id, finding));
  const where = [placeOf(finding), instruction && [": ", h("code", {}, shortInstruction(instruction))]];
  return h(
    "div",
    { class: "finding" },
    href ? h("a", { class: "name", href }, name) : finding.entry && h("span", { class: "name" }, finding.entry),
    h("p", {}, capitalized(finding.message)),
    explanation && h("p", { class: "quiet" }, capitalized(explanation.path?.origin?.message ?? explanation.message)),
    placeOf(finding) && h("p", { class: "quiet small" }, where),
  );
}

/**
 * A finding with its explanation.
 * @param {Api.Finding} finding
 * @param {(offset: number) => void} [goTo] Shows an instruction.
 */
export function findingCard(finding, goTo) {
  const { explanation, offset } = finding;
  const path = explanation?.path;
  /** @type {(term: string, text: Child, at?: number) => Child} */
  const fact = (term, text, at) => {
    const jump = goTo && at !== undefined && [". ", button(`Show offset ${at}`, () => goTo(at), { class: "link" })];
    return text && [h("dt", {}, term), h("dd", {}, text, jump)];
  };
  const place =
    goTo && offset !== undefined ? button(placeOf(finding), () => goTo(offset), { class: "link" }) : undefined;
  return h(
    "div",
    { class: `card explained ${TONES[finding.severity]}` },
    h(
      "p",
      { class: "labels" },
      badge(finding.severity),
      finding.ruling && badge(finding.ruling),
      h("code", { class: "quiet" }, finding.rule),
      place,
    ),
    h("p", { class: "lead" }, capitalized(finding.message)),
    explanation &&
      h(
        "dl",
        { class: "facts" },
        path
          ? fact("On the path", capitalized(path.message), path.offset === offset ? undefined : path.offset)
          : undefined,
        path
          ? fact("The value", capitalized(path.origin?.message ?? ""), path.origin?.offset)
          : fact("Why", prose(explanation.message)),
        fact("What to do", explanation.remedy && prose(explanation.remedy)),
      ),
  );
}

/**
 * Several findings, the first few at once.
 * @param {Api.Finding[]} findings
 * @param {(offset: number) => void} [goTo]
 */
export async function findingCards(findings, goTo) {
  if (!findings.length) return undefined;
  const list = await growingList(
    pagesOf(findings.toSorted(bySeverity), SHOWN_FINDINGS),
    (finding) => findingCard(finding, goTo),
    "",
  );
  return h("section", { class: "cards", "aria-label": "Findings" }, list);
}

/** @type {(visit: Visit, result: Api.Verification) => Promise<HTMLElement>} */
export async function groupList(visit, { id, groups, counts }) {
  const wanted = groups.findIndex((group) => group.id === visit.query.get("group"));
  const opened = groups[Math.max(0, wanted)];
  const pager = pagesOf(groups, Math.max(LIST_ROWS, wanted + 1));
  const list = await growingList(
    pager,
    (group) => groupBox(visit, id, group, group === opened),
    "There are no findings.",
  );
  const unlisted = (counts?.findings ?? 0) - groups.reduce((sum, group) => sum + group.findingCount, 0);
  const note = `${counted(unlisted, "more finding")} of other causes can be read in the reports.`;
  return h("div", { class: "card groups" }, list, unlisted > 0 && h("p", { class: "empty" }, note));
}

/** @type {(visit: Visit, id: string, group: Api.FindingGroup, open: boolean) => HTMLElement} */
function groupBox({ signal }, id, group, open) {
  const rowOf = (/** @type {Api.Finding} */ finding) => findingRow(id, finding);
  const findings = slot();
  const showAll = async () => {
    /** @param {string} token */
    const pager = async (token) => {
      const query = { id, group: group.id, page_size: LIST_ROWS, page_token: token };
      const page = await get("verifications/{id}/findings", query, signal);
      return { items: page.findings, next: page.nextPageToken };
    };
    await findings.show(growingList(pager, rowOf, "There are no findings."));
    findings.element.querySelectorAll("a")[group.examples.length]?.focus();
  };
  const rest = group.findingCount > group.examples.length;
  const more = rest && button(`Show all ${number(group.findingCount)}`, showAll, { class: "more" });
  findings.element.append(
    h("ul", { class: "rows" }, ...group.examples.map((it) => h("li", {}, rowOf(it)))),
    more || "",
  );

  const spread = `${counted(group.findingCount, "finding")}${group.classCount ? ` in ${counted(group.classCount, "class")}` : ""}`;
  const summary = h(
    "summary",
    {},
    badge(group.ruling ?? group.severity),
    h("span", { class: "title" }, capitalized(group.title)),
    h("span", { class: "quiet small about" }, h("code", {}, group.rule), ` · ${spread}`),
  );
  const notes = h(
    "dl",
    { class: "facts" },
    group.advice && [h("dt", {}, "What to do"), h("dd", {}, prose(group.advice))],
    group.waiverReason && [h("dt", {}, "Waived"), h("dd", {}, group.waiverReason)],
  );
  const box = h("details", { open }, summary, notes, findings.element);
  summary.addEventListener("click", () => remember({ group: !box.open && group.id }));
  return box;
}
