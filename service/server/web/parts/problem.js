// Errors, in the server's words where it gave any.

/** @import { Page } from "../main.js" */

import { ApiError, hasStatus } from "../api.js";
import { button, h, prose } from "../dom.js";
import { links } from "../routes.js";

/** @type {Record<string, string>} */
const HEADINGS = {
  NO_SUCH_VERIFICATION: "This result is not here",
  NO_SUCH_METHOD: "This method is not here",
  UNREADABLE_INPUT: "This cannot be read",
  NOT_CERTIFIABLE: "No certificate can be issued",
  OVERLOADED: "The server is busy",
  OUTDATED: "This result is out of date",
  TOO_LARGE: "This is too large",
};

/**
 * @param {unknown} error
 * @returns {Api.Problem}
 */
function problemOf(error) {
  if (error instanceof ApiError)
    return { ...error.problem, title: HEADINGS[error.problem.reason] ?? error.problem.title };
  if (!(error instanceof DOMException && error.name === "AbortError")) console.error(error);
  return { status: 0, title: "The page failed", detail: String(error), reason: "" };
}

/** @param {Api.Problem} problem */
function details({ detail, status, reason }) {
  const [first, ...rest] = detail.split("\n");
  return [
    h("p", {}, prose(first)),
    rest.length > 0 && h("pre", {}, ...rest.map((line) => h("span", {}, line || " "))),
    reason && h("p", { class: "quiet small" }, h("code", {}, `${status} ${reason}`)),
  ];
}

/**
 * A box for an error beside what caused it.
 * @param {unknown} error
 */
export function problemBox(error) {
  const problem = problemOf(error);
  const signIn = hasStatus(error, 401) && button("Sign in again", () => location.reload());
  return h("div", { class: "problem", role: "alert" }, h("strong", {}, problem.title), details(problem), signIn);
}

/** @type {(error: unknown, retry?: () => void) => Page} */
export function problemPage(error, retry) {
  const problem = problemOf(error);
  const again = retry && !hasStatus(error, 400, 403, 404, 409, 413, 422) && button("Try again", retry);
  const actions = h("p", { class: "actions" }, again, h("a", { class: "button", href: links.home }, "Verify a jar"));
  const content = h("div", { class: "card lone" }, h("h1", {}, problem.title), details(problem), actions);
  return { title: problem.title, content };
}

export function notFoundPage(detail = "The link may have been cut short.") {
  return problemPage(new ApiError({ status: 404, title: "This page is not here", detail, reason: "" }));
}
