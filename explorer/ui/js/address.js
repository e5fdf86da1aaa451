/** Servers refuse long addresses, so a longer query goes after the #, which only the browser reads. */
const LONGEST_QUERY = 6000;

/** A link to this page with the settings in `query`, and those of `view` that are not defaults. */
export function linkTo(query, view = {}) {
  const all = new URLSearchParams(query);
  for (const [name, value] of Object.entries(view)) {
    if (value != null) all.set(name, typeof value === "boolean" ? Number(value) : value);
  }
  const text = String(all);
  return `${location.origin}${location.pathname}${text.length > LONGEST_QUERY ? "#" : "?"}${text}`;
}

/** The query that the server has not seen, if the address has one. */
export function hiddenQuery() {
  return location.hash.includes("=") ? location.hash.slice(1) : null;
}

const DRAFT = "wolfe-explorer draft";

/** Typed text that could not be read is not in the address, so it waits out a reload in the tab's storage. */
export function keepDraft(query, text) {
  try {
    sessionStorage.setItem(DRAFT, JSON.stringify({ query, text }));
  } catch {
    // Storage is turned off.
  }
}

export function keptDraft(query) {
  try {
    const kept = JSON.parse(sessionStorage.getItem(DRAFT));
    return kept?.query === query ? kept.text : null;
  } catch {
    return null;
  }
}
