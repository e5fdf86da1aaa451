import { Page } from "../../page/js/page.js";
import { Session } from "../../page/js/session.js";

/** The page as a Panel component. Requests go as messages, so playback changes no parameter. */
export function render({ model }) {
  const setup = JSON.parse(model.setup);
  const session = new Session({ send: (message) => model.send_msg(message), mayBeAbsent: setup.mayBeAbsent });
  const place = (placing) => session.send({ kind: "chart", ...placing });
  const page = new Page(setup, session, { element: model.get_child("chart"), place });
  const show = async () => {
    await null; // the rest of a patch is applied first
    await session.show(model.shown, model.backdrop);
  };
  model.on(["shown", "backdrop"], show);
  model.on("msg:custom", (message) => session.receive(message));
  model.on("remove", () => page.close());
  model.document?.on_event("connection_lost", () => session.lose());
  page.start(model.shown ? show : null);
  return page.player.root;
}
