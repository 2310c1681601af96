// The branches of a measured mask, and the row of the one that was clicked.

import { get } from './api.js';
import { el, fill } from './dom.js';
import { figures, legend, panel } from './panel.js';

/** @param {import('./panel.js').Bench} bench @returns {Tool} */
export function branches({ chain, viewer, selection, changed }) {
  const { element, side, body } = panel('Branches', 'Click a branch to see its row of the table.');
  /** Each branch's x, y and z in turn. @type {number[][]} */
  let lines = [];
  let key = '';
  let chosen = -1;
  /** @type {Picture | null} */
  let mask = null;
  /** @type {Point | null} */
  let clicked = null;

  /** The nearest branch as the picture shows them. @param {Point} point */
  function nearest(point) {
    const pixel = mask && viewer.viewport.pixelAt(mask, point);
    if (!mask || !pixel) return null;
    const z = viewer.planeOf(mask);
    let best = { distance: Infinity, index: -1 };
    lines.forEach((line, index) => {
      for (let i = 0; i < line.length; i += 3) {
        const distance = Math.hypot(line[i] - pixel.x, line[i + 1] - pixel.y, z === 'max' ? 0 : line[i + 2] - z);
        if (distance < best.distance) best = { distance, index };
      }
    });
    return best.index < 0 ? null : best;
  }

  function addMeasurement() {
    const shown = chain.pictureOf(selection.result);
    if (shown?.type !== 'uint8' || !/^(segment|threshold)/.test(selection.result.step?.run ?? '')) chain.add('threshold', {});
    chain.add('measure', {});
    selection.show(null);
  }

  return {
    element,
    click(point) {
      clicked = point;
      changed();
    },
    async update(signal) {
      const step = chain.finished.findLast(other => other.run === 'measure');
      const result = step && chain.good.results.get(step);
      fill(side, !step && el('button', { onclick: addMeasurement }, 'Measure the last result'));
      [lines, key, mask] = !step || !result ? [[], '', null] : [result.key === key ? lines : (await get(`tables/${result.key}/lines`, signal)).lines, result.key, chain.sourceOf(step)];
      chosen = (clicked && nearest(clicked))?.index ?? -1;
      const row = chosen < 0 ? null : (await get(`tables/${key}/rows?row=${chosen}`, signal)).rows[0];
      const cells = (result?.table?.columns ?? []).map((column, i) => /** @type {[string, Value]} */ ([column, row?.[i]]));
      fill(body, row && figures(cells.filter(([column]) => !/_(node|x|y|z)$/.test(column))),
        step ? legend([['#56b4e9', `${lines.length} centerlines`], ['#e15fb0', 'the chosen one, drawn thicker']]) : el('p', { className: 'quiet' }, 'No step measures a mask yet.'));
    },
    mark(context, pane) {
      if (!mask) return;
      const [locate, z] = [pane.locator(mask), viewer.planeOf(mask)];
      /** @param {number[][]} some @param {string} color @param {number} width @param {number} depth */
      const stroke = (some, color, width, depth) => {
        const path = new Path2D();
        for (const line of some) {
          for (let i = 0; i < line.length; i += 3) path[i > 0 && (z === 'max' || Math.abs(line[i + 2] - z) <= depth) ? 'lineTo' : 'moveTo'](...locate(line[i], line[i + 1]));
        }
        Object.assign(context, { strokeStyle: '#000b', lineWidth: width + 1.5, lineJoin: 'round' }).stroke(path);
        Object.assign(context, { strokeStyle: color, lineWidth: width }).stroke(path);
      };
      stroke(lines, '#56b4e9', 1.3, 2);
      stroke(chosen < 0 ? [] : [lines[chosen]], '#e15fb0', 4, Infinity);
    },
  };
}
