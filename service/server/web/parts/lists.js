// Lists that grow a page at a time, so that no list of thousands is ever built at once.

/** @import { Child } from "../dom.js" */
/**
 * @template T
 * @typedef {(token: string) => Promise<{ items: T[], next: string }>} Pager The first page's token is empty.
 */

import { append, button, fill, h } from "../dom.js";
import { LIST_ROWS } from "../limits.js";
import { problemBox } from "./problem.js";

/**
 * @template T
 * @param {T[]} all
 * @returns {Pager<T>}
 */
export function pagesOf(all, size = LIST_ROWS) {
  return async (token) => {
    const end = Number(token) + size;
    return { items: all.slice(Number(token), end), next: end < all.length ? String(end) : "" };
  };
}

/**
 * Fetches the first page, and gives the list with a button for the next.
 * @template T
 * @param {Pager<T>} pager
 * @param {(item: T) => Child} rowOf
 * @param {Child} whenEmpty
 */
export async function growingList(pager, rowOf, whenEmpty) {
  const [list, trouble] = [h("ul", { class: "rows" }), h("div")];
  let next = "";
  const grow = async () => {
    const page = await pager(next);
    const rows = page.items.map((item) => h("li", {}, rowOf(item)));
    append(list, rows);
    next = page.next;
    more.hidden = !next;
    return rows;
  };
  const more = button("Show more", async () => {
    if (more.ariaDisabled) return;
    more.ariaDisabled = "true";
    fill(trouble);
    try {
      /** @type {HTMLElement | null | undefined} */
      const first = (await grow())[0]?.querySelector("a, summary");
      first?.focus();
    } catch (error) {
      fill(trouble, problemBox(error));
    }
    more.ariaDisabled = null;
  });
  more.className = "more";
  return (await grow()).length ? h("div", {}, list, trouble, more) : h("p", { class: "empty" }, whenEmpty);
}

/**
 * A box that shows what was last asked of it, whichever answer comes last.
 * @returns {{ element: HTMLElement, show: (content: Promise<Child>) => Promise<void> }}
 */
export function slot() {
  const element = h("div");
  /** @type {Promise<Child> | undefined} */
  let latest;
  return {
    element,
    async show(content) {
      latest = content;
      const shown = await content.catch(problemBox);
      if (latest === content) fill(element, shown);
    },
  };
}

/** @type {(label: string, value: string, onInput: () => void) => HTMLInputElement} */
export function searchBox(label, value, onInput) {
  const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  const box = h("input", { type: "search", placeholder: label, "aria-label": label, value, ...plain });
  box.addEventListener("input", onInput);
  return box;
}
