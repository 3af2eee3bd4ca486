// The fields that say how to verify. They are kept while the page is open, so that a second try needs no second setup.

import { get, hasStatus } from "../api.js";
import { h } from "../dom.js";
import { platformName } from "../names.js";

/** @type {Record<string, string>} */
export const ENGINES = { auto: "As a JVM does", infer: "Type inference", model: "Model checker" };

/** Of platforms and of policies. */
const LISTED_PAGES = 10;

const chosen = { platform: "", engine: "auto", policy: "", link: false };

export function chosenOptions() {
  const [, target] = /^java-(\d+)$/.exec(chosen.platform) ?? [];
  return { ...chosen, target, platform: !target && chosen.platform, engine: chosen.engine !== "auto" && chosen.engine };
}

/**
 * The pages of a list, or none if this token may not read it.
 * @template {"platforms" | "policies"} Path
 * @param {Path} path
 * @param {AbortSignal} signal
 */
async function pages(path, signal) {
  /** @type {Api.Replies[Path][]} */
  const found = [];
  try {
    do found.push(await get(path, { page_token: found.at(-1)?.nextPageToken }, signal));
    while (found.at(-1)?.nextPageToken && found.length < LISTED_PAGES);
  } catch (error) {
    if (!hasStatus(error, 403, 404)) throw error;
  }
  return found;
}

/** @type {(label: string, key: "platform" | "engine" | "policy", choices: string[][]) => HTMLElement} */
function choice(label, key, choices) {
  const options = choices.map(([value, text]) => h("option", { value, selected: value === chosen[key] }, text));
  const select = h("select", { id: key }, options);
  chosen[key] = select.value;
  select.addEventListener("change", () => (chosen[key] = select.value));
  return h("div", { class: "field" }, h("label", { for: key }, label), select);
}

/** @param {AbortSignal} signal */
export async function optionFields(signal) {
  const [platformPages, policyPages] = await Promise.all([pages("platforms", signal), pages("policies", signal)]);
  const platforms = platformPages.flatMap((page) => page.platforms);
  platforms.sort((a, b) => Math.sign(a.jars.length) - Math.sign(b.jars.length) || b.release - a.release);
  const policies = policyPages.flatMap((page) => page.policies);

  const link = h("input", { type: "checkbox", checked: chosen.link });
  link.addEventListener("change", () => (chosen.link = link.checked));
  const newest = policies.length ? "Newest, or the policy's" : "Newest";
  return [
    h(
      "div",
      { class: "fields" },
      choice("Target", "platform", [["", newest], ...platforms.map(({ name }) => [name, platformName(name)])]),
      choice("Engine", "engine", Object.entries(ENGINES)),
      choice("Policy", "policy", [
        ["", "None"],
        ...policies.map((it) => [it.name, `${it.name}, version ${it.version}`]),
      ]),
    ),
    h(
      "label",
      { class: "check" },
      link,
      h("span", {}, "Check linkage ", h("span", { class: "quiet" }, "to find missing classes, fields and methods too")),
    ),
  ];
}
