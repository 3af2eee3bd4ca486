// A place to drop or pick files, with the list of those that were.

/** @import { Child } from "../dom.js" */

import { announce, button, fill, h } from "../dom.js";
import { counted, size } from "../words.js";

/**
 * @param {File[]} files The list to keep up to date.
 * @param {string} kind A class for its looks.
 * @param {Child} label
 */
export function filePicker(files, kind, label) {
  const input = h("input", { type: "file", multiple: true, class: "unseen" });
  const [zone, list] = [h("label", { class: `drop ${kind}` }, input, label), h("ul", { class: "files" })];
  const update = () => {
    const rows = files.map((file, index) => {
      const remove = () => {
        files.splice(index, 1);
        update();
        input.focus();
      };
      return h(
        "li",
        {},
        h("span", { class: "name" }, file.name),
        h("span", { class: "quiet small" }, size(file.size)),
        button("Remove", remove, { class: "link", "aria-label": `Remove ${file.name}` }),
      );
    });
    fill(list, rows);
  };
  /** @param {Iterable<File>} more */
  const add = (more) => {
    for (const file of more) {
      // A jar that was built again takes the place of the old one.
      const known = files.findIndex((it) => it.name === file.name);
      files[known < 0 ? files.length : known] = file;
    }
    update();
    announce(`${counted(files.length, "file")} chosen`);
  };
  input.addEventListener("change", () => {
    add(input.files ?? []);
    input.value = "";
  });
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    add(event.dataTransfer?.files ?? []);
  });
  update();
  return h("div", {}, zone, list);
}
