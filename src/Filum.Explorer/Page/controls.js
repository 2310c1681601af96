// The control of one option, made from its description.

import { parse } from './chain.js';
import { brief, el, explain, fill, plain } from './dom.js';

/**
 * @typedef {object} Binding
 * @property {Values} values What the control edits.
 * @property {() => void} changed
 * @property {() => [string, () => Value | undefined | Promise<Value | undefined>, boolean][]} [images] The images to choose from: each one's label, its value, and whether it is chosen.
 */

let count = 0;

/** The least of 1, 2 and 5 times a power of ten that reaches a number. @param {number} number */
function roundUp(number) {
  const power = 10 ** Math.floor(Math.log10(number));
  return power * ([1, 2, 5].find(factor => factor * power >= number) ?? 10);
}

/** @param {Value | undefined} value */
const textOf = value => value === undefined || value === null ? '' : brief(value, 17);

export class Control {
  /** @type {HTMLInputElement | null} */
  #slider = null;
  /** The value that the slider's range was last made for. */
  #usual = 0;
  /** @type {number[] | null} */
  #levels = null;
  #automatic = NaN;
  #error = el('p', { className: 'error', role: 'alert', hidden: true, id: `error-${++count}` });

  /** @param {Parameter} parameter @param {Binding} binding */
  constructor(parameter, binding) {
    this.parameter = parameter;
    this.binding = binding;
    this.field = this.#makeField();
    Object.assign(this.field, { id: `control-${count}`, name: parameter.name });
    this.field.setAttribute('aria-description', parameter.help);
    this.field.setAttribute('aria-errormessage', this.#error.id);
    this.field.classList.toggle('wide', this.#slider === null);
    this.element = el('div', { className: 'control', 'data-option': parameter.name }, el('label', { htmlFor: this.field.id }, parameter.name), this.#slider, this.field, this.#error);
    explain(this.element, parameter.name, parameter.help + (parameter.default && parameter.kind !== 'flag' ? ` Default: ${parameter.default}.` : ''));
    this.#fitSlider();
  }

  /** @param {string | null} message */
  set error(message) {
    this.#error.hidden = message === null;
    this.#error.textContent = message && plain(/^(must|is|cannot|needs|or|and|has|takes|names|asks|can|applies|would|does) /.test(message) ? `${this.parameter.name} ${message}` : message);
    this.field.setAttribute('aria-invalid', String(message !== null));
    if (message !== null) this.element.closest('details')?.setAttribute('open', '');
  }

  /** Shows the value that was chosen where none is given, and a value that something else has set. @param {Value | undefined} used @param {Picture | null} source */
  follow(used, source) {
    const { field, parameter } = this;
    if (!(field instanceof HTMLInputElement) || field.type !== 'text') return;
    if (document.activeElement !== field && parse(field.value) !== this.#value) field.value = textOf(this.#value);
    if (parameter.default === null && this.#value === undefined) field.placeholder = used === undefined || used === null ? '' : brief(used, 3);
    this.#automatic = typeof used === 'number' ? used : NaN;
    if (parameter.kind === 'level' && source) this.#levels = [source.min, source.max, source.type === 'float32' ? 0 : 1];
    if (!this.#slider?.matches(':active')) this.#fitSlider();
  }

  get #value() {
    return this.binding.values[this.parameter.name] ?? undefined;
  }

  /** @param {Value | undefined} value */
  #set(value) {
    this.binding.values[this.parameter.name] = value;
    this.binding.changed();
  }

  /** @returns {HTMLInputElement | HTMLSelectElement} */
  #makeField() {
    const { kind, name, choices, form, default: standard } = this.parameter;
    if (kind === 'flag' || kind === 'picture') {
      const box = el('input', { type: 'checkbox', checked: Boolean(this.#value) && this.#value !== 'false' });
      box.onchange = () => this.#set(!box.checked ? undefined : kind === 'flag' || `{name}-${name}.tif`);
      return box;
    }
    if (kind === 'choice') {
      const select = el('select', {}, standard === null && new Option('automatic', ''), ...choices.map(choice => new Option(choice)));
      select.value = textOf(this.#value).toLowerCase() || (standard ?? '');
      select.onchange = () => this.#set(select.value === standard ? undefined : parse(select.value));
      return select;
    }
    if (kind === 'image') return this.#makeImageField();

    const box = el('input', { type: 'text', value: textOf(this.#value), placeholder: standard ?? '', title: form, spellcheck: false, autocomplete: 'off' });
    box.onchange = () => {
      this.#set(parse(box.value));
      this.#fitSlider();
    };
    if (kind !== 'text' && kind !== 'file') {
      const slider = this.#slider = el('input', { type: 'range', 'aria-label': `${name} slider` });
      slider.oninput = () => {
        box.value = brief(slider.valueAsNumber, 7);
        slider.classList.remove('unset');
        this.#set(Number(box.value));
      };
    }
    return box;
  }

  #makeImageField() {
    const select = el('select');
    const list = () => {
      const images = this.binding.images?.() ?? [];
      fill(select, ...images.map(([label, , isChosen]) => new Option(label, label, false, isChosen)));
      select.onchange = async () => {
        this.#set(await images[select.selectedIndex][1]());
        list();
      };
    };
    list();
    return select;
  }

  /** Most options have no upper bound, so the slider goes to a few times the value, and further once a larger one is typed. */
  #fitSlider() {
    const [slider, { min, max, excludesMin, kind, default: standard, name }] = [this.#slider, this.parameter];
    if (slider === null) return;
    const given = this.#value ?? parse(standard ?? '');
    const value = typeof given === 'number' ? given : given === undefined ? this.#automatic : NaN;
    if (Math.abs(value) > 0 && (this.#usual === 0 || Math.abs(value) > Number(slider.max))) this.#usual = Math.abs(value);
    const isSize = kind === 'integer' || name === 'radius';
    let [least, most] = this.#levels ?? [min ?? Math.min(0, value || 0), max !== null && max <= 100 ? max : Math.min(max ?? Infinity, roundUp(Math.max(3 * this.#usual, isSize || this.#usual === 0 ? 20 : 0)))];
    if (Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
    const step = isSize || (this.#levels?.[2] && name !== 'value') ? 1 : roundUp((most - least || 1) / 250);
    Object.assign(slider, { min: excludesMin ? least + step : Number((Math.floor(least / step + 1e-9) * step).toPrecision(12)), max: most, step });
    slider.value = String(Number.isFinite(value) ? value : least);
    slider.classList.toggle('unset', !Number.isFinite(value));
  }
}

/** The controls of some options, with a line for an error that is about none of them. */
export class Form {
  line = el('p', { className: 'error', role: 'alert', hidden: true });

  /** @param {Parameter[]} parameters @param {(parameter: Parameter) => Binding} bind */
  constructor(parameters, bind) {
    this.controls = parameters.map(parameter => new Control(parameter, bind(parameter)));
  }

  get elements() {
    return [...this.controls.map(control => control.element), this.line];
  }

  /** @param {{ option: string | null, message: string } | null} error */
  set error(error) {
    for (const control of this.controls) control.error = error?.option === control.parameter.name ? error.message : null;
    this.line.hidden = error === null || this.controls.some(control => control.parameter.name === error.option);
    this.line.textContent = error && plain(`${error.option ?? ''} ${error.message}`.trim());
  }

  /** @param {Values | undefined} used @param {Picture | null} source */
  follow(used, source) {
    for (const control of this.controls) control.follow(used?.[control.parameter.name], source);
  }
}
