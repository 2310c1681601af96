// The true samples of one plane of a picture.

import { ask } from './api.js';

/** Of a larger plane, only every second or third sample is fetched. */
const MOST_PIXELS = 36e6;
const TYPES = { uint8: Uint8Array, uint16: Uint16Array, int16: Int16Array, float32: Float32Array };

/** Takes a body piece by piece, since a large one taken at once holds the page up. @param {Response} response */
async function bodyOf(response) {
  const [bytes, reader] = [new Uint8Array(Number(response.headers.get('Content-Length'))), response.body?.getReader()];
  for (let filled = 0, rested = performance.now(); filled < bytes.length;) {
    const piece = (await reader?.read())?.value;
    if (!piece) throw new Error('A picture came only in part.');
    bytes.set(piece, filled);
    filled += piece.length;
    if (performance.now() - rested > 30) rested = await new Promise(resolve => setTimeout(() => resolve(performance.now())));
  }
  return bytes.buffer;
}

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
    const step = Math.ceil(Math.sqrt(width * height / mostPixels));
    const address = `images/${picture.key}/plane?z=${z}&channel=${Math.min(channel, picture.channels - 1)}&every=${step}`;
    return held?.address === address ? held : new Plane(address, picture, step, new TYPES[picture.type](await bodyOf(await ask(address, { signal }))));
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
