// Puts the page together.

import { get } from './api.js';
import { Chain } from './chain.js';
import { fill, find, say } from './dom.js';
import { setUpExports } from './exports.js';
import { setUpFiles } from './files.js';
import { setUpGestures } from './gestures.js';
import { setUpPicker } from './picker.js';
import { Selection } from './selection.js';
import { StepList } from './steps.js';
import { tablePanel } from './table.js';
import { Latest, attempt } from './tasks.js';
import { branches } from './tool-branches.js';
import { ellipses } from './tool-ellipses.js';
import { markers } from './tool-markers.js';
import { neighborhood } from './tool-neighborhood.js';
import { tree } from './tool-tree.js';
import { Truth } from './truth.js';
import { Viewer } from './viewer.js';

/** @type {Record<string, ((bench: import('./panel.js').Bench) => Tool) | undefined>} */
const TOOLS = { ellipses, neighborhood, tree, markers, branches };

/** Puts each menu beneath its button. */
function placeMenus() {
  for (const button of document.querySelectorAll('[popovertarget]')) {
    const menu = find(`#${button.getAttribute('popovertarget')}`, HTMLElement);
    menu.addEventListener('beforetoggle', () => {
      const { left, right, bottom } = button.getBoundingClientRect();
      Object.assign(menu.style, { top: `${bottom + 4}px` }, left < innerWidth / 2 ? { left: `${left}px` } : { right: `${innerWidth - right}px` });
    });
  }
}

attempt(async () => {
  const chain = new Chain(await get('start'));
  const viewer = new Viewer();
  const selection = new Selection(chain, viewer);
  const steps = new StepList(chain, step => selection.show(step));
  const [truth, table] = [new Truth(chain, selection), tablePanel(chain)];

  /** @type {Tool | null} */
  let tool = null;
  const toolUpdates = new Latest(async signal => {
    if (chain.good.input === chain.input) await tool?.update(signal);
    viewer.redraw();
  });
  function chooseTool() {
    tool = TOOLS[find('#tools :checked', HTMLInputElement).value]?.({ chain, viewer, selection, changed: () => toolUpdates.request() }) ?? null;
    viewer.mark = tool?.mark ?? null;
    viewer.canvas.classList.toggle('clicking', Boolean(tool?.click));
    fill(find('#dock', HTMLElement), tool?.element ?? table, truth.element);
    toolUpdates.request();
  }

  find('#tools', HTMLElement).onchange = chooseTool;
  find('#message button', HTMLElement).onclick = () => say(null);
  chain.addEventListener('edit', () => toolUpdates.cancel());
  selection.addEventListener('change', () => {
    steps.markShown(selection.result.step);
    toolUpdates.request();
  });
  viewer.addEventListener('slice', () => toolUpdates.request());
  viewer.addEventListener('gone', () => chain.error || chain.changed());
  setUpGestures(viewer, point => attempt(async () => {
    say(null);
    tool?.click?.(point);
  }));
  setUpPicker(chain.start.operations, name => {
    steps.focus(chain.add(name));
    selection.show(null);
  });
  setUpExports(chain, selection);
  placeMenus();
  await setUpFiles(chain, selection, truth, chooseTool);
});
