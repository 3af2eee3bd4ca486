// Work that is waiting or under way, or that failed.

/** @import { Page, Visit } from "../main.js" */

import { ApiError, hasStatus, verification } from "../api.js";
import { announce, fill, h } from "../dom.js";
import { POLL_FAILURES, POLL_MILLISECONDS } from "../limits.js";
import { titleOf } from "../names.js";
import { problemPage } from "../parts/problem.js";
import { counted } from "../words.js";

/** @param {Api.Verification} work */
function status({ state, classesDone }) {
  if (state === "STATE_QUEUED") return "Waiting for a worker";
  return classesDone ? `${counted(classesDone, "class")} judged so far` : "Opening the archive";
}

/** @type {(visit: Visit, work: Api.Verification) => Page} */
export function progressPage({ signal, reload }, work) {
  if (work.error) return problemPage(new ApiError(work.error));
  const line = h("p", { class: "lead" }, status(work));
  let failures = 0;
  const poll = async () => {
    try {
      const now = await verification(work.id, signal);
      if (now.state === "STATE_DONE" || now.state === "STATE_FAILED") return reload();
      if (now.state !== work.state) announce(status(now));
      [work, failures] = [now, 0];
      fill(line, status(now));
    } catch (error) {
      if (signal.aborted) return;
      // Asking once more shows the error as a page.
      if (++failures >= POLL_FAILURES || !hasStatus(error, 0, 429, 502, 503, 504)) return reload();
    }
    setTimeout(poll, POLL_MILLISECONDS * (1 + failures));
  };
  setTimeout(poll, POLL_MILLISECONDS);
  const content = h(
    "div",
    { class: "card lone" },
    h("h1", {}, `Verifying ${titleOf(work)}`),
    h("progress", { "aria-label": "Verifying" }),
    line,
    h("p", { class: "quiet" }, "The work goes on if you leave, and this link will show the result."),
  );
  return { title: `Verifying ${titleOf(work)}`, content };
}
