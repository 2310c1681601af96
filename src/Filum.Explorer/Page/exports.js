// The result, the recipe and the command line. Each comes from the run that made the shown picture, and so gives its pixels.

import { ask, post } from './api.js';
import { download, el, fill, find } from './dom.js';
import { attempt } from './tasks.js';

/** @import { Chain } from './chain.js' */
/** @import { Selection } from './selection.js' */

const FORMATS = { tif: 'TIFF', png: 'PNG', 'nii.gz': 'NIfTI', nrrd: 'NRRD', npy: 'NumPy' };

/** The name that the shown picture has in a saved recipe. */
export const SHOWN = '{name}.tif';

/** @param {Chain} chain */
export const stemOf = chain => (chain.good.input?.name ?? 'image').replace(/(?<=.)(\.nii\.gz|\.[^.]*)$/i, '');

/** The steps, of which the shown one is saved. @param {Chain} chain @param {Selection} selection */
function recipeText(chain, selection) {
  const { step, output, name } = selection.result;
  const steps = structuredClone(chain.good.sent);
  const [shown, last] = [step && steps[chain.finished.indexOf(step)], steps.at(-1)];
  if (!shown || !last) throw new Error('No result is shown, so there is no recipe to save. Click the name of a step.');
  const key = output ?? 'save';
  if (!shown[key] && !name) {
    for (const other of steps.filter(one => one.save === SHOWN)) delete other.save;
    shown[key] = SHOWN;
  }
  const { output: kind } = chain.operation(last.run);
  if (last.save === undefined && (kind === 'image' || kind === 'table')) last.save = kind === 'table' && '{name}.csv';
  const lines = steps.map(one => `    { ${Object.entries(one).map(([option, value]) => `${JSON.stringify(option)}: ${JSON.stringify(value)}`).join(', ')} }`);
  return `{\n  "version": 1,\n  "steps": [\n${lines.join(',\n')}\n  ]\n}\n`;
}

/** @param {Chain} chain @param {Selection} selection */
async function copyCommand(chain, selection) {
  const { step, output } = selection.result;
  if (!step) throw new Error('No result is shown, so there is no command to copy. Click the name of a step.');
  const { text } = await post('command', chain.request(chain.good.sent, chain.good.input, { step: chain.finished.indexOf(step) + 1, output }));
  const isCopied = await navigator.clipboard.writeText(text).then(() => true, () => false);
  find('#command h2', HTMLElement).textContent = isCopied ? 'Copied. These commands give the shown result:' : 'These commands give the shown result:';
  find('#command textarea', HTMLTextAreaElement).value = text;
  find('#command', HTMLDialogElement).showModal();
}

/** @param {Chain} chain @param {Selection} selection */
export function setUpExports(chain, selection) {
  const menu = find('#formats', HTMLElement);
  menu.addEventListener('beforetoggle', () => {
    const picture = selection.viewer.slots[1].picture;
    const fitsPng = picture?.size[2] === 1 && picture.type.startsWith('uint') && (picture.color || picture.channels === 1);
    fill(menu, ...Object.entries(FORMATS).map(([format, name]) => el('button', {
      disabled: !picture || (format === 'png' && !fitsPng),
      onclick() {
        menu.hidePopover();
        attempt(async () => download(`${stemOf(chain)}-result.${format}`, await (await ask(`images/${picture?.key}/file?format=${format}`)).blob()));
      },
    }, `${name} (.${format})`)));
  });
  find('#save-recipe', HTMLElement).onclick = () => attempt(async () => download('recipe.json', new Blob([recipeText(chain, selection)], { type: 'application/json' })));
  find('#copy-command', HTMLElement).onclick = () => attempt(() => copyCommand(chain, selection));
  find('#command button', HTMLElement).onclick = () => find('#command', HTMLDialogElement).close();
}
