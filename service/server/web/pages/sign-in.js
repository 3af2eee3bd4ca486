// For a server that wants a token.

/** @import { Page, Visit } from "../main.js" */

import { get, hasStatus, session, token } from "../api.js";
import { fill, h } from "../dom.js";
import { problemBox } from "../parts/problem.js";

/** What a header can carry. */
const TOKEN = /^[!-~]+$/;

/** @type {(visit: Visit) => Page} */
export function signInPage({ signal }) {
  const note = (/** @type {string} */ text) => h("p", { class: "problem", role: "alert" }, text);
  const trouble = h("div", {}, token.get() && note("The server no longer accepts your token."));
  token.set("");
  const field = h("input", { type: "password", required: true, autocomplete: "current-password" });
  const form = h(
    "form",
    { class: "card lone" },
    h("h1", {}, "Sign in"),
    h("p", { class: "quiet" }, "This server needs an API token. It is kept until you close this tab."),
    h("label", { class: "field" }, "Token", field),
    trouble,
    h("p", { class: "actions" }, h("button", { class: "primary" }, "Sign in")),
  );
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const typed = field.value.trim().replace(/^Bearer\s+/i, "");
    if (!TOKEN.test(typed)) return fill(trouble, note("A token has only ASCII characters, and no spaces."));
    token.set(typed);
    try {
      await get("whoami", {}, signal);
      // This also drops what the page holds of another tenant's results.
      location.reload();
    } catch (error) {
      token.set("");
      fill(trouble, hasStatus(error, 401) ? note("The server does not accept this token.") : problemBox(error));
    }
  });
  return { title: "Sign in", content: form, onShown: () => field.focus() };
}

export function signOut() {
  session.clear();
  location.reload();
}
