// The page's addresses. All that says what is shown is in the fragment, so that every view has a link.

/**
 * @typedef {{ path: string[], query: URLSearchParams }} Route
 * @typedef {{ class: string, entry: string }} ClassPlace
 * @typedef {Record<string, string | number | boolean | undefined>} Query
 */

/** @returns {Route} */
export function currentRoute() {
  const [path, ...query] = location.hash.replace(/^#/, "").split("?");
  return { path: path.split("/").filter(Boolean), query: new URLSearchParams(query.join("?")) };
}

/**
 * A path with those of the parameters that have a value.
 * @param {string} path
 * @param {Query} query
 */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => value || value === 0);
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text.replaceAll("%2F", "/")}` : path;
}

/**
 * Keeps the address in step with the view, without a new entry in the history.
 * @param {Query} changes
 */
export function remember(changes) {
  const { path, query } = currentRoute();
  history.replaceState(
    history.state,
    "",
    withQuery(`#/${path.join("/")}`, { ...Object.fromEntries(query), ...changes }),
  );
}

export const links = {
  home: "#/",
  paste: "#/paste",
  recent: "#/recent",
  /** @type {(id: string, query?: Query) => string} */
  result: (id, query = {}) => withQuery(`#/v/${id}`, query),
  /** @type {(id: string, query?: Query) => string} */
  classes: (id, query = {}) => withQuery(`#/v/${id}/classes`, query),
  /** @type {(id: string, place: ClassPlace) => string} */
  class: (id, place) => withQuery(`#/v/${id}/class`, classQuery(place)),
  /** @type {(id: string, place: ClassPlace, method: string, at?: number) => string} */
  method: (id, place, method, at) => withQuery(`#/v/${id}/method`, { ...classQuery(place), method, at }),
};

/**
 * The entry tells the versions of a class apart, and is left out where it is the usual one.
 * @param {ClassPlace} place
 */
function classQuery(place) {
  return { class: place.class, entry: place.entry !== `${place.class}.class` && place.entry };
}

/**
 * Of the things with the class that a route names, the one in its entry.
 * @template {ClassPlace} T
 * @param {T[]} candidates
 * @param {URLSearchParams} query
 */
export function inPlace(candidates, query) {
  const [name, entry] = [query.get("class") ?? "", query.get("entry")];
  const entries = entry ? [entry] : [`${name}.class`, ""];
  return candidates.filter((it) => it.class === name && entries.includes(it.entry));
}
