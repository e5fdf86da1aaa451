import { copyFrom, el } from "../../player/js/dom.js";
import { Popover } from "../../player/js/popover.js";

const LOOPBACK = /^(127(\.\d+){3}|0\.0\.0\.0|\[::1?\]|(.+\.)?localhost)$/;
const ONLY_HERE =
  "This link works only on this machine. For others, export a page, publish with “wolfe-explorer site”, " +
  "or serve with “--address 0.0.0.0” and open one of the addresses that it prints.";
const WITHOUT_LESSON =
  "Your lesson is only in this browser, so this link opens the step's problem without its words. " +
  "To share the lesson, send its file, or give it to “wolfe-explorer” with “--lesson”.";
const NO_LESSON = { lesson: null, step: null, answer: null };

/** An address has its quotes and angle brackets encoded already. */
function frameFor(address) {
  const source = address.replaceAll("&", "&amp;");
  return `<iframe src="${source}" width="800" height="450" style="border: 0; max-width: 100%" title="Wolfe's Universal Algorithm"></iframe>`;
}

/** Share copies a link to this very moment, and shows it in case the browser will not copy. */
export function shareButton(page) {
  const text = (name) => el("input", { type: "text", readonly: true, "aria-label": name });
  const [field, code] = [text("Link"), text("Embed code")];
  code.onfocus = () => code.select();
  const outcome = el("p", { role: "status" });
  const lessonCaveat = el("p.caveat.small.muted", {}, WITHOUT_LESSON);
  async function copy() {
    const isOwnLesson = page.lessons.lesson?.own && page.tabs.current === "lessons";
    lessonCaveat.hidden = !isOwnLesson;
    field.value = page.link({ at: page.player.playback.mark, ...(isOwnLesson && NO_LESSON) });
    code.value = frameFor(page.link({ embed: true, tab: null, section: null, ...NO_LESSON }));
    const copied = await copyFrom(field);
    outcome.textContent = copied ? "Link copied, with the current position." : "Copy this link:";
  }
  const isLocal = location.protocol === "file:" || LOOPBACK.test(location.hostname);
  const embedding = [el("p", {}, "For a slide or a course page:"), code];
  const localCaveat = isLocal && el("p.caveat.small.muted", {}, ONLY_HERE);
  const content = el("div.share.stack", {}, outcome, field, lessonCaveat, embedding, localCaveat);
  return new Popover("Share", content, { root: page.player.root, onOpen: copy, arrow: false });
}
