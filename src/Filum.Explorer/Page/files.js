// Opening images, samples, truths and recipes.

import { post, upload } from './api.js';
import { parse } from './chain.js';
import { askForFile, el, fill, find, say } from './dom.js';
import { SHOWN } from './exports.js';
import { attempt } from './tasks.js';

/** @import { Chain } from './chain.js' */
/** @import { Selection } from './selection.js' */
/** @import { Truth } from './truth.js' */

/** Sets the buttons up, and opens what the page starts with. @param {Chain} chain @param {Selection} selection @param {Truth} truth @param {() => void} opened */
export async function setUpFiles(chain, selection, truth, opened) {
  const { start } = chain;
  /** The steps as Filum chose them. Steps that the user has changed are kept for the next image. */
  let offered = '[]';
  /** @type {OpenFile | null} */
  let sampleTruth = null;

  /** @param {Step[]} steps */
  function setSteps(steps) {
    chain.steps = steps;
    selection.show(steps.find(step => step.save === SHOWN && step !== steps.at(-1)) ?? null);
    chain.changed(true);
  }

  /** @param {OpenFile} file @param {Step[] | null} steps */
  function open(file, steps = null) {
    const { channel } = chain.forInput;
    chain.input = file;
    chain.forInput = { frame: file.frames > 1 ? 0 : undefined, channel: file.needsChannel ? 0 : typeof channel === 'string' && !steps ? channel : undefined };
    document.title = `${file.name} – Filum`;
    say(null);
    selection.forgetContrast();
    truth.setFile(null);
    opened();
    if (steps === null && chain.steps.some(step => step.at)) say('The steps with points of the last image were removed.');
    chain.steps = chain.steps.filter(step => !step.at);
    const isOffered = steps !== null || JSON.stringify(chain.steps) === offered;
    if (isOffered) offered = JSON.stringify(steps ?? file.steps);
    setSteps(isOffered ? JSON.parse(offered) : chain.steps);
  }

  /** @param {string} name */
  async function openSample(name) {
    const sample = await post(`samples/${name}`);
    open(sample.file, sample.steps);
    sampleTruth = sample.truth;
    find('#open-truth', HTMLElement).textContent = 'Use its truth';
  }

  function forgetSampleTruth() {
    sampleTruth = null;
    find('#open-truth', HTMLElement).textContent = 'Open truth…';
  }

  /** @param {File} file */
  async function openImage(file) {
    open(await upload(file, start.maxUpload));
    forgetSampleTruth();
  }

  /** @param {File} file */
  async function loadRecipe(file) {
    const { recipe } = await post('recipe', file).catch(error => { throw new Error(`${file.name}: ${error.message}`); });
    say(null);
    setSteps(recipe.steps);
  }

  /** @param {string} accept @param {(file: File) => Promise<void>} use */
  const choosing = (accept, use) => async () => {
    const file = await askForFile(accept);
    if (file) await attempt(() => use(file));
  };
  find('#open', HTMLElement).onclick = choosing('', openImage);
  find('#load-recipe', HTMLElement).onclick = choosing('.json', loadRecipe);
  find('#open-truth', HTMLElement).onclick = () => {
    if (sampleTruth) truth.setFile(sampleTruth);
    else choosing('', async file => truth.setFile(await upload(file, start.maxUpload)))();
    forgetSampleTruth();
  };
  const menu = find('#samples', HTMLElement);
  fill(menu, ...start.samples.map(({ name, title }) => el('button', { onclick: () => { menu.hidePopover(); attempt(() => openSample(name)); } }, title)));

  const veil = find('#drop', HTMLElement);
  document.ondragover = event => {
    event.preventDefault();
    veil.hidden = !event.dataTransfer?.types.includes('Files');
  };
  document.ondragleave = event => { veil.hidden ||= event.relatedTarget === null; };
  document.ondrop = event => {
    event.preventDefault();
    veil.hidden = true;
    const files = [...event.dataTransfer?.files ?? []];
    const [recipes, images] = [true, false].map(isRecipe => files.filter(file => /\.json$/i.test(file.name) === isRecipe));
    attempt(async () => {
      if (images.length > 1) throw new Error("The page takes one image at a time. For a folder of slices or a header with its data file, name it after 'filum explore'.");
      if (images.length > 0) await openImage(images[0]);
      if (recipes.length > 0) await loadRecipe(recipes[0]);
    });
  };

  // The server still has the files after a reload.
  const kept = sessionStorage.getItem(location.pathname);
  chain.addEventListener('edit', () => sessionStorage.setItem(location.pathname, JSON.stringify({ input: chain.input, forInput: chain.forInput, steps: chain.steps, files: [...chain.files], offered })));
  if (kept) {
    const before = JSON.parse(kept);
    open(before.input);
    [chain.forInput, chain.files, offered] = [before.forInput, new Map(before.files), before.offered];
    setSteps(before.steps);
    return;
  }

  if (start.file) open(start.file);
  else await openSample(start.samples[0].name);
  for (const [name, text] of Object.entries(start.forInput)) chain.forInput[name] = parse(text);
  if (start.recipe || Object.keys(start.forInput).length > 0) setSteps(start.recipe?.steps ?? chain.steps);
}
