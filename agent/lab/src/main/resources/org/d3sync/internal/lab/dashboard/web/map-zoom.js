// Zooms and pans a map with two fingers, a drag, a double click, or the wheel with Ctrl held.

/** @typedef {import('./mesh-layout.js').Point} Point */

const MAX_SCALE = 16;

/** A pointer that moves less has clicked. */
const DRAG_PX = 6;

export class Zoom {
  scale = 1;

  /** Where the zoomed picture's top left corner is, from the frame's. */
  offset = { x: 0, y: 0 };

  /** @type {Map<number, Point>} */
  #pointers = new Map();
  #movedPx = 0;
  #frame;
  #onChange;

  /** @param {SVGSVGElement} frame @param {() => void} onChange */
  constructor(frame, onChange) {
    this.#frame = frame;
    this.#onChange = onChange;
    frame.addEventListener('pointerdown', (event) => {
      if (this.#pointers.size === 0) this.#movedPx = 0;
      this.#pointers.set(event.pointerId, this.#pointOf(event));
    });
    addEventListener('pointermove', (event) => this.#move(event));
    addEventListener('pointerup', (event) => this.#pointers.delete(event.pointerId));
    addEventListener('pointercancel', (event) => this.#pointers.delete(event.pointerId));
    frame.addEventListener('click', (event) => this.#movedPx > DRAG_PX && event.stopPropagation(), { capture: true });
    frame.addEventListener('dblclick', (event) => this.by(2, this.#pointOf(event)));
    frame.addEventListener('wheel', (event) => this.#turn(event), { passive: false });
  }

  /** @param {number} factor @param {Point} [still] the point that stays where it is; by default the middle */
  by(factor, still = { x: this.#frame.clientWidth / 2, y: this.#frame.clientHeight / 2 }) {
    this.#transform(factor, still, still);
  }

  /** Pans so that a point of the zoomed picture is in sight. @param {Point} point */
  reveal(point) {
    const [width, height] = [this.#frame.clientWidth, this.#frame.clientHeight];
    const shown = { x: point.x + this.offset.x, y: point.y + this.offset.y };
    if (shown.x < 0 || shown.x > width || shown.y < 0 || shown.y > height) this.#transform(1, shown, { x: width / 2, y: height / 2 });
  }

  /** @param {MouseEvent} event */
  #pointOf(event) {
    const box = this.#frame.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  /** A plain turn of the wheel still scrolls the page. A pinch on a touchpad comes with Ctrl. @param {WheelEvent} event */
  #turn(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.by(2 ** Math.max(-0.5, Math.min(0.5, -event.deltaY / 50)), this.#pointOf(event));
  }

  /** Returns the middle of the pointers, and how far apart they are. */
  #grip() {
    const [one, other = one] = this.#pointers.values();
    return { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2, spanPx: Math.hypot(one.x - other.x, one.y - other.y) || 1 };
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (!this.#pointers.has(event.pointerId)) return;
    const before = this.#grip();
    this.#pointers.set(event.pointerId, this.#pointOf(event));
    const after = this.#grip();
    this.#movedPx += Math.hypot(after.x - before.x, after.y - before.y);
    this.#transform(after.spanPx / before.spanPx, before, after);
  }

  /** Scales by a factor, and takes what was at one point to another. @param {number} factor @param {Point} from @param {Point} to */
  #transform(factor, from, to) {
    const scale = Math.max(1, Math.min(MAX_SCALE, this.scale * factor));
    /** @param {'x' | 'y'} axis @param {number} sizePx */
    const offsetOn = (axis, sizePx) => Math.min(0, Math.max(sizePx * (1 - scale), to[axis] - ((from[axis] - this.offset[axis]) * scale) / this.scale));
    this.offset = { x: offsetOn('x', this.#frame.clientWidth), y: offsetOn('y', this.#frame.clientHeight) };
    this.scale = scale;
    this.#frame.classList.toggle('zoomed', scale > 1);
    this.#onChange();
  }
}
