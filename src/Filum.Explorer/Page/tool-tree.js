// An attribute along one branch of a tree: from the smallest component that holds a pixel, to the whole image.

import { get } from './api.js';
import { brief, el, fill, svg } from './dom.js';
import { BLUE, Layer } from './layer.js';
import { Subject, panel, placeAt } from './panel.js';
import { Plane } from './plane.js';
import { ring } from './viewport.js';

/** @typedef {{ node: number, area: number, level: number, value: number }} Component */

/**
 * The curve over the logarithm of the area, with the step's limits as dashed lines.
 * @param {Component[]} branch @param {number} chosen @param {string} attribute @param {number[]} limits @param {number} width @param {(index: number) => void} choose
 */
function chart(branch, chosen, attribute, limits, width, choose) {
  const [left, right, top, bottom] = [46, width - 20, 24, 114];
  const values = [...branch.map(component => component.value), ...limits].filter(Number.isFinite);
  const [least, most] = [Math.min(0, ...values), Math.max(...values)];
  const [first, last] = [Math.floor(Math.log10(branch[0].area)), Math.log10(branch[branch.length - 1].area)];
  const x = (/** @type {number} */ area) => left + (right - left) * (Math.log10(area) - first) / (last - first || 1);
  const y = (/** @type {number} */ value) => bottom - (bottom - top) * ((Number.isFinite(value) ? value : most) - least) / (most - least || 1);
  const decades = Array.from({ length: Math.floor(last) - first + 1 }, (_, power) => 10 ** (first + power));
  const { area, level, value } = branch[chosen];
  const picture = svg('svg', { class: 'chart', role: 'img', 'aria-label': `${attribute} of ${branch.length} nested components` },
    svg('path', { class: 'axis', d: `M${left} ${top}V${bottom}H${right}${decades.map(decade => `M${x(decade)} ${bottom}v4`).join('')}` }),
    ...[least, most].map(end => svg('text', { x: left - 6, y: y(end) + 4, 'text-anchor': 'end' }, brief(end, 3))),
    ...decades.map(decade => svg('text', { x: x(decade), y: bottom + 15, 'text-anchor': 'middle' }, decade.toLocaleString('en', { notation: 'compact' }))),
    svg('text', { x: 4, y: 10 }, `${attribute} ${brief(value, 3)} · area ${area} · level ${brief(level)}`),
    svg('text', { x: (left + right) / 2, y: bottom + 29, 'text-anchor': 'middle' }, 'area of the component, in pixels'),
    ...limits.map(limit => svg('path', { class: 'limit', d: `M${left} ${y(limit)}H${right}` })),
    svg('polyline', { class: 'curve', points: branch.map(component => `${x(component.area)},${y(component.value)}`).join(' ') }),
    svg('circle', { class: 'chosen', cx: x(area), cy: y(value), r: 4.5 }));
  picture.addEventListener('click', event => {
    const distances = branch.map(component => Math.abs(x(component.area) - (event.clientX - picture.getBoundingClientRect().left)));
    choose(distances.indexOf(Math.min(...distances)));
  });
  return picture;
}

/** @param {import('./panel.js').Bench} bench @returns {Tool} */
export function tree(bench) {
  const { element, side, body } = panel('Branch of the tree', 'Click a pixel, and then its curve.');
  const subject = new Subject(bench, 'tree nodes', /^tree/, { tree: bench.chain.steps.some(step => /blackhat|close/.test(step.run)) ? 'min' : undefined, attribute: 'elongation' });
  const slider = el('input', { type: 'range', className: 'wide', id: 'component', min: 0, max: 0, oninput: () => choose(slider.valueAsNumber) });
  const layer = new Layer();
  /** @type {number[] | null} */
  let at = null;
  /** The place along the branch; null until the user has chosen one. @type {number | null} */
  let chosen = null;
  fill(side, subject.element, el('div', { className: 'control' }, el('label', { htmlFor: slider.id }, 'node'), slider));

  /** @param {number} index */
  function choose(index) {
    chosen = index;
    bench.changed();
  }

  return {
    element,
    click(point) {
      [at, chosen] = [placeAt(bench.viewer, subject.source, point) ?? at, null];
      bench.changed();
    },
    async update(signal) {
      const options = subject.options();
      const used = subject.step && bench.chain.good.results.get(subject.step)?.used;
      const attribute = String(used?.attribute ?? options.attribute ?? 'area').split(',')[0].trim().toLowerCase();
      const result = at && (await subject.run([{ ...options, run: 'tree nodes', attribute: `area,level,${attribute}` }], signal))?.[0];
      if (!at || !result) return;

      /** @type {{ rows: Value[][] }} */
      const { rows } = await get(`tables/${result.key}/rows?x=${at[0]}&y=${at[1]}&z=${at[2] ?? 0}`, signal);
      const [node, area, level, value] = ['node', 'area', 'level', attribute].map(name => result.table?.columns.indexOf(name) ?? 0);
      const branch = rows.map(row => ({ node: Number(row[node]), area: Number(row[area]), level: Number(row[level]), value: Number(row[value]) }));
      const index = Math.min(chosen ?? Math.max(0, branch.findLastIndex(component => component.area < branch[branch.length - 1].area / 100)), branch.length - 1);
      const limits = [used?.min, used?.max, used?.seed].map(limit => Array.isArray(limit) ? limit[0] : limit).filter(limit => typeof limit === 'number');
      Object.assign(slider, { max: branch.length - 1, value: chosen ?? index });
      fill(body, chart(branch, index, attribute, limits, body.clientWidth, choose));

      /** @type {Picture} */
      const mask = await get(`tables/${result.key}/component?node=${branch[index].node}`, signal);
      layer.show(await Plane.fetch(layer.plane, mask, bench.viewer.planeOf(mask), signal), [0, 255], BLUE);
    },
    mark(context, pane) {
      layer.draw(context, pane, 0.7);
      if (at && subject.source) ring(context, ...pane.locator(subject.source)(at[0], at[1]));
    },
  };
}
