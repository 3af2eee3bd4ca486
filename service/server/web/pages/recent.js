// The submissions, newest first.

/** @import { Page, Visit } from "../main.js" */

import { get } from "../api.js";
import { h } from "../dom.js";
import { platformName, titleOf } from "../names.js";
import { badge, decisionBadge } from "../parts/badges.js";
import { growingList } from "../parts/lists.js";
import { links } from "../routes.js";
import { ago, counted, moment } from "../words.js";

const PAGE_SIZE = 25;

/** @type {(visit: Visit) => Promise<Page>} */
export async function recentPage({ signal }) {
  /** @param {string} token */
  const pager = async (token) => {
    const page = await get("verifications", { page_size: PAGE_SIZE, page_token: token }, signal);
    return { items: page.verifications, next: page.nextPageToken };
  };
  const none = ["Nothing has been submitted yet. ", h("a", { href: links.home }, "Verify a jar")];
  const list = h("div", { class: "card" }, await growingList(pager, submissionRow, none));
  return {
    title: "Recent submissions",
    content: [h("div", { class: "heading" }, h("h1", {}, "Recent submissions")), list],
  };
}

/** @param {Api.Verification} result */
export function submissionRow(result) {
  const { counts, decision, verdict, submittedAt } = result;
  const facts = [
    counts && counted(counts.classes, "class"),
    counts?.findings && counted(counts.findings, "finding"),
    platformName(result.platform),
    decision?.policy && `policy ${decision.policy.name}`,
  ];
  const time = submittedAt && [
    h("time", { datetime: submittedAt, title: moment(submittedAt) }, ago(submittedAt)),
    " · ",
  ];
  return h(
    "a",
    { class: "row", href: links.result(result.id) },
    h(
      "span",
      { class: "stacked" },
      h("strong", {}, titleOf(result)),
      h("span", { class: "quiet small" }, time, facts.filter(Boolean).join(" · ")),
    ),
    h("span", { class: "outcomes" }, decision && decisionBadge(decision), verdict && badge(verdict)),
  );
}
