import { drawLabel, isBinding } from "./boundaries.js";
import { colourOf, grown, holds, Layer, lookOf, within } from "./canvas.js";
import { CoverLayer } from "./cover.js";
import { el, say } from "./dom.js";
import { Dots } from "./dots.js";
import { watchGestures } from "./gestures.js";
import { Handles } from "./handles.js";
import { Legend } from "./legend.js";
import { drawLit, drawTrail, halo } from "./marks.js";
import { drawHighlights, drawReasons, drawTrace } from "./reasons.js";
import { nearest, Tooltip } from "./tooltip.js";
import { viewOf } from "./views.js";

const SETTLE_MILLISECONDS = 180;
const MOVING_RATIO = 0.7; // of the lattice's pixels to the page's, while the view moves
const PREVIEW_SHADE = 90; // of S while it has no lattice
const GRAB = 0.35; // text heights from a constraint's line

/**
 * The picture of S, on stacked canvases: S itself, the lattice, the cover, edges and labels, and what changes every frame.
 * `onPoint` and `onChoose` get the number of the accepted point under the pointer; see `Why` and `Handles` for
 * the rest.
 */
export class Picture {
  #backdrop = new Layer();
  #dots = new Dots();
  #cover = new CoverLayer();
  #labels = new Layer();
  #marks = new Layer();
  #legend = new Legend();
  #tooltip = new Tooltip();
  #stale = true;
  #settling = 0;
  #frame = null;
  #grabbed = null;
  /** The pixel that the tooltip tells of. */
  #pointer = null;
  /** Whether the cover is wanted. */
  covered = false;
  /** Where the optimum has been while numbers were moved: points, each with its f. */
  trace = [];

  constructor(refresh, { onPoint, onChoose, onLight, onDrag, onMove }) {
    Object.assign(this, { refresh, onPoint, onChoose, onLight });
    this.handles = new Handles(onDrag, onMove);
    const { paint, passing } = this.#dots;
    const layers = [
      this.#backdrop,
      paint.layer,
      passing.layer,
      this.#cover.layer,
      this.#labels,
      this.#marks,
    ].map((layer) => layer.element);
    for (const raster of [paint, passing]) raster.layer.element.className = "lattice";
    this.stage = el("div.stage", { role: "img", "aria-label": "The lattice filling S" }, layers);
    this.caption = el("p.caption", {
      title: "Too many points to draw them all. Every accepted point is kept.",
    });
    this.viewport = el(
      "div.viewport",
      {},
      this.stage,
      this.handles.element,
      this.caption,
      el("p.hint", {}, "Drag to turn"),
      this.#tooltip.element,
    );
    this.footnote = el("p.footnote");
    this.element = el(
      "section.picture.card",
      { "aria-label": "Picture" },
      this.viewport,
      this.#legend.element,
      this.footnote,
    );
    watchGestures(this.viewport, this);
  }

  load(scene) {
    const shape = ({ backdrop }) => JSON.stringify([backdrop?.window, backdrop?.heights, backdrop?.ticks]);
    // The same window keeps its zoom and its turn.
    if (this.view && shape(scene) === shape(this.scene)) this.view.scene = scene;
    else this.view = viewOf(scene);
    this.scene = scene;
    this.#frame = this.#pointer = null;
    this.handles.load(this.view);
    this.element.dataset.dimensions = this.view ? scene.dimensions : "many";
    this.invalidate();
  }

  /** Show S and the optimum of a `preview` in place of the run, or with null the run again. */
  preview(preview) {
    if (!this.view) return;
    this.view.scene = preview ? this.scene.varied(preview) : this.scene;
    for (const ending of preview ? [!this.trace.length && this.scene.ending, preview.ending] : []) {
      if (ending?.stars?.length === 1) this.trace.push([ending.stars[0], ending.reference.value]);
    }
    this.invalidate();
  }

  get #previewing() {
    return this.view.scene !== this.scene;
  }

  invalidate() {
    this.#stale = true;
    this.#tooltip.hide();
    this.refresh();
  }

  /** About a pixel, or else about the best point so far if that is in view. */
  zoom(factor, ...pixel) {
    this.#move(() => {
      const { view } = this;
      const stop = this.scene.accepted[this.#frame.accepted - 1];
      const best = pixel.length || stop === undefined ? pixel : view.locate(stop);
      view.zoom(factor, ...(pixel.length || holds(view.box, ...best) ? best : []));
    });
  }

  /** A pointer goes down at a pixel. A finger moves a constraint only by its slider. */
  press(at, { target, pointerType }) {
    this.point(at, target);
    const reach = pointerType === "touch" || this.#tooltip.target?.j !== undefined ? 0 : GRAB;
    const boundary = this.#frame && this.handles.find(target, at, reach * this.look.unit);
    this.#grabbed = boundary ? { boundary, at } : null;
    if (pointerType === "touch") this.handles.element.classList.add("tapped");
  }

  drag(dx, dy, at) {
    this.point(null);
    if (this.#grabbed && at) this.handles.drag(this.#grabbed.boundary, this.#grabbed.at, at);
    else this.#move(() => this.view.drag(dx, dy), true);
  }

  release(dragged) {
    const j = this.#tooltip.target?.j;
    if (dragged && this.#grabbed) this.handles.release();
    else if (!dragged && j !== undefined) this.onChoose(j);
    this.#grabbed = null;
  }

  /** The pointer is at a pixel, or with null has left. */
  point(at, node) {
    const free = at && this.#frame && !this.handles.moving && !this.#previewing;
    this.#pointer = free ? at : null;
    if (free) this.#tooltip.show(this.view, this.#frame, this.look, at);
    else this.#tooltip.hide();
    const j = this.#tooltip.target?.j ?? null;
    const movable = free && this.handles.find(node, at, GRAB * this.look.unit);
    this.handles.reveal(movable || this.#grabbed?.boundary, at);
    this.stage.style.cursor = j !== null ? "pointer" : movable ? "move" : "";
    this.onPoint(j);
    if (this.#frame?.why) this.onLight(free ? this.#rowAt(at) : null);
  }

  /** The row of Why whose corner or line is at a pixel. */
  #rowAt([x, y]) {
    const { corners, boundaries } = this.#frame.why;
    const corner = nearest(corners.keys(), (row) => {
      const [u, v] = this.view.place(...corners[row]);
      return Math.hypot(u - x, v - y);
    });
    if (corner.distance < this.look.unit) return { table: "corners", row: corner.item };
    const row = boundaries.indexOf(this.scene.boundaries.indexOf(this.#tooltip.target?.boundary));
    return row < 0 ? null : { table: "constraints", row };
  }

  reset() {
    this.#move(() => this.view.reset());
  }

  /** While it is `dragged` the view draws coarsely. It is drawn again, finely, once it rests. */
  #move(change, dragged = false) {
    if (!this.#frame) return;
    change();
    this.#pointer = null;
    clearTimeout(this.#settling);
    const settle = () => {
      this.#settling = 0;
      this.invalidate();
    };
    this.#settling = dragged ? setTimeout(settle, SETTLE_MILLISECONDS) : 0;
    this.invalidate();
  }

  draw(frame) {
    const { scene, view } = this;
    if (!view) return;
    const every = scene.thinning[frame.block - 1];
    const share = every && !scene.isDeep ? `: 1 in ${every} on an axis` : "";
    say(this.caption, every === 1 ? "" : `Drawn thinned${share}`);
    const cover = this.covered && !this.#previewing ? scene.cover : null;
    say(this.footnote, cover?.caption ?? "");
    if (this.#stale) {
      if (!this.#layOut()) return;
      if (this.#pointer) this.#tooltip.show(view, frame, this.look, this.#pointer);
    }
    this.#frame = frame;
    if (!this.#previewing) this.#dots.show(frame);
    this.#cover.draw(cover, view, this.look, frame.accepted);
    const context = this.#marks.clear(this.look);
    this.#drawMarks(context, frame);
    if (!this.handles.moving) return;
    this.handles.place();
    this.handles.draw(context, this.look);
  }

  /** It returns whether there is room for a picture. */
  #layOut() {
    if (!this.#settling) this.#legend.show(this.scene, lookOf(this.stage), this.covered);
    this.look = lookOf(this.stage);
    if (this.look.width < 80 || this.look.height < 80) return false;
    this.#stale = false;
    this.element.classList.toggle("previewing", this.#previewing);
    if (this.#previewing)
      Object.assign(this.look, { tint: `rgb(${colourOf(PREVIEW_SHADE, this.look)}, 0.35)`, asking: false });
    this.#cover.invalidate();
    const context = this.#backdrop.clear(this.look);
    const moving = this.#settling > 0;
    const box = this.view.drawBackdrop(context, this.look, moving);
    if (!this.#previewing)
      this.#dots.reset(this.view, moving ? { ...this.look, ratio: MOVING_RATIO } : this.look, box);
    const labels = this.#labels.clear(this.look);
    within(labels, box, () => this.view.drawOverlay?.(labels));
    this.#drawLabels(labels);
    this.handles.place();
    return true;
  }

  /** A constraint in conflict is always named, and one that is being moved names itself. */
  #drawLabels(context) {
    const { view, look } = this;
    const { scene } = view;
    scene.boundaries.forEach((boundary, n) => {
      if (boundary.handle && boundary.handle.condition === this.handles.moving?.boundary.handle.condition)
        return;
      if (scene.ending?.conflicting[n] && !look.asking)
        drawLabel(
          context,
          view,
          { ...boundary, label: boundary.label || (boundary.plain && boundary.text) },
          true,
          look,
          look.error,
        );
      else drawLabel(context, view, boundary, isBinding(scene, n, look), look);
    });
  }

  /** A preview and the reasons take the place of the run. */
  #drawMarks(context, frame) {
    const { scene, view, look } = this;
    const locate = (stop) => view.locate(stop);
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
    within(context, around, () => drawTrail(context, scene, frame, locate, around, look));
    if (!frame.finished) drawLit(context, frame, locate, view.box, look);
    if (frame.pointed !== null)
      halo(context, ...locate(scene.accepted[frame.pointed]), 0.85 * look.unit, look);
    else if (this.#tooltip.target) halo(context, ...this.#tooltip.target.pixel, 0.3 * look.unit, look);
  }
}
