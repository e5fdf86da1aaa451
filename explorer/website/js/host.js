import { Page } from "../../page/js/page.js";
import { Session } from "../../page/js/session.js";

/**
 * The page without a server. A request is answered from the `catalogue` if it can be, and else by `askPython`,
 * which takes a task, as python.js does, and resolves with a message.
 */
export function staticPage(setup, catalogue, askPython) {
  /** The `address` and the `race` of the run on show. */
  let onShow = null;
  const session = new Session({ send });

  async function send({ job, ...request }, signal) {
    if (!signal) return; // only a request is answered
    const showing = onShow;
    const stored = (each) => catalogue.answer(each, showing).catch(() => null);
    let answer = await stored(request);
    // Python cannot run the race here, but can make a page of it.
    if (!answer && request.kind === "export-race") request.race = (await stored({ kind: "race" }))?.text;
    if (signal.aborted) return;
    const progress = (share) => session.receive({ kind: "progress", job, share });
    answer ??= await askPython({ job, request, showing: showing?.address, progress, signal });
    if (signal.aborted) return;
    if (answer.kind !== "shown") return session.receive({ ...answer, job, id: request.id });
    onShow = { address: answer.address, race: answer.race };
    await session.show(answer.shown, answer.backdrop);
  }

  const page = new Page(setup, session, null);
  document.body.append(page.player.root);
  return page;
}
