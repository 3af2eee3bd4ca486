// Small things that many pages show. No state is told by colour alone.

/** @import { Child, IconName } from "../dom.js" */

import { h, icon } from "../dom.js";
import { TEXT_CHARACTERS } from "../limits.js";
import { dotted, simpleName, titleOf } from "../names.js";
import { links } from "../routes.js";
import { capitalized, cut, word } from "../words.js";

/** @type {Record<Api.Verdict | Api.Severity | Api.Ruling, IconName>} */
export const TONES = {
  VERDICT_VERIFIED: "good",
  VERDICT_REJECTED: "bad",
  VERDICT_UNDECIDED: "unsure",
  SEVERITY_ERROR: "bad",
  SEVERITY_UNDECIDED: "unsure",
  SEVERITY_WARNING: "warning",
  RULING_FAILS: "bad",
  RULING_WARNS: "warning",
  RULING_KNOWN: "quiet",
  RULING_WAIVED: "quiet",
  RULING_OPTIONAL: "quiet",
  RULING_IGNORED: "quiet",
};

/** @type {(tone: IconName, text: string) => HTMLElement} */
function toned(tone, text) {
  return h("span", { class: `badge ${tone}` }, icon(tone), text);
}

/** @param {keyof typeof TONES} value */
export function badge(value) {
  return toned(TONES[value] ?? "quiet", capitalized(word(value)));
}

/** @param {Api.Decision} decision */
export function decisionBadge({ passed }) {
  return passed ? toned("good", "Policy passed") : toned("bad", "Policy failed");
}

/**
 * A class's name with its package set back.
 * @param {{ class: string, entry: string }} place
 */
export function className(place) {
  const simple = simpleName(place.class);
  const inPackage = cut(dotted(place.class.slice(0, place.class.length - simple.length)), TEXT_CHARACTERS);
  const parts = inPackage.split(/(?<=\.)/).map((part) => [part, h("wbr")]);
  return [h("span", { class: "quiet" }, parts), simple || place.entry || "(a class with no name)"];
}

/**
 * The way back from a class or a method.
 * @param {Api.Verification} result
 * @param {...Child} rest
 */
export function trail(result, ...rest) {
  const steps = [
    h("a", { href: links.result(result.id) }, titleOf(result)),
    h("a", { href: links.classes(result.id) }, "Classes"),
    ...rest,
  ];
  return h("nav", { class: "trail", "aria-label": "Breadcrumb" }, h("ol", {}, ...steps.map((it) => h("li", {}, it))));
}

/** @type {(tabs: [label: Child, href: string, isCurrent: boolean][], label: string) => HTMLElement} */
export function tabBar(tabs, label) {
  const anchors = tabs.map(([text, href, isCurrent]) => h("a", { href, "aria-current": isCurrent && "page" }, text));
  return h("nav", { class: "tabs", "aria-label": label }, anchors);
}
