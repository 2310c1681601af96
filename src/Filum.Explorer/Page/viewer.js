// Draws two images side by side, under a wipe or as an overlay, and tells the values under the pointer.

import { ServerError } from './api.js';
import { brief, clamp, fill, find } from './dom.js';
import { BLUE, ORANGE } from './layer.js';
import { Slot } from './slot.js';
import { Latest } from './tasks.js';
import { Pane, Viewport } from './viewport.js';

/** Its events are "slice" when another is chosen, and "gone" when the server no longer has a picture. */
export class Viewer extends EventTarget {
  canvas = find('#canvas', HTMLCanvasElement);
  viewport = new Viewport();
  blend = find('#blend', HTMLInputElement);
  slice = find('#slice', HTMLInputElement);
  projection = find('#projection', HTMLInputElement);
  mode = 'side';
  /** @type {Point | null} */
  pointer = null;
  /** @type {Mark | null} */
  mark = null;
  /** @type {Picture | null} */
  input = null;
  #loads = new Latest(signal => this.#load(signal));
  #isDrawing = false;
  slots = ['left', 'right'].map(side => new Slot(side, () => this.#loads.request()));

  constructor() {
    super();
    fill(find('#panes', HTMLElement), ...this.slots.map(slot => slot.element));
    find('#modes', HTMLElement).onchange = ({ target }) => {
      this.mode = /** @type {HTMLInputElement} */ (target).value;
      Object.assign(this.blend, { hidden: this.mode === 'side', value: this.mode === 'wipe' ? 50 : 85, ariaLabel: this.mode === 'wipe' ? 'Position of the wipe' : 'Opacity of the overlay' });
      this.#loads.request();
    };
    this.blend.oninput = () => this.redraw();
    this.slice.oninput = () => this.setSlice(this.slice.valueAsNumber);
    this.projection.onchange = () => this.setSlice(this.slice.valueAsNumber, this.projection.checked);
    new ResizeObserver(() => this.#draw()).observe(this.canvas);
  }

  get panes() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    return this.mode === 'side' ? [0, 1].map(i => new Pane(this.viewport, i * width / 2, width / 2, height)) : [new Pane(this.viewport, 0, width, height)];
  }

  /** The wipe's place on the screen. */
  get wipe() {
    return this.canvas.clientWidth * this.blend.valueAsNumber / 100;
  }

  /** @param {Picture} input */
  setInput(input) {
    const depth = input.size[2];
    if (depth !== this.input?.size[2]) Object.assign(this.slice, { max: depth - 1, value: depth >> 1 });
    find('#depth', HTMLElement).hidden = depth === 1;
    this.input = input;
    this.viewport.setWorld(input);
    this.#loads.request();
  }

  /** @param {number} z */
  setSlice(z, isProjected = false) {
    this.slice.value = String(z);
    this.projection.checked = isProjected;
    this.#loads.request();
    this.dispatchEvent(new Event('slice'));
  }

  /** The slice of a picture that lies at the input's chosen one. @param {Picture} picture */
  zOf(picture) {
    return clamp(Math.floor((this.slice.valueAsNumber + 0.5) * picture.size[2] / (this.input?.size[2] ?? 1)), 0, picture.size[2] - 1);
  }

  /** @param {Picture} picture @returns {number | 'max'} */
  planeOf(picture) {
    return this.projection.checked && picture.size[2] > 1 ? 'max' : this.zOf(picture);
  }

  redraw() {
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    requestAnimationFrame(() => {
      this.#isDrawing = false;
      this.#draw();
    });
  }

  /** @param {AbortSignal} signal */
  async #load(signal) {
    find('#depth output', HTMLOutputElement).value = this.projection.checked ? 'all' : `${this.slice.value} (0–${this.slice.max})`;
    const loads = this.slots.map((slot, i) => slot.load(picture => this.planeOf(picture), this.mode === 'overlay' && i === 1 ? this.input?.color ? BLUE : ORANGE : null, signal));
    const failure = (await Promise.allSettled(loads)).find(load => load.status === 'rejected')?.reason;
    if (failure instanceof ServerError && failure.status === 410) this.dispatchEvent(new Event('gone'));
    else if (failure) throw failure;
    this.#draw();
  }

  #draw() {
    const { canvas, viewport, panes, slots: [left, right] } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(side => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = canvas.getContext('2d', { alpha: false });
    if (!context) return;
    if (viewport.isFitted) viewport.fit(panes[0].width, panes[0].height);
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.fillStyle = '#20262c';
    context.fillRect(0, 0, width, height);

    /** @param {number} from @param {number} across @param {() => void} draw */
    const within = (from, across, draw) => {
      context.save();
      context.beginPath();
      context.rect(from, 0, across, height);
      context.clip();
      draw();
      context.restore();
    };
    const divider = this.mode === 'wipe' ? this.wipe : panes[0].width;
    within(0, divider, () => left.layer.draw(context, panes[0]));
    within(this.mode === 'overlay' ? 0 : divider, width, () => right.layer.draw(context, panes[panes.length - 1], this.mode === 'overlay' ? this.blend.valueAsNumber / 100 : 1));
    for (const pane of panes) {
      within(pane.left, pane.width, () => {
        this.mark?.(context, pane);
        this.#drawPointer(context, pane);
      });
    }
    if (this.mode !== 'overlay') this.#drawDivider(context, divider);
    this.#tell();
    canvas.dataset.shown = right.layer.plane?.address ?? '';
  }

  /** @param {CanvasRenderingContext2D} context @param {number} x */
  #drawDivider(context, x) {
    const middle = this.canvas.clientHeight / 2;
    context.fillStyle = this.mode === 'wipe' ? '#fff' : '#566370';
    context.fillRect(Math.round(x) - 1, 0, this.mode === 'wipe' ? 2 : 1, 2 * middle);
    if (this.mode !== 'wipe') return;
    context.beginPath();
    context.roundRect(x - 6, middle - 18, 12, 36, 5);
    context.fill();
    context.fillStyle = '#566370';
    for (const offset of [-2, 1]) context.fillRect(Math.round(x) + offset, middle - 8, 1, 16);
  }

  /** @param {CanvasRenderingContext2D} context @param {Pane} pane */
  #drawPointer(context, pane) {
    if (!this.pointer) return;
    const { x, y } = pane.toScreen(this.pointer);
    const cross = new Path2D(`M${x - 11} ${y}h7m8 0h7M${x} ${y - 11}v7m0 8v7`);
    for (const [strokeStyle, lineWidth] of [['#0009', 3], ['#fff', 1]]) Object.assign(context, { strokeStyle, lineWidth }).stroke(cross);
  }

  #tell() {
    const { pointer, input, viewport } = this;
    find('#zoom', HTMLElement).textContent = `${Math.round(100 * viewport.scale)}%`;
    const at = pointer && input && viewport.pixelAt(input, pointer);
    const step = this.slots[0].layer.plane?.step ?? 1;
    const values = this.slots.map(({ layer: { plane }, select }) => {
      const pixel = plane && pointer && viewport.pixelAt(plane.picture, pointer);
      return pixel ? `${select.selectedOptions[0]?.text}: ${plane.valuesAt(pixel.x, pixel.y).map(value => brief(value, 7)).join(', ')}` : '';
    });
    const z = input && input.size[2] > 1 ? `  z ${this.projection.checked ? 'max' : this.slice.value}` : '';
    find('#pointer', HTMLElement).textContent = [
      ...at ? [`x ${at.x - at.x % step}  y ${at.y - at.y % step}${z}`, ...values] : ['Drag to pan, and scroll to zoom.'], step > 1 ? `Only one pixel in ${step} is shown.` : '',
    ].filter(Boolean).join('      ');
  }
}
