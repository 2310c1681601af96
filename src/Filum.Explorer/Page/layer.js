// Paints a plane. Only what is on the screen is painted, and no finer than the screen is, so a large image costs little more than a small one.

/** @import { Plane } from './plane.js' */
/** @import { Pane } from './viewport.js' */

/** Cells of a grid whose cells are squares of samples. @typedef {{ cell: number, left: number, top: number, right: number, bottom: number }} Region */

export const ORANGE = [230, 159, 0];
export const BLUE = [40, 160, 255];

export class Layer {
  /** @type {Plane | null} */
  plane = null;
  #range = [0, 1];
  /** @type {number[] | null} */
  #tint = null;
  /** What the canvas holds. @type {Region | null} */
  #painted = null;
  #canvas = new OffscreenCanvas(1, 1);
  #pixels = new ImageData(1, 1);

  /** Shows a plane from black to white, or from clear to a tint. @param {Plane | null} plane @param {number[]} range @param {number[] | null} tint */
  show(plane, range, tint) {
    if (plane !== this.plane || tint !== this.#tint || range.join() !== this.#range.join()) this.#painted = null;
    [this.plane, this.#range, this.#tint] = [plane, range, tint];
  }

  /** @param {CanvasRenderingContext2D} context @param {Pane} pane */
  draw(context, pane, opacity = 1) {
    const { plane } = this;
    if (!plane) return;
    const locate = pane.locator(plane.picture);
    const [[x, y], [nextX, nextY]] = [locate(-0.5, -0.5), locate(plane.step - 0.5, plane.step - 0.5)];
    const cell = Math.max(1, Math.floor(0.25 + 1 / (Math.max(nextX - x, nextY - y) * devicePixelRatio)));
    const [across, down] = [(nextX - x) * cell, (nextY - y) * cell];

    /** @param {number} margin */
    const within = margin => ({
      cell, left: Math.max(0, Math.floor((pane.left - margin - x) / across)), top: Math.max(0, Math.floor((-margin - y) / down)),
      right: Math.min(Math.ceil(plane.width / cell), Math.ceil((pane.left + pane.width + margin - x) / across)), bottom: Math.min(Math.ceil(plane.height / cell), Math.ceil((pane.height + margin - y) / down)),
    });
    const [seen, held] = [within(0), this.#painted];
    if (seen.right <= seen.left || seen.bottom <= seen.top) return;
    const region = held?.cell === cell && held.left <= seen.left && held.top <= seen.top && held.right >= seen.right && held.bottom >= seen.bottom ? held : this.#paint(plane, within(100));

    // Pixels are squares once they are large enough to be seen.
    Object.assign(context, { imageSmoothingEnabled: across * devicePixelRatio < 2.5 && Math.abs(across * devicePixelRatio - 1) > 1e-6, globalAlpha: opacity });
    context.drawImage(this.#canvas, x + region.left * across, y + region.top * down, this.#canvas.width * across, this.#canvas.height * down);
    context.globalAlpha = 1;
  }

  /** @param {Plane} plane @param {Region} region */
  #paint(plane, region) {
    const [width, height] = [region.right - region.left, region.bottom - region.top];
    if (width !== this.#pixels.width || height !== this.#pixels.height) {
      this.#pixels = new ImageData(width, height);
      Object.assign(this.#canvas, { width, height });
    }

    // A pixel is a word of red, green, blue and opacity, lowest byte first.
    const [tint, [low, high]] = [this.#tint, this.#range];
    const colors = Uint32Array.from({ length: 256 }, (_, level) => tint ? tint[0] | (tint[1] << 8) | (tint[2] << 16) | (level << 24) : 0xff000000 | (level * 0x010101));
    const [words, sums] = [new Uint32Array(this.#pixels.data.buffer), new Float64Array(Math.min(width * region.cell, plane.width - region.left * region.cell))];
    const rows = Array.from({ length: plane.count }, () => new Uint8ClampedArray(width));
    for (let y = 0; y < height; y++) {
      rows.forEach((levels, channel) => meansOfRow(plane, channel, region, region.top + y, sums, low, 255 / (high - low || 1), levels));
      colorRow(rows, colors, words.subarray(y * width));
    }
    this.#canvas.getContext('2d')?.putImageData(this.#pixels, 0, 0);
    return this.#painted = region;
  }
}

/**
 * The mean of each cell of a row, as a level from 0 to 255.
 * @param {Plane} plane @param {number} channel @param {Region} region @param {number} row
 * @param {Float64Array} sums @param {number} low @param {number} scale @param {Uint8ClampedArray} levels
 */
function meansOfRow({ samples, width, height }, channel, { cell, left }, row, sums, low, scale, levels) {
  const lines = Math.min(cell, height - row * cell);
  sums.fill(0);
  for (let line = 0; line < lines; line++) add(samples.subarray((channel * height + row * cell + line) * width + left * cell), sums);
  shrink(sums, cell, lines, low, scale, levels);
}

/** @param {Samples} samples @param {Float64Array} sums */
function add(samples, sums) {
  for (let x = 0; x < sums.length; x++) sums[x] += samples[x];
}

/** @param {Float64Array} sums @param {number} cell @param {number} lines @param {number} low @param {number} scale @param {Uint8ClampedArray} levels */
function shrink(sums, cell, lines, low, scale, levels) {
  for (let x = 0; x < levels.length; x++) {
    const count = Math.min(cell, sums.length - x * cell);
    let sum = 0;
    for (let i = 0; i < count; i++) sum += sums[x * cell + i];
    levels[x] = (sum / (lines * count) - low) * scale;
  }
}

/** @param {Uint8ClampedArray[]} rows One of gray, or red, green and blue. @param {Uint32Array} colors @param {Uint32Array} words */
function colorRow([red, green, blue], colors, words) {
  for (let x = 0; x < red.length; x++) words[x] = green ? 0xff000000 | red[x] | (green[x] << 8) | (blue[x] << 16) : colors[red[x]];
}
