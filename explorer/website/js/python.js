/** Milliseconds for which work that nobody wants may hold the worker, before another takes its place. */
const LONGEST_STOP = 5000;
/** Computed if Python is idle once it has loaded, so that the first problem to be typed finds its caches full. */
const WARM_UP = { kind: "link", query: "maximize=2x-y^2&subject_to=x%2B2y<=3&subject_to=x,y>=0" };

/**
 * The line to worker.js, which does one task at a time. A busy worker hears no messages, and memory cannot be
 * shared without special headers. So each task has a blob's address, which the worker tries as it goes, and
 * which is revoked to stop it.
 */
export class Python {
  #worker = null;
  #ready = false;
  #queue = [];
  #running = null;
  #warmUp = { job: "warm-up", request: WARM_UP, progress() {} };

  /** `files` is what build.py lists for the worker. `onWaiting` gets the task that waits for it to load, or null. */
  constructor(files, onWaiting) {
    this.files = files;
    this.onWaiting = onWaiting;
  }

  start() {
    if (this.#worker) return;
    this.#worker = new Worker(this.files.worker, { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#receive(data);
    this.#worker.onerror = (event) => this.#fail(event.message ?? "a file could not be fetched");
    this.#worker.postMessage({ ...this.files, base: document.baseURI });
  }

  /** A new scene goes first, and any part of the old one that it interrupts is begun again after it. */
  answer(task) {
    return new Promise((resolve) => {
      if (task !== this.#warmUp) this.#drop(this.#warmUp);
      task.resolve = resolve;
      task.signal?.addEventListener("abort", () => this.#drop(task));
      const urgent = task.job === "scene";
      this.#queue.splice(urgent ? 0 : Infinity, 0, task);
      if (urgent && !["export", "lesson"].includes(this.#running?.task.job)) this.#interrupt();
      this.#next();
    });
  }

  #drop(task) {
    this.#queue = this.#queue.filter((each) => each !== task);
    if (this.#running?.task === task) this.#interrupt();
    task.resolve?.(null);
    this.#next();
  }

  #interrupt() {
    const running = this.#running;
    if (!running || running.timer) return;
    URL.revokeObjectURL(running.ticket);
    running.timer = setTimeout(() => {
      this.#stop();
      this.start();
      this.#next();
    }, LONGEST_STOP);
  }

  /** A task stays in the queue until it is answered or dropped. */
  #next() {
    const [task] = this.#queue;
    this.onWaiting((!this.#ready && task) || null);
    if (task) this.start();
    if (!task || !this.#ready || this.#running) return;
    this.#running = { task, ticket: URL.createObjectURL(new Blob()) };
    const { request, showing } = task;
    this.#worker.postMessage({ request: JSON.stringify(request), showing, ticket: this.#running.ticket });
  }

  #receive({ share, ready, answer, failure }) {
    if (failure) return this.#fail(failure);
    if (share !== undefined) return (this.#running?.task ?? this.#queue[0])?.progress(share);
    this.#ready ||= Boolean(ready);
    if (ready && !this.#queue.length) this.answer(this.#warmUp);
    if (answer) this.#finish(JSON.parse(answer));
    this.#next();
  }

  #finish(answer) {
    const { task } = this.#release();
    if (answer.kind === "cancelled") return;
    this.#queue = this.#queue.filter((each) => each !== task);
    task.resolve(answer);
  }

  #release() {
    const running = this.#running;
    this.#running = null;
    clearTimeout(running?.timer);
    if (running) URL.revokeObjectURL(running.ticket);
    return running;
  }

  #stop() {
    this.#release();
    this.#worker.terminate();
    [this.#worker, this.#ready] = [null, false];
  }

  /** The next request starts another worker. */
  #fail(reason) {
    const message = this.#ready
      ? `Python stopped in this browser (${reason}). A smaller problem or fewer blocks may work.`
      : `Python could not be loaded into this browser (${reason}). Check the network and try again, or reload.`;
    this.#stop();
    for (const task of this.#queue.splice(0)) task.resolve({ kind: "refused", message });
    this.#next();
  }
}
