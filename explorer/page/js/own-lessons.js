/** Sites on one host share their storage, so each has its own folder in the key. */
function lessonsKey() {
  return `wolfe-explorer lessons 1 ${location.pathname.replace(/[^/]*$/, "")}`;
}

/** The lessons that were opened from files in this browser, as page/lessons.py read them. */
export function keptLessons() {
  try {
    return JSON.parse(localStorage.getItem(lessonsKey())).filter((lesson) => lesson.steps.length);
  } catch {
    return [];
  }
}

/** Keep `lesson` in place of the one called `name`; null only removes that. False if storage is off or full. */
export function keepLesson(name, lesson) {
  const others = keptLessons().filter((each) => each.name !== name);
  try {
    localStorage.setItem(lessonsKey(), JSON.stringify(lesson ? [lesson, ...others] : others));
    return true;
  } catch {
    return false;
  }
}
