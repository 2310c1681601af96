// What one pixel reaches on the co-circularity graph.

import { el, fill } from './dom.js';
import { BLUE, Layer } from './layer.js';
import { Subject, figures, legend, panel, placeAt } from './panel.js';
import { Plane } from './plane.js';
import { ring } from './viewport.js';

/** @param {import('./panel.js').Bench} bench @returns {Tool} */
export function neighborhood(bench) {
  const { element, side, body } = panel('Co-circular neighborhood', 'Click a pixel to see the others that it reaches along smooth curves.');
  const subject = new Subject(bench, 'cocircular neighborhood', /^cocircular/, { steps: 10, sigma: 3, alpha: undefined });
  const layer = new Layer();
  /** @type {number[] | null} */
  let at = null;
  fill(side, subject.element);

  return {
    element,
    click(point) {
      at = placeAt(bench.viewer, subject.source, point) ?? at;
      bench.changed();
    },
    async update(signal) {
      const options = subject.options();
      const result = at && (await subject.run([{ ...options, run: 'cocircular neighborhood', at }], signal))?.[0];
      if (!result) return;
      const [picture] = result.images;
      layer.show(await Plane.fetch(layer.plane, picture, bench.viewer.planeOf(picture), signal), [0, picture.max], BLUE);
      fill(body, figures([['pixel', at], ['reached', result.facts.reached]]), legend([['#f0e442', 'the pixel'], ['#28a0ff', 'what it reaches']]), ...result.notes.map(note => el('p', { className: 'note' }, note)));
    },
    mark(context, pane) {
      layer.draw(context, pane, 0.9);
      if (at && subject.source) ring(context, ...pane.locator(subject.source)(at[0], at[1]));
    },
  };
}
