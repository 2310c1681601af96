// Scores of the shown result against a true mask.

import { upload } from './api.js';
import { Form } from './controls.js';
import { askForFile, el, fill } from './dom.js';
import { figures, legend, panel } from './panel.js';
import { Latest, attempt } from './tasks.js';

/** @import { Chain } from './chain.js' */
/** @import { Selection } from './selection.js' */

const ERRORS = 'Errors';

export class Truth {
  #panel = panel('Scores', '');
  #toggle = el('input', { type: 'checkbox', name: 'errors', onchange: () => this.#showErrors() });
  #scores = new Latest(signal => this.#score(signal));

  /** @param {Chain} chain @param {Selection} selection */
  constructor(chain, selection) {
    this.chain = chain;
    this.selection = selection;
    this.element = Object.assign(this.#panel.element, { hidden: true });
    this.form = new Form([], () => ({ values: {}, changed() { } }));
    chain.addEventListener('edit', () => this.#scores.cancel());
    selection.addEventListener('change', () => this.#scores.request());
  }

  /** @param {OpenFile | null} file */
  setFile(file) {
    this.chain.scoring = {};
    /** @type {Values} */
    const values = this.chain.scoring = file ? { truth: this.chain.addFile(file) } : {};
    const parameters = this.chain.operation('evaluate').parameters.filter(({ name }) => ['threshold', 'tolerance', 'fov'].includes(name)).map(parameter => ({ ...parameter, max: parameter.max && 10 }));
    this.form = new Form(parameters, () => ({ values, changed: () => this.#scores.request(), images: () => [[String(values.fov ?? 'none'), () => values.fov, true], ['Open a file…', () => this.#openView(), false]] }));
    fill(this.#panel.note, `Against ${file?.name} `, el('button', { className: 'plain', 'aria-label': 'Close the truth', onclick: () => this.setFile(null) }, '✕'));
    fill(this.#panel.side, ...this.form.elements);
    fill(this.#panel.body);
    this.element.hidden = file === null;
    this.#scores.request();
  }

  async #openView() {
    const [file, { chain }] = [await askForFile(), this];
    let name = this.chain.scoring.fov;
    if (file) await attempt(async () => { name = chain.addFile(await upload(file, chain.start.maxUpload)); });
    return name;
  }

  #showErrors() {
    this.selection.extra[1] = this.#toggle.checked ? ERRORS : null;
    this.selection.refresh();
  }

  /** A result that is no mask is cut at Otsu's threshold, unless one is given. @param {AbortSignal} signal */
  async #score(signal) {
    const { chain, selection } = this;
    const { step, output } = selection.result;
    const source = chain.pictureOf(selection.result);
    if (!this.chain.scoring.truth || !source || output) {
      fill(this.#panel.body, el('p', { className: 'quiet' }, "Only a step's main result is scored."));
      if (selection.extras.delete(ERRORS)) selection.refresh();
      return;
    }

    const { threshold, ...others } = this.chain.scoring;
    const count = step ? chain.finished.indexOf(step) + 1 : 0;
    const [cut] = threshold === undefined ? (await chain.probe(count, [{ run: 'threshold' }], signal)).results : [];
    const level = threshold ?? cut?.used.min ?? undefined;
    const { results: [result], error } = await chain.probe(count, [{ ...others, run: 'evaluate', 'pixels-only': true, threshold: level, errors: '@_errors' }], signal);
    this.form.error = error;
    this.form.follow(result?.used, source);
    this.#toggle.checked = selection.extra[1] === ERRORS;
    if (!result) return;
    const { f1, sensitivity, precision, specificity, accuracy, mcc, auc } = result.facts;
    const scores = Object.entries({ F1: f1, sensitivity, precision, specificity, accuracy, MCC: mcc, AUC: auc }).filter(([, score]) => score !== undefined);
    fill(this.#panel.body, figures(scores.map(([name, score]) => [name, typeof score === 'number' ? score.toFixed(3) : null])), el('label', {}, this.#toggle, 'Show the errors'),
      legend([['#000', 'hit'], ['#f00', 'missed'], ['#0ff', 'false'], ['#fff', 'background']]), ...result.notes.map(note => el('p', { className: 'note' }, note)));
    selection.extras.set(ERRORS, result.images[0]);
    selection.refresh();
  }
}
