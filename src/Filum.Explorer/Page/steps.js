// The cards of the input and of the steps.

import { upload } from './api.js';
import { Form } from './controls.js';
import { askForFile, brief, el, explain, fill, find, plain } from './dom.js';
import { attempt } from './tasks.js';

/** @import { Chain } from './chain.js' */
/** @import { Binding } from './controls.js' */

/** @type {Parameter} */
const FROM = {
  name: 'from', kind: 'image', help: 'The image that this step takes.', form: '', default: null, required: false, common: true, choices: [], min: null, max: null, excludesMin: false,
};

export class StepList {
  /** @type {Map<Step, { item: HTMLElement, form: Form, time: HTMLElement, report: HTMLElement }>} */
  #cards = new Map();
  /** @type {WeakSet<Step>} */
  #opened = new WeakSet();
  #inputForm = new Form([], () => this.#binding({}));
  #about = el('p', { className: 'quiet' });

  /** @param {Chain} chain @param {(step: Step) => void} show */
  constructor(chain, show) {
    this.chain = chain;
    this.show = show;
    chain.addEventListener('layout', () => this.#build());
    chain.addEventListener('result', () => this.#report());
  }

  /** @param {Step | null} shown */
  markShown(shown) {
    for (const [step, { item }] of this.#cards) {
      item.classList.toggle('shown', step === shown);
      item.querySelector('.name')?.setAttribute('aria-pressed', String(step === shown));
    }
  }

  /** @param {Step} step @param {string} selector */
  focus(step, selector = '.name') {
    const item = this.#cards.get(step)?.item;
    /** @type {HTMLElement | null | undefined} */ (item?.querySelector(`${selector}:enabled`) ?? item?.querySelector('.name'))?.focus();
    item?.scrollIntoView({ block: 'nearest' });
  }

  /** @param {Values} values @returns {Binding} */
  #binding(values) {
    return { values, changed: () => this.chain.changed() };
  }

  #build() {
    const { chain } = this;
    const common = chain.operation('morph open').parameters.filter(parameter => parameter.common && parameter.name !== 'level' && (parameter.name !== 'frame' || (chain.input?.frames ?? 1) > 1));
    this.#inputForm = new Form(common, () => this.#binding(chain.forInput));
    const options = el('details', { open: Object.values(chain.forInput).some(value => value !== undefined) }, el('summary', {}, 'Channel, spacing and NaN'), ...this.#inputForm.elements);
    fill(find('#input', HTMLElement), el('h2', {}, chain.input?.name ?? ''), this.#about, options);
    this.#cards = new Map(chain.steps.map((step, index) => [step, this.#card(step, index)]));
    fill(find('#steps', HTMLElement), ...[...this.#cards.values()].map(card => card.item));
  }

  /** @param {Step} step @param {number} index */
  #card(step, index) {
    const operation = this.chain.operation(step.run);
    const parameters = [...operation.parameters.filter(parameter => (!parameter.common && parameter.kind !== 'file') || step[parameter.name] !== undefined), FROM];
    const form = new Form(parameters, parameter => ({ ...this.#binding(step), images: () => this.#images(step, parameter) }));
    const isFirst = (/** @type {Parameter} */ parameter, /** @type {number} */ place) =>
      step[parameter.name] !== undefined || parameter.required || (place < (parameters[0].name === 'shape' ? 2 : 3) && !parameter.common && !['picture', 'image', 'text'].includes(parameter.kind));
    const elements = (/** @type {boolean} */ first) => form.controls.filter((control, place) => isFirst(control.parameter, place) === first).map(control => control.element);
    const more = el('details', { open: this.#opened.has(step), ontoggle: () => more.open ? this.#opened.add(step) : this.#opened.delete(step) }, el('summary', {}, 'More options'), ...elements(false));

    const [time, report] = [el('span', { className: 'quiet' }), el('div')];
    const name = el('button', { className: 'plain name', title: 'Show this step', onclick: () => this.show(step) }, el('span', { className: 'number' }, `${index + 1}`), operation.name);
    explain(name, operation.name, `${operation.summary} ${operation.details}`);
    const title = el('div', { className: 'title' }, name, el('span', { className: 'space' }), time,
      this.#mover(step, index - 1, 'up', '↑'), this.#mover(step, index + 1, 'down', '↓'),
      el('button', { className: 'plain', 'aria-label': `Remove step ${index + 1}`, onclick: () => this.#remove(index) }, '✕'));
    return { item: el('li', { className: 'card' }, title, el('p', { className: 'quiet' }, plain(operation.summary)), ...elements(true), more, form.line, report), form, time, report };
  }

  /** @param {Step} step @param {number} to @param {string} way @param {string} sign */
  #mover(step, to, way, sign) {
    const { steps } = this.chain;
    const onclick = () => {
      steps.splice(to, 0, ...steps.splice(steps.indexOf(step), 1));
      this.chain.changed(true);
      this.focus(step, `.${way}`);
    };
    return el('button', { className: `plain ${way}`, 'aria-label': `Move step ${steps.indexOf(step) + 1} ${way}`, disabled: to < 0 || to >= steps.length, onclick }, sign);
  }

  /** @param {number} index */
  #remove(index) {
    this.chain.steps.splice(index, 1);
    this.chain.changed(true);
    const next = this.chain.steps[index];
    if (next) this.focus(next);
    else find('#add', HTMLElement).focus();
  }

  /** @param {Step} step @param {Parameter} parameter @returns {ReturnType<NonNullable<Binding['images']>>} */
  #images(step, parameter) {
    const { chain } = this;
    const [value, sign] = [step[parameter.name] ?? undefined, parameter === FROM ? '' : '@'];
    const earlier = chain.steps.slice(0, chain.steps.indexOf(step)).filter(other => chain.operation(other.run).output === 'image');
    /** @type {ReturnType<NonNullable<Binding['images']>>} */
    const images = [[parameter === FROM ? 'the last image' : 'none', () => undefined, value === undefined], ['the input', () => `${sign}input`, value === `${sign}input`]];
    for (const other of earlier) images.push([`${chain.steps.indexOf(other) + 1} ${other.run}`, () => sign + chain.nameOf(other), value === `${sign}${other.as}`]);
    if (!images.some(([, , isChosen]) => isChosen)) images.push([String(value), () => value, true]);
    if (parameter !== FROM) images.push(['Open a file…', () => this.#openFor(value), false]);
    return images;
  }

  /** A file stands for the name that a loaded recipe has, so that its pattern is kept. @param {Value | undefined} value */
  async #openFor(value) {
    const [file, { chain }] = [await askForFile(), this];
    const isPattern = typeof value === 'string' && value.includes('{');
    if (file) await attempt(async () => { value = chain.addFile(await upload(file, chain.start.maxUpload), isPattern ? String(value) : undefined); });
    return value;
  }

  #report() {
    const { good, error, input, forInput } = this.chain;
    const { picture } = good;
    const kind = picture?.color ? 'color' : picture?.channels === 1 ? 'gray' : `${picture?.channels} channels`;
    const spacing = picture && (picture.unit || picture.spacing.some(side => side !== 1)) ? ` · spacing ${picture.spacing.slice(0, picture.size[2] > 1 ? 3 : 2).map(side => brief(side, 3)).join(' × ')} ${picture.unit ?? ''}` : '';
    this.#about.textContent = picture && `${picture.size.slice(0, picture.size[2] > 1 ? 3 : 2).join(' × ')} · ${kind} · ${picture.type} · ${input?.format}${spacing}`;

    const option = error?.option ?? Object.keys({ nan: 0, frame: 0, ...forInput }).find(key => error?.message.includes(`--${key} `)) ?? null;
    const isOfInput = error !== null && (error.step === null || this.#inputForm.controls.some(({ parameter }) => parameter.name === option && error.step?.[option] === undefined));
    this.#inputForm.error = isOfInput ? { option, message: error.message } : null;
    for (const [step, { form, time, report }] of this.#cards) {
      const result = good.results.get(step);
      form.error = error?.step === step && !isOfInput ? error : null;
      form.follow(result?.used, this.chain.sourceOf(step));
      time.textContent = !result ? '' : result.seconds < 1 ? `${Math.ceil(result.seconds * 1000)} ms` : `${result.seconds.toFixed(1)} s`;
      const facts = Object.entries(result?.facts ?? {}).filter(([, value]) => value !== null).flatMap(([key, value]) => [el('div', { className: brief(value).length > 12 ? 'long' : '' }, el('dt', {}, key.replaceAll('_', ' ')), el('dd', {}, brief(value)))]);
      fill(report, el('dl', { className: 'facts' }, ...facts), ...(result?.notes ?? []).map(note => el('p', { className: 'note' }, plain(note))));
    }
  }
}
