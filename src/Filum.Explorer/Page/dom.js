// Small helpers for the document. Text enters it only as text, never as markup.

/** @typedef {Node | string | null | false} Child */

/**
 * Makes an element. A name with a dash is an attribute, and any other a property.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Record<string, unknown>} [properties] @param {...Child} children
 */
export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes('-')) element.setAttribute(name, String(value));
    else Object.assign(element, { [name]: value });
  }
  return fill(element, ...children);
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...Child} children */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return fill(element, ...children);
}

/** @template {Element} E @param {E} element @param {...Child} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter(child => child !== null && child !== false));
  return element;
}

/** @template {Element} E @param {string} selector @param {new () => E} type */
export function find(selector, type) {
  const element = document.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${selector}.`);
}

/** A value in a few digits. @param {Value | undefined} value @returns {string} */
export function brief(value, digits = 4) {
  if (Array.isArray(value)) return value.map(item => brief(item, digits)).join(value.some(Array.isArray) ? ' ' : ',');
  if (typeof value !== 'number') return value === null || value === undefined ? '–' : String(value);
  return String(Number.isInteger(value) || Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** A text that was written for the command line, with its options as the page names them. @param {string} text */
export const plain = text => text.replace(/'filum [^']*'|(?<![\w'-])--([a-z][a-z0-9-]*)(?: (?:VALUE|N)\b)?/g, (all, name) => name ? `“${name}”` : all);

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** Shows a message over the viewer, or with null takes it away. @param {string | null} text */
export function say(text) {
  find('#message', HTMLElement).hidden = text === null;
  find('#message span', HTMLElement).textContent = text;
}

/** Shows a text in the help box while an element is pointed at or has the focus. @param {HTMLElement} element @param {string} title @param {string} text */
export function explain(element, title, text) {
  for (const event of ['pointerenter', 'focusin']) element.addEventListener(event, () => fill(find('#help', HTMLElement), el('b', {}, `${title}: `), plain(text)));
}

/** @param {string} accept @returns {Promise<File | undefined>} */
export function askForFile(accept = '') {
  return new Promise(resolve => {
    const input = el('input', { type: 'file', accept, onchange: () => resolve(input.files?.[0]), oncancel: () => resolve(undefined) });
    input.click();
  });
}

/** @param {string} name @param {Blob} content */
export function download(name, content) {
  const href = URL.createObjectURL(content);
  el('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
