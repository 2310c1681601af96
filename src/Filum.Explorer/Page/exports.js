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

/** The step and the output that are shown, which must be those of a recipe that can run elsewhere. @param {Chain} chain @param {Selection} selection */
function shownOf(chain, selection) {
  const { step, output, name } = selection.result;
  if (selection.isExtraShown) throw new Error("The error picture is no step's result. Show a step first; Save result does write this picture.");
  if (!step) throw new Error('No result is shown. Click the name of a step.');
  const twin = [...chain.files.keys()].find(file => file === chain.good.input?.name && chain.good.sent.some(one => Object.values(one).includes(file)));
  if (twin) throw new Error(`The input and another file are both called ${twin}. Open that file again in its step.`);
  return { step, output, name };
}

/** The steps, with the shown picture saved at full depth beside whatever they save themselves. @param {Chain} chain @param {Selection} selection */
function recipeText(chain, selection) {
  const { step, output, name } = shownOf(chain, selection);
  const steps = structuredClone(chain.good.sent);
  const [shown, last, key] = [steps[chain.finished.indexOf(step)], steps[steps.length - 1], output ?? 'save'];
  chain.finished.forEach((live, i) => {
    for (const option of Object.keys(steps[i]).filter(option => steps[i][option] === SHOWN && !name)) delete steps[i][option];
    if ((chain.pictureOf({ step: live })?.size[2] ?? 1) > 1 && steps[i].save) steps[i].save = String(steps[i].save).replace(/(?<!^\{name\})\.(png|jpe?g)$/i, '.tif').replace(/\.(png|jpe?g)$/i, '-volume.tif');
  });
  if (chain.operation(last.run).output === 'table') last.save ??= '{name}.csv';

  // An output that is taken already is saved by one more step.
  if (name) shown[key] ||= '{name}';
  else if (output ? String(shown[key]).startsWith('@') : shown.save) steps.push({ run: 'convert', from: output ? String(shown[key]).slice(1) : shown.as ??= 'shown', save: SHOWN });
  else shown[key] = SHOWN;
  if (last === steps.at(-1) && chain.operation(last.run).output === 'image') last.save ??= false;
  const lines = steps.map(one => `    { ${Object.entries(one).map(([option, value]) => `${JSON.stringify(option)}: ${JSON.stringify(value)}`).join(', ')} }`);
  return `{\n  "version": 1,\n  "steps": [\n${lines.join(',\n')}\n  ]\n}\n`;
}

/** @param {Chain} chain @param {Selection} selection */
async function copyCommand(chain, selection) {
  const { step, output } = shownOf(chain, selection);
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
        attempt(async () => download(`${stemOf(chain)}-${selection.isExtraShown ? 'errors' : 'result'}.${format}`, await (await ask(`images/${picture?.key}/file?format=${format}`)).blob()));
      },
    }, `${name} (.${format})`)));
  });
  find('#save-recipe', HTMLElement).onclick = () => attempt(async () => download('recipe.json', new Blob([recipeText(chain, selection)], { type: 'application/json' })));
  find('#copy-command', HTMLElement).onclick = () => attempt(() => copyCommand(chain, selection));
  find('#command button', HTMLElement).onclick = () => find('#command', HTMLDialogElement).close();
}
