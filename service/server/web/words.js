// Text and numbers as a person should see them.

import { TEXT_CHARACTERS } from "./limits.js";

/** Controls, line separators, changes of direction and invisible characters. */
const DISGUISES = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/**
 * Untrusted text, with whatever could disguise it written as `\uXXXX`.
 * @param {string} text
 */
export function printable(text) {
  const escape = (/** @type {string} */ unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return cut(text, TEXT_CHARACTERS).replace(DISGUISES, (found) => found.split("").map(escape).join(""));
}

/** @type {(text: string, length: number) => string} */
export function cut(text, length) {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/\p{Cs}$/u, "")}…`;
}

/** @param {number} count */
export function number(count) {
  return count.toLocaleString("en");
}

/** @type {(count: number, noun: string) => string} */
export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : noun.endsWith("s") ? "es" : "s"}`;
}

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power && 1)} ${["B", "kB", "MB", "GB"][power]}`;
}

/**
 * The last word of an enum's value: `rejected` for `VERDICT_REJECTED`.
 * @param {string} value
 */
export function word(value) {
  return value.slice(value.lastIndexOf("_") + 1).toLowerCase();
}

/**
 * A sentence that starts with a name, such as `a/B`, is left alone.
 * @param {string} text
 */
export function capitalized(text) {
  return text.replace(/^[a-z](?=[a-z]*(?:[,:]? |$))/, (letter) => letter.toUpperCase());
}

/** @param {string} time In RFC 3339. */
export function moment(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {string} time In RFC 3339. */
export function ago(time) {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 60) return `${minutes} min ago`;
  return minutes < 24 * 60 ? `${counted(Math.floor(minutes / 60), "hour")} ago` : moment(time);
}
