/**
 * The page's state, as page/messages.py sends a `PageState`. Only an answer from Python replaces it.
 *
 * @typedef {object} PageState
 * @property {string} query  The problem and the options that were given, as a link's query.
 * @property {?string} preset  Its name, if the problem is a preset.
 * @property {Object<string, string>} options  All the run's options, each as a link writes it.
 * @property {boolean} chosen  Whether the explorer chose the blocks and the fit.
 * @property {string[]} ownOptions  The names of the options that the problem itself sets.
 * @property {View} view  How a link asked for the run to be shown. The player holds the present view.
 * @property {{text: EditorText, typed: boolean}} editor  `typed` is false with a Python function.
 * @property {Warning[]} warnings  What in the problem probably means something else.
 * @property {string[]} caveats  What the Result must say beside the optimum.
 * @property {string[]} faults  What in a link could not be used.
 * @property {?EditorText} draft  A link's problem that could not be read whole.
 *
 * @typedef {object} View  Any of the `VIEW_KEYS` of page/link.py.
 * @typedef {{message: string, field: string, fix: ?{label: string, text: EditorText}}} Warning
 * @typedef {{sense: string, objective: string, constraints: string, variables: string}} EditorText
 */

export const PROBLEM_KEYS =
  "v preset maximize minimize subject_to variables title description optimum integer_optimum solve_for".split(
    " ",
  );

/** Servers refuse long addresses, so a longer query goes after the #, which only the browser reads. */
const LONGEST_QUERY = 6000;

/** The blocks and the fit that were chosen for the run, to go wherever it must be repeated. */
export function choiceOf({ chosen, options }) {
  return chosen ? { blocks: options.blocks, fit: options.fit } : {};
}

/** A link to this page in `state`, shown as in `view`. */
export function linkTo(state, view) {
  const all = new URLSearchParams(state.query);
  for (const [name, value] of Object.entries({ ...choiceOf(state), chosen: state.chosen || null, ...view })) {
    if (value != null) all.set(name, typeof value === "boolean" ? Number(value) : value);
  }
  const text = String(all);
  return `${location.href.split(/[?#]/)[0]}${text.length > LONGEST_QUERY ? "#" : "?"}${text}`;
}

/** The query that a server has not seen, if the address has one. */
export function hiddenQuery() {
  return location.hash.includes("=") ? location.hash.slice(1) : null;
}
