// Downloads. They go through fetch, so that they carry the token and a refusal shows on the page.

/** @import { Query } from "../routes.js" */
/** @typedef {{ label: string, path: string, query?: Query, ending: string }} Offer */

import { getBytes } from "../api.js";
import { announce, button, fill, h, icon } from "../dom.js";
import { problemBox } from "./problem.js";

/** Long enough for the browser to have started saving. */
const KEEP_MILLISECONDS = 60_000;

/**
 * @param {string} id
 * @param {string} name What the files are named after; it may be hostile.
 * @param {Offer[]} offers
 */
export function downloads(id, name, offers) {
  const stem =
    name
      .replace(/[^\w.-]+/g, "_")
      .slice(0, 80)
      .replace(/^[._-]+|[._]+$/g, "") || "classgate";
  const trouble = h("div");
  const buttons = offers.map(({ label, path, query, ending }) => {
    const control = button([icon("download"), label], async () => {
      if (control.ariaDisabled) return;
      control.ariaDisabled = "true";
      fill(trouble);
      try {
        save(await getBytes(`verifications/${id}/${path}`, query), stem + ending);
      } catch (error) {
        fill(trouble, problemBox(error));
      }
      control.ariaDisabled = null;
    });
    return control;
  });
  return [h("div", { class: "downloads" }, buttons), trouble];
}

/** @type {(bytes: Blob, name: string) => void} */
function save(bytes, name) {
  // With no type of its own, an HTML report cannot be opened as a page of this origin.
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
  announce(`Downloaded ${name}`);
}
