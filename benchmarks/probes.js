// Measurements taken inside a page, by its own clock. It is loaded before the page's scripts.

function everything(root = document) {
  return [...root.querySelectorAll("*")].flatMap((node) => [node, ...(node.shadowRoot ? everything(node.shadowRoot) : [])]);
}

const nextFrame = () => new Promise(requestAnimationFrame);
const drawn = () => nextFrame().then(() => new Promise(setTimeout));

async function until(test) {
  while (!test()) await nextFrame();
}

/** When the first canvas has had something drawn on it, in milliseconds since navigation began. */
const firstPicture = new Promise((resolve) => {
  const { stroke } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.stroke = function (...given) {
    CanvasRenderingContext2D.prototype.stroke = stroke;
    setTimeout(() => resolve(performance.now()));
    return stroke.apply(this, given);
  };
});

const find = (selector) => everything().find((node) => node.matches(selector));

window.probes = {
  firstPicture: () => firstPicture,

  /** Frames a second, and the share of them in which the position changed. `turning` drags the picture. */
  async frameRate(seconds, turning) {
    const [readout, stage] = [find(".readout"), find(".picture .stage")];
    let [frames, changed, last] = [0, 0, null];
    const began = await nextFrame();
    let now = began;
    for (; now - began < 1000 * seconds; frames++) {
      const place = { pointerId: 1, clientX: 300 + 3 * frames, clientY: 400 };
      if (turning) stage.dispatchEvent(new PointerEvent("pointermove", place));
      now = await nextFrame();
      changed += readout?.textContent !== last;
      last = readout?.textContent;
    }
    return [(1000 * frames) / (now - began), changed / frames];
  },

  /** The longest that a jump of the scrubber takes to be drawn, in milliseconds. */
  async slowestScrub() {
    const scrubber = find(".scrubber input");
    let slowest = 0;
    for (const share of [1, 0.1, 0.97, 0.5, 0.99, 0.9, 0, 0.8]) {
      await drawn();
      const began = performance.now();
      scrubber.value = share * scrubber.max;
      scrubber.dispatchEvent(new Event("input"));
      await drawn();
      slowest = Math.max(slowest, performance.now() - began);
    }
    return slowest;
  },

  /** Frames and new optima a second, while a parameter's slider goes to and fro between two values. */
  async slide(name, low, high, seconds) {
    const [slider, words] = [find(`.parameters [aria-label="${name}"]`), find(".preview")];
    const set = (share) => {
      slider.value = low + share * (high - low);
      slider.dispatchEvent(new Event("input"));
    };
    set(0);
    await until(() => words.textContent);
    let [frames, changed, last] = [0, 0, words.textContent];
    const began = await nextFrame();
    let now = began;
    for (; now - began < 1000 * seconds; frames++) {
      set(Math.abs((((now - began) / 700) % 2) - 1));
      now = await nextFrame();
      changed += words.textContent !== last;
      last = words.textContent;
    }
    return [frames, changed].map((count) => (1000 * count) / (now - began));
  },

  /** From a click on a toggle to the new scene drawn, in milliseconds. */
  async toggle(name) {
    const [input, notes] = [find(`[aria-label="${name}"]`), find(".notes")];
    const [before, began] = [notes.textContent, performance.now()];
    input.click();
    await until(() => notes.textContent !== before);
    await drawn();
    return performance.now() - began;
  },
};
