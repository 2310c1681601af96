// What the panels beneath the viewer share.

import { Form } from './controls.js';
import { brief, el, fill } from './dom.js';

/** @import { Chain } from './chain.js' */
/** @import { Selection } from './selection.js' */
/** @import { Viewer } from './viewer.js' */

/** What a tool works with. @typedef {{ chain: Chain, viewer: Viewer, selection: Selection, changed: () => void }} Bench */

/** @param {string} title @param {string} hint */
export function panel(title, hint) {
  const [side, body, note] = [el('div'), el('div', { className: 'body', tabIndex: 0 }), el('p', { className: 'quiet' }, hint)];
  return { element: el('section', { className: 'panel', 'aria-label': title }, el('div', { className: 'side' }, el('h2', {}, title), note, side), body), side, body, note };
}

/** Numbers with their names above them. @param {[string, Value | undefined][]} entries */
export const figures = entries => el('dl', { className: 'figures' }, ...entries.map(([name, value]) =>
  el('div', { 'data-name': name }, el('dt', {}, name.replaceAll('_', ' ')), el('dd', {}, value === '' ? '–' : brief(value)))));

/** @param {[string, string][]} entries Each one's color and meaning. */
export const legend = entries => el('p', { className: 'legend' }, ...entries.map(([color, meaning]) => {
  const swatch = el('i');
  swatch.style.background = color;
  return el('span', {}, swatch, meaning);
}));

/** The voxel of a picture at a point, as an option takes it. @param {Viewer} viewer @param {Picture | null} picture @param {Point} point */
export function placeAt(viewer, picture, point) {
  const pixel = picture && viewer.viewport.pixelAt(picture, point);
  if (!pixel) return null;
  if (viewer.planeOf(picture) === 'max') throw new Error('A click on a projection does not tell the slice. Choose a slice first.');
  return picture.size[2] > 1 ? [pixel.x, pixel.y, viewer.zOf(picture)] : [pixel.x, pixel.y];
}

/**
 * The image and the options that a tool works with. It follows the shown step or the last one of its own family, and
 * where there is none it has controls of its own, and takes the input.
 */
export class Subject {
  /** @type {Step | null} */
  step = null;
  /** @type {Picture | null} */
  source = null;
  element = el('div');
  #note = el('p', { className: 'quiet' });

  /** @param {Bench} bench @param {string} run The operation whose options it has. @param {RegExp} family @param {Values} values Its own options. */
  constructor(bench, run, family, values) {
    this.bench = bench;
    this.parameters = bench.chain.operation(run).parameters;
    this.family = family;
    this.values = values;
    this.form = new Form(this.parameters.filter(parameter => parameter.name in values), () => ({ values, changed: bench.changed }));
    fill(this.element, this.#note, ...this.form.elements);
  }

  /** The options that apply now. @returns {Values} */
  options() {
    const { chain, selection } = this.bench;
    const step = this.step = [...chain.finished, selection.result.step].findLast(other => other && this.family.test(other.run)) ?? null;
    this.source = step ? chain.sourceOf(step) : chain.good.picture;
    this.#note.textContent = step && `It follows step ${chain.finished.indexOf(step) + 1}, ${step.run}.`;
    for (const control of this.form.controls) control.element.hidden = step !== null;
    if (!step) return { ...this.values, from: 'input' };
    const sent = chain.good.sent[chain.finished.indexOf(step)];
    const shared = this.parameters.filter(({ kind, name }) => kind !== 'picture' && kind !== 'file' && name !== 'at');
    return { ...Object.fromEntries(shared.map(({ name }) => [name, sent[name]])), from: sent.from };
  }

  /** Runs steps in the place of the one that it follows. Null if they fail. @param {Step[]} steps @param {AbortSignal} signal */
  async run(steps, signal) {
    const { chain } = this.bench;
    const { results, error } = await chain.probe(this.step ? chain.finished.indexOf(this.step) : 0, steps, signal);
    this.form.error = error;
    this.form.follow(results[0]?.used, this.source);
    return error ? null : results;
  }
}
