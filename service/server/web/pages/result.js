// A result: the verdict and the decision, then its findings or its classes.

/** @import { Child, IconName } from "../dom.js" */
/** @import { Page, Visit } from "../main.js" */

import { button, h, icon } from "../dom.js";
import { platformName, titleOf } from "../names.js";
import { TONES, tabBar } from "../parts/badges.js";
import { classList } from "../parts/classes.js";
import { downloads } from "../parts/downloads.js";
import { groupList } from "../parts/findings.js";
import { ENGINES } from "../parts/options.js";
import { problemBox } from "../parts/problem.js";
import { links } from "../routes.js";
import { capitalized, counted, moment, number, word } from "../words.js";
import { isLastPasted } from "./submit.js";

const SHOWN_DIGESTS = 5;
const REPORTS = [
  ["HTML", "html", ".html"],
  ["Text", "text", ".txt"],
  ["SARIF", "sarif", ".sarif"],
  ["JUnit", "junit", ".junit.xml"],
  ["JSON", "json", ".json"],
  ["JSONL", "jsonl", ".jsonl"],
];

/** @type {(visit: Visit, result: Api.Verification) => Promise<Page>} */
export async function resultPage(visit, result) {
  const { id, counts, verdict, decision } = result;
  if (!counts || !verdict) throw new Error("a finished verification has no verdict");
  const showsClasses = visit.path[2] === "classes" || !counts.findings;
  const tally = (/** @type {number} */ count) => h("span", { class: "tally" }, number(count));
  /** @type {Parameters<typeof tabBar>[0]} */
  const tabs = [[["Classes ", tally(counts.classes)], links.classes(id), showsClasses]];
  if (counts.findings) tabs.unshift([["Findings ", tally(counts.findings)], links.result(id), !showsClasses]);
  const list = await (showsClasses ? classList : groupList)(visit, result).catch(problemBox);

  const side = h("div", { class: "side", tabindex: -1 }, files(result), question(result));
  const jump = button("Downloads", () => side.focus(), { class: "shortcut" });
  const edit = isLastPasted(id) && h("a", { class: "button", href: links.paste }, "Edit the text");
  const policy =
    decision?.policy &&
    `${decision.policy.name}${decision.policy.version ? `, version ${decision.policy.version}` : ""}`;
  return {
    title: `${capitalized(word(verdict))}: ${titleOf(result)}`,
    content: [
      h("div", { class: "heading" }, h("h1", {}, titleOf(result)), edit, jump),
      h(
        "div",
        { class: "banners" },
        banner(TONES[verdict], "Verdict", capitalized(word(verdict)), meaning(result, counts), breakdown(id, counts)),
        decision &&
          banner(
            decision.passed ? "good" : "bad",
            policy ? `Policy ${policy}` : "Policy",
            decision.passed ? "Passed" : "Failed",
            `${capitalized(decision.reason)}.`,
          ),
      ),
      h("div", { class: "columns" }, h("div", {}, tabBar(tabs, "Result"), list), side),
    ],
    onShown() {
      if (visit.query.has("group") && !history.state)
        document.querySelector("details[open]")?.scrollIntoView({ block: "nearest" });
    },
  };
}

/** @type {(tone: IconName, label: string, answer: string, text: string, more?: Child) => HTMLElement} */
function banner(tone, label, answer, text, more) {
  const heading = h("h2", {}, h("span", { class: "caption" }, label, " "), answer);
  const words = h("div", {}, heading, h("p", {}, text), more);
  return h("section", { class: `card banner ${tone}` }, h("span", { class: "seal" }, icon(tone)), words);
}

/** @type {(result: Api.Verification, counts: Api.Counts) => string} */
function meaning({ verdict, platform, options }, { classes, rejected, undecided, notLoadable }) {
  const jvm = `On ${platformName(platform)}, a JVM`;
  const some = (/** @type {number} */ count) =>
    classes === 1 ? "this class" : `${number(count)} of ${number(classes)} classes`;
  if (verdict === "VERDICT_REJECTED") {
    if (!rejected) return "The archive itself is at fault.";
    return `${jvm} refuses ${some(rejected)}${options?.link ? ", at loading or at run time" : ""}.`;
  }
  if (verdict === "VERDICT_UNDECIDED") {
    if (undecided) return `For ${some(undecided)} it cannot be known: a class is missing, or a limit was hit.`;
    return classes ? "A part of the archive could not be judged." : "There are no classes to judge.";
  }
  const all = classes === 1 ? "this class" : `all ${counted(classes, "class")}`;
  if (notLoadable) return `The code is type safe, but a JVM will still refuse ${some(notLoadable)}.`;
  if (options?.method) return `${options.method} is type safe. No other method was judged.`;
  return options?.engine === "ENGINE_INFER" ? `Types can be inferred for ${all}.` : `${jvm} loads and links ${all}.`;
}

/** @type {(id: string, counts: Api.Counts) => Child} */
function breakdown(id, counts) {
  const verdicts = /** @type {const} */ (["rejected", "undecided", "verified"]).filter((verdict) => counts[verdict]);
  const items = verdicts.map((verdict) => {
    return h("li", {}, h("a", { href: links.classes(id, { verdict }) }, `${number(counts[verdict])} ${verdict}`));
  });
  return items.length > 1 && h("ul", { class: "breakdown" }, items);
}

/** @param {Api.Verification} result */
function files(result) {
  const stem = titleOf(result).replace(/\.(jar|war|ear|zip|class|j)$/i, "");
  const reports = REPORTS.map(([label, format, ending]) => ({
    label,
    path: "report",
    query: { format },
    ending: `-report${ending}`,
  }));
  const proofs = [{ label: "Attestation", path: "attestation", ending: ".intoto.json" }];
  if (result.verdict === "VERDICT_VERIFIED")
    proofs.unshift({ label: "Certificate", path: "certificate", ending: ".cert" });
  return h(
    "section",
    { class: "card padded" },
    h("h2", {}, "Downloads"),
    downloads(result.id, stem, proofs),
    h("h3", { class: "caption" }, "The report as"),
    downloads(result.id, stem, reports),
  );
}

/** @param {Api.Verification} result */
function question({ platform, options, submittedAt, inputs, classPath }) {
  /** @param {string[]} all */
  const digests = (all) => [
    all.slice(0, SHOWN_DIGESTS).map((digest) => h("code", { class: "digest", title: digest }, digest)),
    all.length > SHOWN_DIGESTS && `and ${number(all.length - SHOWN_DIGESTS)} more`,
  ];
  /** @type {[string, Child][]} */
  const facts = [
    ["Submitted", submittedAt && moment(submittedAt)],
    ["Target", platformName(platform)],
    ["Engine", ENGINES[word(options?.engine ?? "")]],
    ["Linkage", options?.link ? "Checked" : "Not checked"],
    ["Method", options?.method],
    ["SHA-256", digests(inputs.map((it) => it.input))],
    ["Class path", classPath.length > 0 && digests(classPath)],
  ];
  const rows = facts.map(([term, value]) => value && [h("dt", {}, term), h("dd", {}, value)]);
  return h("section", { class: "card padded" }, h("h2", {}, "Details"), h("dl", { class: "facts small" }, rows));
}
