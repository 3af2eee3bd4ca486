// The service's HTTP API. Its paths are relative, so the page also works below a proxy's prefix.

/** @import { Query } from "./routes.js" */

import { withQuery } from "./routes.js";

const TOKEN_KEY = "classgate.token";

/** A problem reply, or with status 0 the lack of any reply. */
export class ApiError extends Error {
  /** @param {Api.Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** @type {(error: unknown, ...statuses: number[]) => boolean} */
export function hasStatus(error, ...statuses) {
  return error instanceof ApiError && statuses.includes(error.problem.status);
}

function unreachable() {
  const detail = "The server did not answer. Check your connection, and that it is running.";
  return new ApiError({ status: 0, title: "No connection", detail, reason: "" });
}

/** @type {(status: number, body: string) => ApiError} */
function refusal(status, body) {
  try {
    const problem = JSON.parse(body);
    if (typeof problem.detail === "string") return new ApiError({ ...problem, status });
  } catch {
    // A proxy's own error page.
  }
  const detail = `The reply had status ${status} and was not classgate's. A proxy may be in the way.`;
  return new ApiError({ status, title: "Unexpected reply", detail, reason: "" });
}

/**
 * What lasts as long as the tab. A browser may forbid storage, or a draft may not fit; then nothing is kept.
 * @type {{ get: (key: string) => string, set: (key: string, value: string) => void, clear: () => void }}
 */
export const session = {
  get: (key) => stored(() => sessionStorage.getItem(key)) ?? "",
  set: (key, value) => stored(() => (value ? sessionStorage.setItem(key, value) : sessionStorage.removeItem(key))),
  clear: () => stored(() => sessionStorage.clear()),
};

/** @type {<T>(use: () => T) => T | undefined} */
function stored(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export const token = {
  get: () => session.get(TOKEN_KEY),
  set: (/** @type {string} */ value) => session.set(TOKEN_KEY, value),
};

/** @returns {Record<string, string>} */
function credentials() {
  return token.get() ? { authorization: `Bearer ${token.get()}` } : {};
}

/** @type {(path: string, query?: Query, signal?: AbortSignal) => Promise<Blob>} */
export async function getBytes(path, query = {}, signal) {
  const lost = () => Promise.reject(signal?.aborted ? signal.reason : unreachable());
  const reply = await fetch(withQuery(`v1/${path}`, query), { headers: credentials(), signal }).catch(lost);
  const body = await reply.blob().catch(lost);
  if (!reply.ok) throw refusal(reply.status, await body.text());
  return body;
}

/**
 * @template {keyof Api.Replies} Path
 * @param {Path} path With `{id}` for the `id` in `query`.
 * @param {Query} query
 * @param {AbortSignal} [signal]
 * @returns {Promise<Api.Replies[Path]>}
 */
export async function get(path, { id, ...query } = {}, signal) {
  const text = await (await getBytes(path.replace("{id}", encodeURIComponent(String(id))), query, signal)).text();
  signal?.throwIfAborted();
  try {
    return JSON.parse(text);
  } catch {
    throw refusal(200, "");
  }
}

/**
 * Submits a form. This is no `fetch`, which cannot tell how much has been sent.
 * @param {FormData} form
 * @param {Query} query
 * @param {(sent: number, total: number) => void} onProgress
 * @param {AbortSignal} signal
 * @returns {Promise<Api.Verification>}
 */
export function submit(form, query, onProgress, signal) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", withQuery("v1/verifications", query));
    // Most results are ready within the second; for the rest, the result's page shows the progress.
    for (const header of Object.entries({ ...credentials(), prefer: "wait=1" })) request.setRequestHeader(...header);
    request.upload.onprogress = (event) => onProgress(event.loaded, event.total);
    request.onerror = () => reject(unreachable());
    request.onabort = () => reject(signal.reason);
    request.onload = () => {
      try {
        if (request.status < 300) return resolve(JSON.parse(request.responseText));
      } catch {
        // Not JSON, which the refusal says.
      }
      reject(refusal(request.status, request.responseText));
    };
    signal.addEventListener("abort", () => request.abort());
    request.send(form);
  });
}

/** @type {Api.Verification | undefined} */
let lastFinished;

/**
 * A verification. The last finished one is kept, since all of its pages need it.
 * @param {string} id
 * @param {AbortSignal} signal
 */
export async function verification(id, signal) {
  return lastFinished?.id === id ? lastFinished : keep(await get("verifications/{id}", { id }, signal));
}

/** @param {Api.Verification} found */
export function keep(found) {
  lastFinished = found.state === "STATE_DONE" ? found : undefined;
  return found;
}
