// The first page: send jars, or a method as text.

/** @import { Child } from "../dom.js" */
/** @import { Page, Visit } from "../main.js" */

import { ApiError, get, keep, session, submit } from "../api.js";
import { announce, button, fill, h, icon } from "../dom.js";
import { tabBar } from "../parts/badges.js";
import { EXAMPLES } from "../parts/examples.js";
import { chosenOptions, optionFields } from "../parts/options.js";
import { filePicker } from "../parts/picker.js";
import { problemBox } from "../parts/problem.js";
import { links } from "../routes.js";
import { cut, printable, size } from "../words.js";
import { submissionRow } from "./recent.js";

const DRAFT_KEY = "classgate.draft";
const PASTED_KEY = "classgate.pasted";
const RECENT_ROWS = 5;
const NAME_CHARACTERS = 80;

/** @type {File[]} */
const inputs = [];
/** @type {File[]} It outlives a submission, since the next build of a jar needs the same libraries. */
const classPath = [];

/** @param {string} id */
export function isLastPasted(id) {
  return session.get(PASTED_KEY) === id;
}

/** @type {(visit: Visit) => Promise<Page>} */
export async function submitPage({ path, signal }) {
  const isPaste = path[0] === "paste";
  const [fields, recent] = await Promise.all([
    optionFields(signal),
    get("verifications", { page_size: RECENT_ROWS }, signal).catch(() => undefined),
  ]);
  const [editor, text] = textEditor();
  const prompt = [
    icon("upload"),
    h("strong", {}, "Drop a jar here, or ", h("u", {}, "choose one")),
    h("span", { class: "quiet small" }, "A jar, a class file or Jasmin text. None of its code is run."),
  ];
  const libraries = [
    "Class path ",
    h("span", { class: "quiet" }, "(optional): drop or ", h("u", {}, "choose"), " the jars that it needs"),
  ];
  const [status, send] = [h("div", { class: "status" }), h("button", { class: "primary" }, "Verify")];
  const form = h(
    "form",
    { class: "card padded submit" },
    isPaste ? editor : filePicker(inputs, "large", prompt),
    filePicker(classPath, "slim", h("span", {}, libraries)),
    fields,
    send,
    status,
  );
  text.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (send.ariaDisabled) return;
    const files = isPaste ? (text.value.trim() ? [new File([text.value], "Pasted.j")] : []) : inputs;
    const missing = isPaste ? "Paste a method first." : "Choose a file first.";
    if (!files.length) return tell(status, h("p", { class: "problem", role: "alert" }, missing));
    send.ariaDisabled = "true";
    const result = await upload(files, isPaste ? "Pasted text" : nameOf(files), status, signal);
    send.ariaDisabled = null;
    if (!result) return send.focus();
    if (isPaste) session.set(PASTED_KEY, result.id);
    else inputs.length = 0;
    location.hash = links.result(result.id);
  });

  const rows = recent?.verifications.map((result) => h("li", {}, submissionRow(result))) ?? [];
  const ways = tabBar(
    [
      ["Upload a jar", links.home, !isPaste],
      ["Paste a method", links.paste, isPaste],
    ],
    "What to verify",
  );
  const content = h(
    "div",
    { class: "narrow" },
    h("h1", { class: "hero" }, "Will this bytecode load?"),
    h(
      "p",
      { class: "quiet lead" },
      "Get a JVM's verdict without running it, and the path to any instruction that fails.",
    ),
    ways,
    form,
    rows.length > 0 && [
      h("h2", { class: "section" }, "Recent submissions"),
      h(
        "div",
        { class: "card" },
        h("ul", { class: "rows" }, rows),
        recent?.nextPageToken && h("a", { class: "more", href: links.recent }, "Show all"),
      ),
    ],
  );
  return { title: "Verify", content };
}

/** @returns {[HTMLElement, HTMLTextAreaElement]} */
function textEditor() {
  const text = h("textarea", { id: "text", rows: 15, wrap: "off", spellcheck: "false", autocapitalize: "off" });
  text.value = session.get(DRAFT_KEY) || Object.values(EXAMPLES)[0];
  text.addEventListener("input", () => session.set(DRAFT_KEY, text.value));
  const examples = Object.entries(EXAMPLES).map(([name, example]) => {
    return button(name, () => session.set(DRAFT_KEY, (text.value = example)), { class: "link" });
  });
  const label = h("label", { for: "text" }, "A method or a class, in Jasmin");
  return [h("div", { class: "field" }, label, text, h("p", { class: "examples small" }, "Examples:", examples)), text];
}

/** @type {(status: HTMLElement, ...news: Child[]) => void} */
function tell(status, ...news) {
  fill(status, news);
  status.scrollIntoView({ block: "nearest" });
}

/** @param {File[]} files */
function nameOf([first, ...rest]) {
  return cut(printable(first.name), NAME_CHARACTERS) + (rest.length ? ` and ${rest.length} more` : "");
}

/**
 * Sends the files, and shows the progress or the error in `status`.
 * @type {(files: File[], name: string, status: HTMLElement, left: AbortSignal) => Promise<Api.Verification | undefined>}
 */
async function upload(files, name, status, left) {
  const body = new FormData();
  for (const file of files) body.append("input", file);
  for (const file of classPath) body.append("classpath", file);
  const cancelling = new AbortController();
  const cancel = () => cancelling.abort();
  left.addEventListener("abort", cancel);
  const [bar, line] = [h("progress", { "aria-label": "Upload", value: 0 }), h("span", {}, "Uploading")];
  tell(status, bar, h("p", { class: "actions small" }, line, button("Cancel", cancel, { class: "link" })));
  announce("Uploading");
  /** @type {(sent: number, total: number) => void} */
  const onProgress = (sent, total) => {
    if (sent < total) [bar.max, bar.value] = [total, sent];
    else bar.removeAttribute("value");
    fill(line, sent < total ? `Uploading: ${size(sent)} of ${size(total)}` : "Verifying");
  };
  try {
    await Promise.all([...files, ...classPath].map(checkReadable));
    cancelling.signal.throwIfAborted();
    return keep(await submit(body, { ...chosenOptions(), name }, onProgress, cancelling.signal));
  } catch (error) {
    tell(status, !cancelling.signal.aborted && problemBox(error));
    return undefined;
  }
}

/**
 * A browser reports a folder, or a file that has changed since it was chosen, as if the network had failed.
 * @param {File} file
 */
async function checkReadable(file) {
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      const detail = `The browser cannot read ${file.name}. If it has changed, choose it again; if it is a folder, zip it.`;
      throw new ApiError({ status: 0, title: "This cannot be read", detail, reason: "" });
    });
}
