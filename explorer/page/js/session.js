import { Scene, unpack } from "../../player/js/scene.js";

/** Milliseconds for which a host that may be absent has to answer a request with any message. */
const LONGEST_SILENCE = 3000;
const ABSENT =
  "Changes need Python, which is not answering. This copy plays what it has. In a notebook, wait if the kernel is busy, or else run the cell again.";

/** The jobs that are about the run on show, and so end with it. */
const PARTS_OF_A_RUN = ["ending", "cover", "why", "preview", "race"];

/**
 * The line to `respond`. A request resolves with its answer, or with null once a newer one of its job has
 * replaced it or it has been cancelled. A refusal is an Error whose `field` names the input at fault, if one
 * is. It emits "shown", "busy" and "lost".
 *
 * A host gives it a `connection`, whose `send(message, signal)` takes a request with its `kind`, `id` and `job`,
 * and a signal that aborts once it is no longer wanted; or a "cancel" that names a job.
 * The host calls `show` with a `Shown`, `lose` if Python has gone, and `receive`
 * with a message for a `job`: "progress" with a `share`, "done" with a `text`, or "refused". A connection that
 * `mayBeAbsent`, as in a saved page or a notebook, answers each request at once with a message of any kind.
 */
export class Session extends EventTarget {
  /** The `PageState` on show, and its scene. */
  state = null;
  scene = null;
  lost = false;
  #wanted = null;
  #pending = new Map();
  #backdrop = [null, null];
  #latest = ["", ""];
  #text = "";
  #prefix = Math.random().toString(36).slice(2);
  #requests = 0;
  #silence = 0;

  constructor(connection) {
    super();
    this.connection = connection;
  }

  on(name, listener) {
    this.addEventListener(name, (event) => listener(event.detail));
  }

  #emit(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }

  /** The settings as a link's query: those asked for, if they are still being computed. */
  get query() {
    return new URLSearchParams(this.#wanted ?? this.state?.query ?? "");
  }

  get waiting() {
    return this.#pending.has("scene");
  }

  /** `kind` is "change", "edit" or "link". */
  open(query, kind = "change", more = {}) {
    const answer = this.request("scene", { kind, query: String(query), ...more });
    if (!this.lost) this.#wanted = kind === "edit" ? null : String(query);
    return answer;
  }

  /** Change some settings; null removes one. */
  change(changes, more) {
    const { query } = this;
    for (const [name, value] of Object.entries(changes)) {
      if (value === null) query.delete(name);
      else query.set(name, value);
    }
    return this.open(query, "change", more);
  }

  /** The "ending", the "cover" or the "why" of the scene on show, or null if that has changed in the meantime. */
  async fetch(part) {
    const { scene } = this;
    if (this.lost || this.waiting || this.#pending.has(part)) return null;
    const content = await unpack(await this.request(part, { kind: part }));
    return scene === this.scene ? content : null;
  }

  request(job, message) {
    if (this.lost) return Promise.reject(new Error(this.lost));
    this.#settle(job)?.resolve(null);
    const id = `${this.#prefix}-${++this.#requests}`;
    this.#emit("busy", { job, share: 0 });
    const wanted = new AbortController();
    const answer = new Promise((resolve, reject) => this.#pending.set(job, { id, wanted, resolve, reject }));
    if (this.connection.mayBeAbsent) this.#silence ||= setTimeout(() => this.#giveUp(), LONGEST_SILENCE);
    this.send({ ...message, id, job }, wanted.signal);
    return answer;
  }

  /** Python may only be busy, so later requests are still sent, and a late scene is still shown. */
  #giveUp() {
    this.#silence = 0;
    for (const [job, { id }] of [...this.#pending])
      this.receive({ kind: "refused", job, id, message: ABSENT });
  }

  send(message, signal) {
    if (!this.lost) this.connection.send(message, signal);
  }

  cancel(job) {
    this.send({ kind: "cancel", job });
    this.#settle(job)?.resolve(null);
    this.show(...this.#latest);
  }

  #settle(job) {
    const pending = this.#pending.get(job);
    this.#pending.delete(job);
    if (job === "scene") this.#wanted = null;
    pending?.wanted.abort();
    if (pending) this.#emit("busy", { job, share: null });
    return pending;
  }

  /** Take the texts of a `Shown` and of its backdrop. Nothing happens unless they belong together. */
  async show(shown, backdrop) {
    this.#latest = [shown, backdrop];
    if (!shown || shown === this.#text) return;
    const [head, packed] = JSON.parse(shown);
    if (!backdrop.startsWith(head.backdrop)) return;
    this.#text = shown;
    if (this.#backdrop[0] !== head.backdrop)
      this.#backdrop = [head.backdrop, unpack(JSON.parse(backdrop)[1])];
    const [data, shapes, ending] = await Promise.all([
      unpack(packed),
      this.#backdrop[1],
      unpack(head.ending),
    ]);
    const pending = this.#pending.get("scene");
    if (shown !== this.#text) return;
    if (pending && head.id?.startsWith(this.#prefix) && head.id !== pending.id) {
      this.#text = ""; // it is stale, but is what Python holds should the newer request come to nothing
      return;
    }
    this.state = head.state;
    this.scene = Object.assign(new Scene(data, shapes), { ending });
    for (const part of PARTS_OF_A_RUN) this.#settle(part)?.resolve(null);
    this.#settle("scene");
    this.#emit("shown", this);
    pending?.resolve(pending.id === head.id ? head.state : null);
  }

  receive(message) {
    clearTimeout(this.#silence);
    this.#silence = 0;
    const { kind, job, id } = message;
    if (kind === "progress" && this.#pending.has(job)) this.#emit("busy", message);
    else if (!id || this.#pending.get(job)?.id !== id) return;
    else if (kind === "done") this.#settle(job).resolve(JSON.parse(message.text));
    else if (kind === "refused") {
      this.#settle(job).reject(Object.assign(new Error(message.message), { field: message.field }));
      this.show(...this.#latest);
    }
  }

  /** From now on every request is refused with `reason`. */
  lose(reason = "The server has gone. Reload the page to edit.") {
    if (this.lost) return;
    this.lost = reason;
    for (const job of [...this.#pending.keys()]) this.#settle(job).resolve(null);
    this.#emit("lost");
  }
}
