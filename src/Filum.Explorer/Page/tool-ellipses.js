// The structure tensors as ellipses, on a grid that keeps its size on the screen.

import { el, fill } from './dom.js';
import { Subject, legend, panel } from './panel.js';
import { Plane } from './plane.js';

const GRID = 20;
const MOST_PIXELS = 2e6;

/** @param {import('./panel.js').Bench} bench @returns {Tool} */
export function ellipses(bench) {
  const { element, side, body } = panel('Tensor ellipses', 'Each is long along the structure, and rounder and fainter where no direction prevails.');
  const subject = new Subject(bench, 'tensor anisotropy', /^(cocircular|tensor (?!frangi))/, { sigma: 3 });
  /** The anisotropy, and then the angle or in a volume the direction's x and y. @type {Plane[]} */
  let planes = [];
  fill(side, subject.element);
  fill(body, legend([['#f0e442', 'an ellipse of the structure tensor; in a volume, as it appears in this slice']]),
    el('p', { className: 'quiet' }, 'For a file that holds tensors already, add the step matrix ellipses.'));

  return {
    element,
    async update(signal) {
      const options = subject.options();
      const anisotropy = (await subject.run([{ ...options, run: 'tensor anisotropy' }], signal))?.[0].images[0];
      const direction = (await subject.run([{ ...options, run: 'tensor orientation' }], signal))?.[0].images[0];
      if (!anisotropy || !direction) return;
      const parts = direction.size[2] > 1 ? [0, 0, 1] : [0, 0];
      planes = await Promise.all(parts.map((channel, i) => Plane.fetch(planes[i] ?? null, i === 0 ? anisotropy : direction, bench.viewer.zOf(direction), signal, channel, MOST_PIXELS)));
    },
    mark(context, pane) {
      if (planes.length === 0 || pane.left > 0) return;
      const [{ picture }, { viewport }] = [planes[0], pane];
      const { across, down } = viewport.placeOf(picture);
      const [everyX, everyY] = [across, down].map(side => Math.ceil(GRID / (side * viewport.scale)));
      const [locate, major] = [pane.locator(picture), 0.46 * Math.min(everyX * across, everyY * down) * viewport.scale];
      Object.assign(context, { fillStyle: '#f0e442', strokeStyle: '#000', lineWidth: 0.6 });
      const [left, top] = locate(0, 0);
      const first = (/** @type {number} */ hidden, /** @type {number} */ every) => Math.max(0, Math.floor(hidden / every)) * every + (every >> 1);
      for (let y = first(-top / (down * viewport.scale), everyY); y < picture.size[1] && locate(0, y)[1] < pane.height + GRID; y += everyY) {
        for (let x = first((pane.left - left) / (across * viewport.scale), everyX); x < picture.size[0] && locate(x, 0)[0] < pane.left + pane.width + GRID; x += everyX) {
          const [strength, a, b] = planes.map(plane => plane.valuesAt(x, y)[0]);
          const minor = Math.max(1, major * Math.sqrt((1 - strength) / (1 + strength)));
          context.globalAlpha = 0.04 + 0.96 * strength ** 2;
          context.beginPath();
          context.ellipse(...locate(x, y), b === undefined ? major : Math.max(minor, major * Math.hypot(a, b)), minor, b === undefined ? -a * Math.PI / 180 : Math.atan2(b, a), 0, 2 * Math.PI);
          context.fill();
          context.stroke();
        }
      }
      context.globalAlpha = 1;
    },
  };
}
