// The searchable lists of a result's classes, and of a class's methods.

/** @import { Visit } from "../main.js" */
/** @import { Pager } from "./lists.js" */
/** @typedef {{ class: string, entry: string, verdict: Api.Verdict, findingCount: number }} Row */

import { get, hasStatus } from "../api.js";
import { fill, h } from "../dom.js";
import { LIST_ROWS, SEARCHED_CLASSES } from "../limits.js";
import { signature } from "../names.js";
import { inPlace, links, remember } from "../routes.js";
import { capitalized, counted, number, word } from "../words.js";
import { badge, className } from "./badges.js";
import { growingList, pagesOf, searchBox, slot } from "./lists.js";

const LARGEST_PAGE = 10_000;
const GRAVEST_FIRST = ["VERDICT_REJECTED", "VERDICT_UNDECIDED", "VERDICT_VERIFIED"];

/** @type {{ id: string, rows: (Row & { searched: string })[] } | undefined} */
let fetched;

/** @type {(a: { verdict: Api.Verdict }, b: { verdict: Api.Verdict }) => number} */
const byVerdict = (a, b) => GRAVEST_FIRST.indexOf(a.verdict) - GRAVEST_FIRST.indexOf(b.verdict);

/** @param {string} text */
const folded = (text) => text.toLowerCase().replaceAll("/", ".");

/**
 * Whether folded text has every word of a search.
 * @param {string} search
 */
function matcher(search) {
  const words = folded(search).split(/\s+/);
  return (/** @type {string} */ text) => words.every((it) => text.includes(it));
}

/** @type {(id: string, signal: AbortSignal) => Promise<(Row & { searched: string })[]>} */
async function allClasses(id, signal) {
  if (fetched?.id === id) return fetched.rows;
  const rows = [];
  let token = "";
  do {
    const page = await get("verifications/{id}/classes", { id, page_size: LARGEST_PAGE, page_token: token }, signal);
    for (const { findings: _, ...row } of page.classes) rows.push({ ...row, searched: folded(row.class || row.entry) });
    token = page.nextPageToken;
  } while (token);
  fetched = { id, rows: rows.sort((a, b) => byVerdict(a, b) || b.findingCount - a.findingCount) };
  return rows;
}

/** @type {(visit: Visit, result: Api.Verification) => Promise<HTMLElement>} */
export async function classList({ query, signal }, { id, counts }) {
  const total = counts?.classes ?? 0;
  const all = total <= SEARCHED_CLASSES ? await allClasses(id, signal) : undefined;
  const [list, tally] = [slot(), h("p", { class: "quiet small", role: "status" })];
  const update = () => {
    const [search, verdict] = [box.value.trim(), filter.value];
    const matches = matcher(search);
    const found = all?.filter((row) => (!verdict || word(row.verdict) === verdict) && matches(row.searched));
    /** @type {Pager<Row>} */
    const fromServer = async (token) => {
      const wanted = { id, prefix: search, verdict, page_size: LIST_ROWS, page_token: token };
      const page = await get("verifications/{id}/classes", wanted, signal);
      return { items: page.classes, next: page.nextPageToken };
    };
    fill(tally, found && found.length < total && `${number(found.length)} of `, counted(total, "class"));
    return list.show(growingList(found ? pagesOf(found) : fromServer, (row) => classRow(id, row), "No class matches."));
  };
  const onChange = () => {
    remember({ q: box.value.trim(), verdict: filter.value });
    update();
  };
  const box = searchBox(all ? "Search classes" : "Classes that start with", query.get("q") ?? "", onChange);
  const options = GRAVEST_FIRST.map(word).map((value) => {
    return h("option", { value, selected: value === query.get("verdict") }, capitalized(value));
  });
  const filter = h("select", { "aria-label": "Verdict" }, h("option", { value: "" }, "Any verdict"), options);
  filter.addEventListener("change", onChange);
  await update();
  return h("div", { class: "card" }, h("div", { class: "filters" }, box, filter, tally), list.element);
}

/** @type {(id: string, row: Row) => HTMLElement} */
function classRow(id, row) {
  const isElsewhere = row.class && row.entry && row.entry !== `${row.class}.class`;
  return h(
    "a",
    { class: "row", href: links.class(id, row) },
    h("span", { class: "name" }, className(row), isElsewhere && h("span", { class: "quiet entry" }, row.entry)),
    row.findingCount > 0 && h("span", { class: "quiet small" }, counted(row.findingCount, "finding")),
    badge(row.verdict),
  );
}

/**
 * The methods of the class that `place` names.
 * @type {(visit: Visit, id: string, place: URLSearchParams) => Promise<HTMLElement>}
 */
export async function methodList({ query, signal }, id, place) {
  const name = place.get("class");
  const reply = name
    ? await get("verifications/{id}/types", { id, class: name, outline: true }, signal).catch((error) => {
        if (!hasStatus(error, 404)) throw error;
      })
    : undefined;
  const all = inPlace(reply?.methods ?? [], place)
    .filter((it) => it.method)
    .sort(byVerdict);
  if (!all.length)
    return h("div", { class: "card" }, h("p", { class: "empty" }, "It has no methods that can be shown."));

  const [list, tally] = [slot(), h("p", { class: "quiet small", role: "status" })];
  const update = () => {
    const matches = matcher(box.value);
    const found = all.filter(({ method }) => matches(folded(`${method} ${signature(method).call}`)));
    fill(tally, found.length < all.length && `${number(found.length)} of `, counted(all.length, "method"));
    return list.show(growingList(pagesOf(found), (method) => methodRow(id, method), "No method matches."));
  };
  const box = searchBox("Search methods", query.get("q") ?? "", () => {
    remember({ q: box.value.trim() });
    update();
  });
  await update();
  return h("div", { class: "card" }, h("div", { class: "filters" }, box, tally), list.element);
}

/** @type {(id: string, method: Api.MethodType) => HTMLElement} */
function methodRow(id, method) {
  const { call, result } = signature(method.method);
  const own = method.findings.filter((finding) => finding.method).length;
  return h(
    "a",
    { class: "row", href: links.method(id, method, method.method) },
    h("span", { class: "name" }, call, result && h("span", { class: "quiet" }, `: ${result}`)),
    own > 0 && h("span", { class: "quiet small" }, counted(own, "finding")),
    badge(method.verdict),
  );
}
