// The table of the last step that makes one, such as a granulometry.

import { ask } from './api.js';
import { brief, download, el, fill } from './dom.js';
import { stemOf } from './exports.js';
import { panel } from './panel.js';
import { attempt } from './tasks.js';

/** @param {import('./chain.js').Chain} chain */
export function tablePanel(chain) {
  const { element, side, body, note } = panel('Table', '');
  element.hidden = true;
  chain.addEventListener('result', () => {
    const [step, result] = [...chain.good.results].findLast(([, { table }]) => table) ?? [];
    element.hidden = !result?.table;
    if (!step || !result?.table) return;
    const { columns, rows, count } = result.table;
    const save = () => attempt(async () => download(`${stemOf(chain)}.csv`, await (await ask(`tables/${result.key}/file`)).blob()));
    note.textContent = `Step ${chain.finished.indexOf(step) + 1}, ${step.run}: ${count > rows.length ? `the first ${rows.length} of ` : ''}${count} ${count === 1 ? 'row' : 'rows'}.`;
    fill(side, el('button', { onclick: save }, 'Save the table'));
    fill(body, el('table', {}, el('tr', {}, ...columns.map(column => el('th', {}, column))), ...rows.map(row => el('tr', {}, ...row.map(cell => el('td', {}, brief(cell)))))));
  });
  return element;
}
