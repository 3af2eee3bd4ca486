// Shows the page that the address names.

/** @import { Route } from "./routes.js" */
/**
 * @typedef {Route & { signal: AbortSignal, reload: () => void }} Visit The signal fires when the visitor leaves.
 * @typedef {object} Page
 * @property {string} title
 * @property {import("./dom.js").Child} content
 * @property {boolean} [isWide]
 * @property {() => void} [onShown] For what needs the content's size, or moves the focus.
 */

import { get, hasStatus, token, verification } from "./api.js";
import { button, byId, fill, h } from "./dom.js";
import { classPage } from "./pages/class.js";
import { methodPage } from "./pages/method.js";
import { progressPage } from "./pages/progress.js";
import { recentPage } from "./pages/recent.js";
import { resultPage } from "./pages/result.js";
import { signInPage, signOut } from "./pages/sign-in.js";
import { submitPage } from "./pages/submit.js";
import { notFoundPage, problemPage } from "./parts/problem.js";
import { currentRoute, links } from "./routes.js";
import { printable } from "./words.js";

const main = byId("main");
let leaving = new AbortController();
let isKnown = false;

/**
 * @param {Visit} visit
 * @returns {Promise<Page>}
 */
async function pageFor(visit) {
  const [section, id, part] = visit.path;
  if (!isKnown) await identify(visit.signal);
  if (!section || section === "paste") return submitPage(visit);
  if (section === "recent") return recentPage(visit);
  if (section !== "v" || !id) return notFoundPage();
  const result = await verification(id, visit.signal);
  if (result.state !== "STATE_DONE") return progressPage(visit, result);
  if (part === "class") return classPage(visit, result);
  if (part === "method") return methodPage(visit, result);
  return !part || part === "classes" ? resultPage(visit, result) : notFoundPage();
}

/**
 * Fails with a 401 if the server wants a token, so that nobody learns of it only after an upload.
 * @param {AbortSignal} signal
 */
async function identify(signal) {
  const caller = await get("whoami", {}, signal).catch((error) => {
    if (!hasStatus(error, 403, 404)) throw error;
  });
  isKnown = true;
  const tenant = caller?.authenticated && h("span", { title: `Scope: ${caller.scope}` }, caller.tenant);
  fill(byId("account"), token.get() && [tenant, button("Sign out", signOut)]);
}

async function show() {
  leaving.abort();
  leaving = new AbortController();
  const visit = { ...currentRoute(), signal: leaving.signal, reload: show };
  main.setAttribute("aria-busy", "true");
  const page = await pageFor(visit).catch((error) => {
    if (!hasStatus(error, 401)) return problemPage(error, show);
    isKnown = false;
    fill(byId("account"));
    return signInPage(visit);
  });
  if (visit.signal.aborted) return;

  const isFirst = !main.hasAttribute("class");
  document.title = `${printable(page.title)} · classgate`;
  main.className = page.isWide ? "wide" : "";
  main.removeAttribute("aria-busy");
  fill(main, page.content);
  markSection(visit.path[0]);
  // A screen reader then reads the new page's heading, as it would after a real navigation.
  const heading = main.querySelector("h1");
  heading?.setAttribute("tabindex", "-1");
  if (!isFirst) heading?.focus({ preventScroll: true });
  scrollTo(0, history.state?.scroll ?? 0);
  page.onShown?.();
}

/** @param {string | undefined} section */
function markSection(section) {
  const current = section === "recent" ? links.recent : section === "v" ? undefined : links.home;
  for (const link of byId("sections").children)
    link.ariaCurrent = link.getAttribute("href") === current ? "page" : null;
}

history.scrollRestoration = "manual";
addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.closest("a[href^='#']")) history.replaceState({ scroll: scrollY }, "");
});
// Otherwise a jar that is dropped beside its place would replace the page.
for (const type of /** @type {const} */ (["dragover", "drop"])) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}
addEventListener("hashchange", show);
byId("skip").addEventListener("click", () => main.focus());
show();
