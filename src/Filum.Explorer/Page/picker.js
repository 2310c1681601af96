// The list of operations to choose a step from.

import { el, fill, find, plain } from './dom.js';

/** @param {Operation[]} operations @param {(name: string) => void} choose */
export function setUpPicker(operations, choose) {
  const [dialog, search, list] = [find('#picker', HTMLDialogElement), find('#picker input', HTMLInputElement), find('#picker div', HTMLElement)];

  function show() {
    const words = search.value.toLowerCase().split(' ').filter(Boolean);
    const has = (/** @type {string} */ text) => words.every(word => text.toLowerCase().includes(word));
    const found = [...new Set([
      ...operations.filter(({ name }) => name === words.join(' ')), ...operations.filter(({ name }) => has(name)), ...operations.filter(({ name, summary }) => has(`${name} ${summary}`)),
    ])];
    fill(list, found.length === 0 && el('p', { className: 'quiet' }, 'No operation has those words.'), ...found.flatMap((operation, i) => [
      words.length === 0 && operation.group !== found[i - 1]?.group && el('h2', {}, operation.group, operation.name !== operation.group && el('span', { className: 'quiet' }, operation.groupSummary)),
      el('button', { onclick: () => { dialog.close(); choose(operation.name); } }, el('b', {}, operation.name), el('span', {}, plain(operation.summary))),
    ]));
  }

  search.oninput = show;
  dialog.onclick = event => event.target === dialog && dialog.close();
  dialog.onkeydown = event => {
    /** @type {HTMLElement[]} */
    const stops = [search, ...list.querySelectorAll('button')];
    const at = stops.findIndex(stop => stop === document.activeElement);
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') stops[at + (event.key === 'ArrowDown' ? 1 : -1)]?.focus();
    else if (event.key === 'Enter' && at === 0) stops[1]?.click();
    else return;
    event.preventDefault();
  };
  find('#add', HTMLElement).onclick = () => {
    search.value = '';
    show();
    dialog.showModal();
  };
}
