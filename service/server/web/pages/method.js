// One method: its findings, its listing and its graph, which share one selected instruction.

/** @import { Page, Visit } from "../main.js" */

import { get } from "../api.js";
import { button, h } from "../dom.js";
import { graphViewer } from "../graph/viewer.js";
import { dotted, signature, simpleName } from "../names.js";
import { badge, trail } from "../parts/badges.js";
import { Code } from "../parts/code.js";
import { downloads } from "../parts/downloads.js";
import { bySeverity, findingCards, offsetOf } from "../parts/findings.js";
import { Listing } from "../parts/listing.js";
import { notFoundPage } from "../parts/problem.js";
import { inPlace, links, remember } from "../routes.js";
import { counted } from "../words.js";

const EXPORTS = [
  ["Graphviz", "dot", ".dot"],
  ["Promela", "promela", ".pml"],
  ["NuSMV", "smv", ".smv"],
];

/** @type {(visit: Visit, result: Api.Verification) => Promise<Page>} */
export async function methodPage({ query, signal }, result) {
  const [owner, name] = [query.get("class"), query.get("method")];
  if (!owner || !name) return notFoundPage();
  const { methods } = await get("verifications/{id}/types", { id: result.id, class: owner, method: name }, signal);
  const [method] = inPlace(methods, query);
  if (!method) return notFoundPage(`This submission has no method ${dotted(owner)}.${name}.`);

  const code = new Code(method);
  const graph = graphViewer(code, (offset) => listing.select(offset, { scroll: isSideBySide() }));
  const listing = new Listing(code, (offset) => {
    remember({ at: offset });
    graph.select(offset);
  });
  const isSideBySide = () => graph.element.offsetLeft > listing.element.offsetLeft;

  const { call, result: returned } = signature(name);
  const hasCode = method.instructions.length > 0;
  const source = method.inferred ? "types inferred" : "types from the StackMapTable";
  const about = hasCode ? ` · ${counted(method.instructions.length, "instruction")} · ${source}` : "";
  const offers = EXPORTS.map(([label, to, ending]) => {
    return { label, path: "export", query: { method: `${owner}.${name}`, to }, ending };
  });
  const noCode =
    method.verdict === "VERDICT_VERIFIED"
      ? "It is abstract or native, so it has no code."
      : "It has no code that can be shown.";
  return {
    title: `${simpleName(owner)}.${call}`,
    isWide: true,
    content: [
      trail(result, h("a", { href: links.class(result.id, method) }, dotted(owner))),
      h(
        "div",
        { class: "heading" },
        h(
          "h1",
          { class: "name" },
          h("span", { class: "quiet" }, `${simpleName(owner)}.`),
          h("wbr"),
          call,
          returned && h("span", { class: "quiet" }, `: ${returned}`),
        ),
        badge(method.verdict),
        hasCode && button("Graph", () => graph.element.scrollIntoView(), { class: "shortcut" }),
      ),
      h("p", { class: "quiet subtitle" }, h("code", {}, name), about),
      await findingCards(method.findings, hasCode ? (offset) => listing.select(offset, { focus: true }) : undefined),
      hasCode
        ? [
            h("div", { class: "code" }, listing.element, graph.element),
            h("h2", { class: "section" }, "Export this method"),
            downloads(result.id, `${simpleName(owner)}-${call.split("(")[0]}`, offers),
          ]
        : h("div", { class: "card" }, h("p", { class: "empty" }, noCode)),
    ],
    onShown() {
      if (!hasCode) return;
      graph.start();
      const linked = query.get("at");
      const offset = linked
        ? Number(linked)
        : method.findings
            .toSorted(bySeverity)
            .map(offsetOf)
            .find((it) => it !== undefined);
      if (offset !== undefined) listing.select(offset, { scroll: Boolean(linked), focus: Boolean(linked) });
    },
  };
}
