// Which pictures the viewer shows.

import { fill, find } from './dom.js';

/** @import { Chain, Choice } from './chain.js' */
/** @import { Viewer } from './viewer.js' */

/** @param {Choice} a @param {Choice} b */
const isSame = (a, b) => a.step === b.step && (a.output ?? null) === (b.output ?? null) && (a.name ?? null) === (b.name ?? null);

/** Its event is "change", when the pictures may be others. */
export class Selection extends EventTarget {
  /** What the user has chosen for each side; null for the input on the left and the last result on the right. @type {(Choice | null)[]} */
  #wanted = [null, null];
  /** @type {(Choice | string)[]} */
  #shown = ['', ''];
  /** Pictures that no step makes, by their labels. @type {Map<string, Picture>} */
  extras = new Map();
  /** The label of such a picture, for a side that shows one. @type {(string | null)[]} */
  extra = [null, null];

  /** @param {Chain} chain @param {Viewer} viewer */
  constructor(chain, viewer) {
    super();
    this.chain = chain;
    this.viewer = viewer;
    chain.addEventListener('result', () => this.#update());
  }

  /** The step's picture that the right side shows, or would show but for an extra. */
  get result() {
    const choices = this.#choices();
    const wanted = this.#wanted[1];
    const last = choices.findLast(({ choice }) => choice.step !== null && (!choice.output || this.chain.operation(choice.step.run).output !== 'image') && (!choice.name || choice.name === 'overview.png'));
    return (wanted && choices.find(({ choice }) => isSame(choice, wanted))?.choice) ?? last?.choice ?? choices[0].choice;
  }

  get isExtraShown() {
    return this.extras.has(this.extra[1] ?? '');
  }

  /** Shows a step's first picture; for one that makes none, the image that it took; and with null, the last result. @param {Step | null} step */
  show(step) {
    const { finished } = this.chain;
    const choices = this.#choices().map(({ choice }) => choice);
    const place = (/** @type {Step | null} */ other) => other === null ? -1 : finished.indexOf(other);
    this.#wanted[1] = step && (choices.find(choice => choice.step === step) ?? choices.findLast(choice => !choice.output && place(choice.step) < place(step)) ?? { step });
    this.extra[1] = null;
    this.#update();
  }

  /** Gives the viewer its pictures, and the lists their entries. */
  refresh() {
    const { chain, viewer } = this;
    const choices = this.#choices();
    viewer.slots.forEach((slot, side) => {
      const wanted = side === 1 ? this.result : this.#wanted[0];
      const extra = this.extras.has(this.extra[side] ?? '') ? this.extra[side] : null;
      const own = choices.find(({ choice }) => wanted && isSame(choice, wanted)) ?? choices[0];
      const labels = [...choices.map(({ label }) => label), ...this.extras.keys()];
      if (labels.join() !== [...slot.select.options].map(option => option.text).join()) fill(slot.select, ...labels.map(label => new Option(label)));
      slot.select.title = slot.select.value = extra ?? own.label;
      slot.select.onchange = () => {
        const choice = choices[slot.select.selectedIndex]?.choice;
        [this.#wanted[side], this.extra[side]] = choice ? [choice, null] : [this.#wanted[side], slot.select.value];
        this.#update();
      };
      const before = this.#shown[side];
      this.#shown[side] = extra ?? own.choice;
      slot.setPicture((extra ? this.extras.get(extra) : chain.pictureOf(own.choice)) ?? null, typeof before === 'string' || extra ? before !== extra : !isSame(before, own.choice));
      slot.followChannel(own.choice.step === null && !extra ? chain.good.sent[0]?.channel : undefined);
    });
    find('#stale', HTMLElement).hidden = chain.error === null || chain.good.results.size === 0;
    if (chain.good.picture) viewer.setInput(chain.good.picture);
  }

  /** For another input, whose values have another range. */
  forgetContrast() {
    this.#shown = ['', ''];
  }

  #update() {
    this.refresh();
    this.dispatchEvent(new Event('change'));
  }

  /** @returns {{ label: string, choice: Choice }[]} */
  #choices() {
    return [{ label: 'Input', choice: { step: null } }, ...[...this.chain.good.results].flatMap(([step, { images }], index) => images.map(({ output, name }) => ({
      label: `${index + 1} ${step.run}${output || name ? ` · ${name ?? output}` : ''}`, choice: { step, output, name },
    })))];
  }
}
