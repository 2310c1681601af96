// One plane of a picture: its true samples, and their bitmap.

import { ask } from './api.js';

/** Of a larger plane, only every second or third sample is fetched. */
const MOST_PIXELS = 36e6;
const MOST_SIDE = 16384;
const TYPES = { uint8: Uint8Array, uint16: Uint16Array, int16: Int16Array, float32: Float32Array };
const worker = new Worker('paint.js', { type: 'module' });

export const ORANGE = [230, 159, 0];

/** A slice of a picture, or its maxima along z. */
export class Plane {
  /** @param {string} address @param {Picture} picture @param {number} step @param {Samples} samples */
  constructor(address, picture, step, samples) {
    this.address = address;
    this.picture = picture;
    this.step = step;
    this.samples = samples;
    this.width = Math.ceil(picture.size[0] / step);
    this.height = Math.ceil(picture.size[1] / step);
    this.count = samples.length / (this.width * this.height);
  }

  /**
   * Fetches a plane, unless it is the one that is held already.
   * @param {Plane | null} held @param {Picture} picture @param {number | 'max'} z @param {AbortSignal} signal
   */
  static async fetch(held, picture, z, signal, channel = 0, mostPixels = MOST_PIXELS) {
    const [width, height] = picture.size;
    const step = Math.ceil(Math.max(Math.sqrt(width * height / mostPixels), Math.max(width, height) / MOST_SIDE));
    const address = `images/${picture.key}/plane?z=${z}&channel=${Math.min(channel, picture.channels - 1)}&step=${step}`;
    return held?.address === address ? held : new Plane(address, picture, step, new TYPES[picture.type](await (await ask(address, { signal })).arrayBuffer()));
  }

  /** The values of the fetched pixel at or before a position. @param {number} x @param {number} y */
  valuesAt(x, y) {
    const index = Math.floor(y / this.step) * this.width + Math.floor(x / this.step);
    return Array.from({ length: this.count }, (_, plane) => this.samples[plane * this.width * this.height + index]);
  }

  /** The range without the darkest and the brightest half percent. */
  usualRange() {
    const stride = Math.ceil(this.samples.length / 50_021);
    const some = Float64Array.from({ length: Math.floor(this.samples.length / stride) }, (_, i) => this.samples[i * stride]).filter(Number.isFinite).sort();
    const range = [some[Math.floor(0.005 * some.length)], some[Math.floor(0.995 * some.length)]];
    return range[1] > range[0] ? range : null;
  }
}

export class Layer {
  /** @type {Plane | null} */
  plane = null;
  /** @type {ImageBitmap | null} */
  bitmap = null;
  #look = '';

  /** Shows a plane from black to white, or from clear to a tint. @param {Plane | null} plane @param {number[]} range @param {number[] | null} tint */
  async show(plane, [low, high] = [0, 1], tint = null) {
    const look = `${plane?.address} ${low} ${high} ${tint}`;
    if (look === this.#look) return;
    const bitmap = plane && await paint({ samples: plane.samples, width: plane.width, height: plane.height, planes: plane.count, low, high, tint });
    this.bitmap?.close();
    [this.plane, this.bitmap, this.#look] = [plane, bitmap, look];
  }
}

/** @param {Painting} painting @returns {Promise<ImageBitmap>} */
function paint(painting) {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }) => {
      port1.close();
      if (data) resolve(data);
      else reject(new Error('The browser has no room for this picture.'));
    };
    worker.postMessage(painting, [port2]);
  });
}
