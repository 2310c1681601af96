// One of the viewer's two images: which picture it is, and its display contrast.

import { brief, el, fill } from './dom.js';
import { Layer } from './layer.js';
import { Plane } from './plane.js';

const STEPS = 500;

export class Slot {
  layer = new Layer();
  /** @type {Picture | null} */
  picture = null;
  /** The range that the user has set; null for that of each picture. @type {number[] | null} */
  #range = null;
  /** @type {Value | undefined} */
  #channelInUse;
  #changed;

  /** @param {string} side @param {() => void} changed */
  constructor(side, changed) {
    this.#changed = changed;
    this.select = el('select', { 'aria-label': `The ${side} image` });
    this.channel = el('select', { 'aria-label': `The ${side} image's channel`, hidden: true, onchange: changed });
    this.sliders = ['black', 'white'].map((end, i) =>
      el('input', { type: 'range', min: 0, max: STEPS, title: `The value shown as ${end}`, 'aria-label': `The ${side} image's ${end} level`, oninput: () => this.#slide(i) }));
    this.ends = [el('output'), el('output')];
    this.button = el('button', { title: 'Display contrast. It changes no value.', onclick: () => this.#setRange(this.#range ? null : this.layer.plane?.usualRange() ?? null) });
    this.element = el('div', { className: 'pane' }, this.select, this.channel, this.ends[0], ...this.sliders, this.ends[1], this.button);
  }

  /** @param {Picture | null} picture @param {boolean} isOther Whether it is not just a new result of the same step. */
  setPicture(picture, isOther) {
    if (isOther) this.#range = null;
    const channels = picture && !picture.color ? picture.channels : 1;
    if (channels !== this.channel.length) fill(this.channel, ...Array.from({ length: channels }, (_, i) => new Option(`channel ${i}`)));
    this.channel.hidden = channels === 1;
    this.picture = picture;
    this.#showRange();
  }

  /** Shows the channel that the steps take, each time that it changes. @param {Value | undefined} channel */
  followChannel(channel) {
    if (channel !== this.#channelInUse && typeof channel === 'number' && channel < this.channel.length) this.channel.selectedIndex = channel;
    this.#channelInUse = channel;
  }

  /** @param {(picture: Picture) => number | 'max'} sliceOf @param {number[] | null} tint @param {AbortSignal} signal */
  async load(sliceOf, tint, signal) {
    const [picture, range] = [this.picture, this.#range ?? this.#full];
    this.layer.show(picture && await Plane.fetch(this.layer.plane, picture, sliceOf(picture), signal, this.channel.selectedIndex), range, tint);
  }

  /** A constant picture is black if it is 0 or less, and else white. */
  get #full() {
    const { min, max, color, type } = this.picture ?? { min: 0, max: 1 };
    return color && type === 'uint8' ? [0, 255] : max > min ? [min, max] : max > 0 ? [0, max] : [min, min + 1];
  }

  /** @param {number} end */
  #slide(end) {
    const [[least, most], range] = [this.#full, [...this.#range ?? this.#full]];
    range[end] = least + (most - least) * this.sliders[end].valueAsNumber / STEPS;
    const gap = (most - least) / STEPS;
    range[1 - end] = end === 0 ? Math.max(range[1], range[0] + gap) : Math.min(range[0], range[1] - gap);
    this.#setRange(range);
  }

  /** @param {number[] | null} range */
  #setRange(range) {
    this.#range = range;
    this.#showRange();
    this.#changed();
  }

  #showRange() {
    const [least, most] = this.#full;
    (this.#range ?? this.#full).forEach((value, end) => {
      this.sliders[end].value = String(STEPS * (value - least) / (most - least));
      this.ends[end].value = this.sliders[end].ariaValueText = brief(value, 3);
    });
    this.button.textContent = this.#range ? 'Reset' : 'Auto';
  }
}
