// The input, the steps, and what they last gave.

import { post } from './api.js';
import { Latest } from './tasks.js';

/** One picture of a step; the input where the step is null. @typedef {{ step: Step | null, output?: string | null, name?: string | null }} Choice */

/** A typed value as a recipe holds it. @param {string} text @returns {Value | undefined} */
export function parse(text) {
  const bare = text.trim();
  return bare === '' ? undefined : /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(bare) && Number.isFinite(Number(bare)) ? Number(bare) : bare;
}

/** Its events are "layout" when steps or files come or go, "edit" at any change, and "result" when a run has ended. */
export class Chain extends EventTarget {
  /** @type {OpenFile | null} */
  input = null;
  /** Options such as the channel, for the steps that take the input. @type {Values} */
  forInput = {};
  /** @type {Step[]} */
  steps = [];
  /** The other files, by the names that steps have for them. @type {Map<string, OpenFile>} */
  files = new Map();
  /** The options of the evaluation against a truth. @type {Values} */
  scoring = {};
  /** The latest run without an error: its input, its steps as they were sent, and the results of the live ones. */
  good = { input: /** @type {OpenFile | null} */ (null), picture: /** @type {Picture | null} */ (null), sent: /** @type {Step[]} */ ([]), results: /** @type {Map<Step, StepResult>} */ (new Map()) };
  /** @type {{ step: Step | null, option: string | null, message: string } | null} */
  error = null;
  #runs = new Latest(signal => this.#run(signal));

  /** @param {Start} start */
  constructor(start) {
    super();
    this.start = start;
  }

  /** @param {string} name */
  operation(name) {
    const found = this.start.operations.find(operation => operation.name === name.trim().replace(/ +/g, ' '));
    if (!found) throw new Error(`There is no operation '${name}'.`);
    return found;
  }

  /** Runs the steps again after a change. */
  changed(isLayout = false) {
    this.dispatchEvent(new Event('edit'));
    if (isLayout) this.dispatchEvent(new Event('layout'));
    this.#runs.request();
  }

  /** Adds a step at the end, with the options of its example unless others are given. @param {string} name @param {Values} [values] */
  add(name, values) {
    const { start, parameters } = this.operation(name);
    const size = this.good.picture?.size ?? [1, 1, 1];
    /** @type {Step} */
    const step = { run: name, ...values };
    for (const [key, text] of values ? [] : Object.entries(start)) {
      const isFlag = parameters.find(parameter => parameter.name === key)?.kind === 'flag';
      step[key] = isFlag ? true : key === 'at' ? size.slice(0, size[2] > 1 ? 3 : 2).map(side => side >> 1).join() : key === 'min' && name === 'threshold' ? undefined : parse(text);
    }
    this.steps.push(step);
    this.changed(true);
    return step;
  }

  /** The name by which later steps take a step's result. It is given one if it has none. @param {Step} step */
  nameOf(step) {
    const word = step.run.split(' ').at(-1);
    for (let count = 1; !step.as; count++) {
      if (this.steps.every(other => other.as !== `${word}${count}`)) step.as = `${word}${count}`;
    }
    return String(step.as);
  }

  /** Takes a file under a name that no other in use has, so that an exported recipe cannot confuse the two; or under a given one. @param {OpenFile} file @param {string} [name] */
  addFile(file, name) {
    let own = name ?? file.name.replace(/[{}]/g, '_').replace(/^@/, './@');
    while (name === undefined && (own === this.input?.name || this.#isNamed(own))) own = `other/${own}`;
    this.files.set(own, file);
    return own;
  }

  /** Steps as they are sent and saved: those that take the input get its options. @param {Step[]} steps @returns {Step[]} */
  complete(steps) {
    let hasImage = false;
    return steps.map(step => {
      const { parameters, output } = this.operation(step.run);
      const takesInput = step.from ? String(step.from).replace('@', '') === 'input' : !hasImage;
      hasImage ||= output === 'image';
      const readsFile = parameters.some(({ kind, name }) => kind === 'image' && /^(@input$|[^@])/.test(String(step[name] ?? '')));
      const shared = Object.entries(this.forInput).filter(([key]) => (takesInput || (readsFile && key !== 'spacing')) && step[key] === undefined && parameters.some(parameter => parameter.name === key));
      return JSON.parse(JSON.stringify({ ...step, ...Object.fromEntries(shared) }));
    });
  }

  /** The body of a request about complete steps. @param {Step[]} steps @param {OpenFile | null} input @param {object} [more] */
  request(steps, input, more) {
    const named = new Set(steps.flatMap(Object.values));
    const files = Object.fromEntries([...this.files].filter(([name]) => named.has(name)).map(([name, file]) => [name, file.id]));
    return JSON.stringify({ recipe: { version: 1, steps: steps.map(step => ({ ...step, save: false })) }, input: input?.id, files, ...more });
  }

  /** The live steps that have results, in order. */
  get finished() {
    return [...this.good.results.keys()];
  }

  /** @param {Choice} choice */
  pictureOf({ step, output, name }) {
    if (step === null) return this.good.picture;
    return this.good.results.get(step)?.images.find(image => image.output === (output ?? null) && (!name || image.name === name)) ?? null;
  }

  /** The image that a finished step took. @param {Step} step */
  sourceOf(step) {
    const earlier = this.finished.slice(0, Math.max(0, this.finished.indexOf(step))).reverse();
    const from = step.from ? String(step.from).replace('@', '') : null;
    return this.pictureOf({ step: earlier.find(other => from ? other.as === from : this.operation(other.run).output === 'image') ?? null });
  }

  /**
   * Runs more steps after some of the last good run's, which the server still has.
   * @param {number} count @param {Step[]} more @param {AbortSignal} signal
   * @returns {Promise<{ results: StepResult[], error: Fault | null }>}
   */
  async probe(count, more, signal) {
    /** @type {Run} */
    const run = await post('run', this.request(this.complete([...this.good.sent.slice(0, count), ...more]), this.good.input), signal);
    return { results: run.steps.slice(count), error: run.error };
  }

  /** @param {string} name */
  #isNamed(name) {
    return this.files.has(name) && [...this.steps, this.scoring].some(step => Object.values(step).includes(name));
  }

  /** @param {AbortSignal} signal */
  async #run(signal) {
    const [live, input] = [[...this.steps], this.input];
    const sent = this.complete(live);
    /** @type {Run} */
    const run = await post('run', this.request(sent.length > 0 ? sent : this.complete([{ run: 'info' }]), input), signal);
    this.error = run.error && { ...run.error, step: live[(run.error.step ?? 0) - 1] ?? null };

    // The input is drawn with the spacing that the steps were given.
    const used = run.steps[0]?.used.spacing;
    const spacing = run.input?.spacing.map((side, axis) => Array.isArray(used) ? Number(used[axis] ?? side) : side) ?? [];

    // The last good picture of another file would only mislead.
    if (run.input && (!run.error || input !== this.good.input))
      this.good = { input, picture: { ...run.input, spacing }, sent: sent.slice(0, run.steps.length), results: new Map(live.slice(0, run.steps.length).map((step, i) => [step, run.steps[i]])) };
    else if (input !== this.good.input)
      await this.#showInputAlone(input, signal);
    this.dispatchEvent(new Event('result'));
  }

  /** @param {OpenFile | null} input @param {AbortSignal} signal */
  async #showInputAlone(input, signal) {
    /** @type {Run} */
    const run = await post('run', this.request([{ run: 'info', frame: 0 }], input), signal);
    this.good = { input, picture: run.input, sent: [], results: new Map() };
  }
}
