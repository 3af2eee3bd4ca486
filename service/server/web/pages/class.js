// One class: what is wrong with it as a whole, and its methods.

/** @import { Page, Visit } from "../main.js" */

import { get } from "../api.js";
import { h } from "../dom.js";
import { dotted, simpleName } from "../names.js";
import { badge, className, trail } from "../parts/badges.js";
import { methodList } from "../parts/classes.js";
import { findingCards } from "../parts/findings.js";
import { notFoundPage, problemBox } from "../parts/problem.js";
import { inPlace } from "../routes.js";

/** @type {(visit: Visit, result: Api.Verification) => Promise<Page>} */
export async function classPage(visit, result) {
  const [found, methods] = await Promise.all([
    findClass(visit, result.id),
    methodList(visit, result.id, visit.query).catch(problemBox),
  ]);
  if (!found) return notFoundPage(`This submission has no class ${dotted(visit.query.get("class") ?? "")}.`);
  const about = [found.entry, found.sourceFile && `compiled from ${found.sourceFile}`].filter(Boolean).join(" · ");
  return {
    title: simpleName(found.class) || "Class",
    content: [
      trail(result),
      h("div", { class: "heading" }, h("h1", { class: "name" }, className(found)), badge(found.verdict)),
      h("p", { class: "quiet subtitle" }, about),
      await findingCards(found.findings.filter((finding) => !finding.method)),
      h("h2", { class: "section" }, "Methods"),
      methods,
    ],
  };
}

/** @type {(visit: Visit, id: string) => Promise<Api.ClassResult | undefined>} */
async function findClass({ query, signal }, id) {
  let token = "";
  do {
    const wanted = { id, prefix: query.get("class") ?? "", page_size: 1000, page_token: token };
    const page = await get("verifications/{id}/classes", wanted, signal);
    const [found] = inPlace(page.classes, query);
    if (found) return found;
    token = page.nextPageToken;
  } while (token);
  return undefined;
}
