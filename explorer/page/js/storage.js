const DRAFT = "wolfe-explorer draft";
/** Sites on one host share their storage, so each has its own folder in the key. */
const OWN_LESSONS = `wolfe-explorer lessons 1 ${location.pathname.replace(/[^/]*$/, "")}`;

/** What `use` gives, or null if storage is turned off, full or damaged. */
function withStorage(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

/** Typed text that could not be read is not in the address, so it waits out a reload in the tab's storage. */
export function keepDraft(query, text) {
  withStorage(() => sessionStorage.setItem(DRAFT, JSON.stringify({ query, text })));
}

export function keptDraft(query) {
  const kept = withStorage(() => JSON.parse(sessionStorage.getItem(DRAFT)));
  return kept?.query === query ? kept.text : null;
}

/** The lessons that were opened from files in this browser, as page/lessons.py read them. */
export function keptLessons() {
  const read = () => JSON.parse(localStorage.getItem(OWN_LESSONS)).filter((lesson) => lesson.steps.length);
  return withStorage(read) ?? [];
}

/** Keep `lesson` in place of the one called `name`; null only removes that. It says whether it could. */
export function keepLesson(name, lesson) {
  const others = keptLessons().filter((each) => each.name !== name);
  return withStorage(() => {
    localStorage.setItem(OWN_LESSONS, JSON.stringify(lesson ? [lesson, ...others] : others));
    return true;
  });
}
