import { circle, fill, Layer, lookOf, stroke } from "./canvas.js";
import { button, clamp, el, say } from "./dom.js";
import { diamond, ring } from "./marks.js";
import { valueAt } from "./race-scene.js";
import { viewOf } from "./views.js";

const RECENT_POINTS = 24;
const CROWD = 200;
const NAME_WIDTH = 7; // in heights of the text
const USUAL_LANE = 13; // a picture's side, in heights of the text, at which its marks have their usual size

/** One lane's picture, on three canvases: S, the points so far, and the recent points with the best. */
class LanePicture {
  backdrop = new Layer();
  #past = new Layer();
  #marks = new Layer();
  #place = el("b.place");
  #outcome = el("p.no-result");

  constructor(lane) {
    this.lane = lane;
    const layers = [this.backdrop, this.#past, this.#marks].map((layer) => layer.element);
    this.stage = el("div.stage", { role: "img", "aria-label": `Where ${lane.name} evaluates f` }, layers);
    this.button = button([this.#place, " ", el("span", {}, lane.shortName)], null, { title: "Enlarge" });
    this.element = el("div.lane.column.card", {}, this.button, this.stage, this.#outcome);
  }

  /** Work out where each evaluation is, once `view` has been laid out for `look`. */
  reset(view, look, colour) {
    const { x, f } = this.lane;
    const pointAt = (n) => x.map((values) => values[n]);
    this.pixels = Array.from(x[0], (_, n) => view.place(pointAt(n), f[n]));
    const size = clamp(Math.sqrt(Math.min(look.width, look.height) / (USUAL_LANE * look.unit)), 0.7, 1.5);
    this.look = { ...look, unit: size * look.unit };
    this.colour = colour;
    this.element.style.setProperty("--lane", colour);
    this.drawn = Infinity;
  }

  draw(stop, finished, place) {
    say(this.#place, String(place ?? "–"));
    say(this.#outcome, this.lane.outcome && (finished || !this.pixels.length) ? this.lane.outcome : "");
    const count = Math.min(stop, this.pixels.length);
    this.#drawPast(count);
    const { look, pixels, lane } = this;
    const context = this.#marks.clear(look);
    const running = count > 0 && !finished && stop <= pixels.length;
    if (running) this.#drawRecent(context, count);
    const best = lane.leads.findLast((n) => n < count);
    if (running) ring(context, ...pixels[count - 1], 0.42 * look.unit, look);
    if (best !== undefined) diamond(context, ...pixels[best], 0.55 * look.unit, look);
  }

  #drawPast(count) {
    const { look, pixels } = this;
    const { context } = this.#past;
    if (count < this.drawn) {
      this.#past.clear(look);
      this.drawn = 0;
    }
    context.fillStyle = look.inside;
    for (let n = this.drawn; n < count; n++) {
      const side = look.unit * clamp(0.7 / (n + 1) ** 0.3, 0.07, 0.26); // a crowd must not hide S
      context.globalAlpha = n < CROWD ? 1 : 0.6;
      context.fillRect(pixels[n][0] - side / 2, pixels[n][1] - side / 2, side, side);
    }
    this.drawn = count;
  }

  /** A local method's points are joined, back to where it last started afresh. */
  #drawRecent(context, count) {
    const { look, pixels, colour } = this;
    const start = this.lane.starts.findLast((n) => n < count);
    if (start !== undefined) {
      const path = pixels.slice(Math.max(start, count - 4 * RECENT_POINTS), count);
      stroke(context, path, look.card, look.unit / 4);
      stroke(context, path, colour, look.unit / 8);
    }
    for (let n = Math.max(start ?? 0, count - RECENT_POINTS); n < count; n++) {
      const dot = circle(...pixels[n], look.unit * (0.3 - (0.16 * (count - n)) / RECENT_POINTS));
      stroke(context, dot, look.card, look.unit / 9);
      fill(context, dot, colour);
    }
  }
}

/** The lanes' pictures. They are of one size and share one view of S. A click gives one all the room. */
export class LanePictures {
  pictures = [];
  /** The picture that is enlarged, and the one under the pointer or in focus. */
  enlarged = null;
  pointed = null;
  #stale = true;

  constructor(refresh) {
    this.refresh = refresh;
    const holding = (node) => this.pictures.find((picture) => picture.element.contains(node));
    const point = (node) => {
      this.pointed = holding(node);
      refresh();
    };
    // As `pressGesture` calls them.
    for (const move of ["zoom", "drag", "reset"]) {
      this[move] = (...how) => {
        if (this.view?.box) this.view[move](...how);
        this.invalidate();
      };
    }
    this.element = el("div.lanes.stack.optional", {
      onclick: ({ target }) => this.enlarge(this.enlarged ? null : holding(target)),
      onpointerover: ({ target }) => point(target),
      onfocusin: ({ target }) => point(target),
      onpointerleave: () => point(null),
      onfocusout: () => point(null),
    });
  }

  load(scene) {
    this.scene = scene;
    this.view = viewOf(scene.picture);
    this.pictures = this.view ? scene.lanes.map((lane) => new LanePicture(lane)) : [];
    this.pointed = null;
    this.element.replaceChildren(...this.pictures.map((picture) => picture.element));
    this.enlarge(this.pictures.find((picture) => picture.lane.name === this.enlarged?.lane.name));
  }

  enlarge(chosen) {
    this.enlarged = chosen;
    this.element.classList.toggle("enlarged", Boolean(chosen));
    for (const picture of this.pictures) {
      picture.element.hidden = Boolean(chosen) && picture !== chosen;
      picture.button.ariaPressed = picture === chosen;
    }
    this.invalidate();
  }

  invalidate() {
    this.#stale = true;
    this.refresh();
  }

  /** Choose the number of columns that makes the pictures largest. */
  #arrange() {
    const { element, pictures } = this;
    const { width, height, unit } = lookOf(element);
    const side = (columns) =>
      Math.min(width / columns, height / Math.ceil(pictures.length / columns) - 1.6 * unit);
    const roomy = [2, 3, 4, 5, 6].filter((columns) => columns === 2 || width / columns >= NAME_WIDTH * unit);
    element.style.setProperty("--columns", roomy.sort((a, b) => side(b) - side(a))[0]);
  }

  draw({ stop, finished }, theme) {
    const shown = this.enlarged ? [this.enlarged] : this.pictures;
    if (!shown.length) return;
    if (this.#stale) {
      this.#arrange();
      const look = { ...lookOf(shown[0].stage), bare: true };
      if (look.width < 20 || look.height < 20) return;
      this.#stale = false;
      const [{ backdrop }, ...others] = shown;
      this.view.drawBackdrop(backdrop.clear(look), look);
      for (const other of others)
        other.backdrop.clear(look).drawImage(backdrop.element, 0, 0, look.width, look.height);
      for (const picture of shown) picture.reset(this.view, look, picture.lane.colours[theme]);
    }
    const places = new Map(valueAt(this.scene.order, stop));
    for (const picture of shown) picture.draw(stop, finished, places.get(this.pictures.indexOf(picture)));
  }
}
