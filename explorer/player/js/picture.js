import { drawLabel, isBinding } from "./boundaries.js";
import { colourOf, distanceBetween, grown, holds, Layer, lookOf, stageOf, within } from "./canvas.js";
import { CoverLayer } from "./cover.js";
import { card, el, nearest, say } from "./dom.js";
import { Dots } from "./dots.js";
import { watchGestures } from "./gestures.js";
import { Handles } from "./handles.js";
import { legendOf } from "./legend.js";
import { drawLit, drawTrail, halo } from "./marks.js";
import { drawHighlights, drawReasons, drawTrace } from "./reasons.js";
import { Tooltip } from "./tooltip.js";
import { viewOf } from "./views.js";

const SETTLE_MILLISECONDS = 180;
const MOVING_RATIO = 0.7; // of the lattice's pixels to the page's, while the view moves
const PREVIEW_SHADE = 90; // of S while it has no lattice
const GRAB = 0.35; // text heights from a constraint's line
const THINNED = "Too many points to draw them all. Every accepted point is kept.";

/** The picture of S, on stacked canvases: S, the lattice, the cover, edges and labels, and each frame's marks. */
export class Picture {
  #backdrop = new Layer();
  #dots = new Dots();
  #cover = new CoverLayer("cover");
  #labels = new Layer();
  #marks = new Layer();
  #legend = el("ul.legend.row.wraps.small");
  #caption = el("p.caption.optional", { title: THINNED });
  #hint = el("p.hint.muted", { hidden: true }, "Drag to turn");
  #footnote = el("p.footnote.small.optional");
  #tooltip = new Tooltip();
  /** Whether the view has changed since it was drawn. */
  #stale = true;
  #settling = 0;
  #frame = null;
  #grabbed = null;
  /** The pixel that the tooltip tells of. */
  #pointer = null;
  /** Where the optimum has been while numbers were moved: points, each with its f. */
  trace = [];

  constructor(player) {
    this.player = player;
    this.handles = new Handles(player);
    const lattice = [this.#dots.paint, this.#dots.passing, this.#cover];
    this.stage = stageOf("The lattice filling S", this.#backdrop, ...lattice, this.#labels, this.#marks);
    const over = [this.handles.element, this.#caption, this.#hint, this.#tooltip.element];
    const viewport = el("div.viewport.column.grows", {}, this.stage, over);
    this.element = card("picture.column", "Picture", viewport, this.#legend, this.#footnote);
    watchGestures(viewport, this);
  }

  load(scene) {
    const shape = ({ backdrop }) => JSON.stringify([backdrop?.window, backdrop?.heights, backdrop?.ticks]);
    // The same window keeps its zoom and its turn.
    if (this.view && shape(scene) === shape(this.scene)) this.view.scene = scene;
    else this.view = viewOf(scene);
    this.scene = scene;
    this.#frame = this.#pointer = null;
    this.handles.load(this.view);
    this.element.dataset.dimensions = scene.dimensions;
    this.#hint.hidden = scene.dimensions !== 3;
  }

  /** Show S and the optimum of a `preview` in place of the run, or with null the run again. */
  preview(preview) {
    if (!this.view) return;
    this.view.scene = preview ? this.scene.varied(preview) : this.scene;
    for (const ending of preview ? [!this.trace.length && this.scene.ending, preview.ending] : []) {
      if (ending?.stars?.length === 1) this.trace.push([ending.stars[0], ending.reference.value]);
    }
    this.#invalidate();
  }

  get #previewing() {
    return this.view.scene !== this.scene;
  }

  #invalidate() {
    this.#stale = true;
    this.player.playback.refresh();
  }

  /** About a pixel, or else about the best point so far if that is in view. */
  zoom(factor, ...pixel) {
    this.#move((view) => {
      const best = view.locate(this.scene.accepted[this.#frame.accepted - 1]);
      view.zoom(factor, ...(pixel.length || !holds(view.box, ...best) ? pixel : best));
    });
  }

  reset() {
    this.#move((view) => view.reset());
  }

  /** While it is `dragged` the view draws coarsely. It is drawn again, finely, once it rests. */
  #move(change, dragged = false) {
    if (!this.#frame) return;
    change(this.view);
    this.#pointer = null;
    clearTimeout(this.#settling);
    this.#settling = dragged && setTimeout(() => this.#settle(), SETTLE_MILLISECONDS);
    this.#invalidate();
  }

  #settle() {
    this.#settling = 0;
    this.#invalidate();
  }

  /** A pointer goes down at a pixel. A finger moves a constraint only by its slider. */
  press(at, { target, pointerType }) {
    this.point(at, target);
    const reach = pointerType === "touch" || this.#tooltip.target?.j !== undefined ? 0 : GRAB;
    const boundary = this.#frame && this.handles.find(target, at, reach * this.view.look.unit);
    this.#grabbed = boundary ? { boundary, at } : null;
    if (pointerType === "touch") this.handles.element.classList.add("tapped");
  }

  drag(dx, dy, at) {
    this.point(null);
    if (this.#grabbed && at) this.handles.drag(this.#grabbed.boundary, this.#grabbed.at, at);
    else this.#move((view) => view.drag(dx, dy), true);
  }

  release(dragged) {
    if (!dragged) this.player.choose(this.#tooltip.target?.j);
    else if (this.#grabbed) this.handles.release();
    this.#grabbed = null;
  }

  /** The pointer is at a pixel, or with null has left. */
  point(at, node) {
    const free = at && this.#frame && !this.handles.moving && !this.#previewing;
    this.#pointer = free ? at : null;
    this.#tooltip.show(this.#pointer, this.view, this.#frame);
    const j = this.#tooltip.target?.j ?? null;
    const movable = free && this.handles.find(node, at, GRAB * this.view.look.unit);
    this.handles.reveal(movable || this.#grabbed?.boundary, at);
    this.stage.style.cursor = j !== null ? "pointer" : movable ? "move" : "";
    this.player.point(j);
    if (this.#frame?.why) this.player.light(free ? this.#rowAt(at) : null);
  }

  /** The row of Why whose corner or line is at a pixel. */
  #rowAt(pixel) {
    const { corners, boundaries } = this.#frame.why;
    const distance = (row) => distanceBetween(this.view.place(...corners[row]), pixel);
    const corner = nearest(corners.keys(), distance, this.view.look.unit);
    if (corner !== null) return { table: "corners", row: corner };
    const row = boundaries.indexOf(this.scene.boundaries.indexOf(this.#tooltip.target?.boundary));
    return row < 0 ? null : { table: "constraints", row };
  }

  draw(frame) {
    const { scene, view } = this;
    if (!view) return;
    const every = scene.thinning[frame.block - 1];
    const share = every && !scene.isDeep ? `: 1 in ${every} on an axis` : "";
    say(this.#caption, every === 1 ? "" : `Drawn thinned${share}`);
    const cover = this.player.view.cover && !this.#previewing ? scene.cover : null;
    say(this.#footnote, cover?.caption ?? "");
    const stale = this.#stale || frame.stale;
    this.#stale = stale && !this.#layOut();
    if (this.#stale) return;
    if (stale) this.#tooltip.show(this.#pointer, view, frame);
    this.#frame = frame;
    if (!this.#previewing) this.#dots.show(frame);
    this.#cover.draw(cover, view, frame.accepted, stale);
    const context = this.#marks.clear(view.look);
    this.#drawMarks(context, frame);
    this.handles.draw(context);
  }

  /** It returns whether there is room for a picture. */
  #layOut() {
    const { scene, view, stage } = this;
    const moving = Boolean(this.#settling);
    if (!moving) this.#legend.replaceChildren(...legendOf(scene, lookOf(stage), this.player.view.cover));
    const look = lookOf(stage);
    if (look.width < 80 || look.height < 80) return false;
    this.element.classList.toggle("previewing", this.#previewing);
    if (this.#previewing)
      Object.assign(look, { tint: `rgb(${colourOf(PREVIEW_SHADE, look)}, 0.35)`, asking: false });
    const box = view.drawBackdrop(this.#backdrop.clear(look), look, moving);
    if (!this.#previewing) this.#dots.reset(view, moving ? { ...look, ratio: MOVING_RATIO } : look, box);
    const labels = this.#labels.clear(look);
    within(labels, box, () => view.drawOverlay?.(labels));
    this.#drawLabels(labels, view, look);
    this.handles.place();
    return true;
  }

  /** A constraint in conflict is always named, and one that is being moved names itself. */
  #drawLabels(context, view, look) {
    view.scene.boundaries.forEach((boundary, n) => {
      const { handle, label, plain, text } = boundary;
      if (handle && handle.condition === this.handles.moving?.boundary.handle.condition) return;
      if (view.scene.ending?.conflicting[n] && !look.asking)
        drawLabel(context, view, { ...boundary, label: label || (plain && text) }, look, look.error);
      else drawLabel(context, view, boundary, look, isBinding(view.scene, n, look) && look.optimum);
    });
  }

  /** A preview and the reasons take the place of the run. */
  #drawMarks(context, frame) {
    const { scene, view } = this;
    const { look } = view;
    const around = grown(view.box, 0.4 * look.unit); // a point on the edge is not cut in half
    const showsRun = !this.#previewing && !frame.why;
    const { ending } = view.scene;
    within(context, view.box, () => {
      if (showsRun) view.drawGuides(context, frame);
      else if (ending?.stars.length) view.drawLevel?.(context, ending.reference.value);
      drawTrace(context, view, this.trace, look);
    });
    drawHighlights(context, view, look);
    if (frame.why && !this.#previewing) drawReasons(context, view, frame.why, frame.reason, look);
    if (!showsRun) return;
    within(context, around, () => drawTrail(context, view, frame, around));
    if (!frame.finished) drawLit(context, view, frame);
    if (frame.pointed !== null)
      halo(context, ...view.locate(scene.accepted[frame.pointed]), 0.85 * look.unit, look);
    else if (this.#tooltip.target) halo(context, ...this.#tooltip.target.pixel, 0.3 * look.unit, look);
  }
}
