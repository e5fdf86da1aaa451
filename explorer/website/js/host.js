import { Page } from "../../page/js/page.js";
import { PARTS_OF_A_RUN, Session } from "../../page/js/session.js";

/**
 * The page without a server. A request is answered from the `catalogue` if it can be, and else by `python`,
 * whose `answer(task)` resolves with a message, and whose `drop(task)` says that it is no longer wanted.
 */
export class StaticHost {
  #tasks = new Map();
  #showing = null;

  constructor(setup, catalogue, python) {
    this.catalogue = catalogue;
    this.python = python;
    this.session = new Session(this);
    this.page = new Page(setup, this.session, null);
    document.body.append(this.page.player.root);
  }

  send({ id, ...request }, job) {
    if (request.kind === "cancel") this.#drop(request.job);
    else if (job) this.#answer(job, id, request);
  }

  #drop(job) {
    if (this.#tasks.has(job)) this.python.drop(this.#tasks.get(job));
    this.#tasks.delete(job);
  }

  async #answer(job, id, request) {
    const { session } = this;
    const progress = (share) => session.receive({ kind: "progress", job, share });
    const showing = this.#showing;
    const task = { job, request, showing: showing?.address, progress };
    const stored = (each) => this.catalogue.answer(each, showing).catch(() => null);
    this.#drop(job);
    this.#tasks.set(job, task);
    const isWanted = () => this.#tasks.get(job) === task;
    if (["race", "export-race"].includes(request.kind) && showing && !showing.race) {
      // Python names the race of a run that it has computed only now, since that takes more of its modules.
      task.request = { kind: "race-name" };
      const name = await this.python.answer(task);
      if (name?.kind === "done") showing.race = name.text;
      task.request = request;
    }
    const ready = await stored(request);
    // Python cannot run the race here, but can make a page of it.
    if (!ready && request.kind === "export-race") request.race = (await stored({ kind: "race" }))?.text;
    const answer = isWanted() && (ready ?? (await this.python.answer(task)));
    if (!isWanted()) return;
    this.#tasks.delete(job);
    if (answer.kind !== "shown") return session.receive({ ...answer, job, id });
    for (const part of [...PARTS_OF_A_RUN, "race"]) this.#drop(part);
    this.#showing = { address: answer.address, race: answer.race };
    // An answer comes without its request's id, since the catalogue's were made beforehand.
    await session.show(answer.shown.replace(/"id": ?null/, `"id":"${id}"`), answer.backdrop);
  }
}
