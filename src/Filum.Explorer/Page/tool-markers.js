// The points that a reconstruction starts from. They are the step's own option, so a recipe holds them.

import { brief, el, fill } from './dom.js';
import { figures, panel, placeAt } from './panel.js';
import { ring } from './viewport.js';

/** @param {import('./panel.js').Bench} bench @returns {Tool} */
export function markers({ chain, viewer, selection }) {
  const { element, side, body } = panel('Markers', 'Click a structure to restore what is joined to it. Click a marker to take it away.');
  const stepOf = () => [...chain.steps, selection.result.step].findLast(step => step?.run.endsWith('reconstruct') && chain.steps.includes(step)) ?? null;
  const pointsOf = () => stepOf()?.at ? brief(stepOf()?.at).split(/[ ;]+/).filter(Boolean).map(point => point.split(',').map(Number)) : [];
  const sourceOf = (step = stepOf()) => step ? chain.sourceOf(step) : chain.pictureOf(selection.result);

  /** A reconstruction needs a marker, so its step comes with the first and goes with the last. @param {number[][]} points */
  function setPoints(points) {
    const [step, at] = [stepOf(), points.map(point => point.join()).join(' ')];
    if (step && points.length > 0) Object.assign(step, { at, marker: undefined });
    else if (step) chain.steps.splice(chain.steps.indexOf(step), 1);
    else if (points.length > 0) chain.add('morph reconstruct', { at });
    if (!step) selection.show(null);
    chain.changed(true);
  }

  const clear = el('button', { onclick: () => setPoints([]) }, 'Remove them all');
  fill(side, clear);
  return {
    element,
    click(point) {
      const [at, points] = [placeAt(viewer, sourceOf(), point), pointsOf()];
      if (!at) return;
      const others = points.filter(([x, y, z]) => z !== at[2] || Math.hypot(x - at[0], y - at[1]) * viewer.viewport.scale > 7);
      setPoints(others.length < points.length ? others : [...points, at]);
    },
    async update() {
      const step = stepOf();
      clear.disabled = pointsOf().length === 0;
      fill(body, figures([['markers', pointsOf().length]]), el('p', { className: 'quiet' }, step
        ? `They are the option "at" of step ${chain.steps.indexOf(step) + 1}, ${step.run}. For dark structures, set its "by" to erosion.`
        : 'The first click adds a morph reconstruct step. To follow only smooth curves, add a cocircular reconstruct step first.'));
    },
    mark(context, pane) {
      const source = sourceOf();
      if (!source) return;
      for (const [x, y, z] of pointsOf()) {
        context.globalAlpha = [z ?? 0, 'max'].includes(viewer.planeOf(source)) ? 1 : 0.3;
        ring(context, ...pane.locator(source)(x, y));
      }
      context.globalAlpha = 1;
    },
  };
}
