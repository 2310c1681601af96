// Work that the page waits for. While there is any, the body's data-state is "busy".

import { say } from './dom.js';

let running = 0;

/** Does some work, and tells the user if it fails. @param {() => Promise<unknown>} work @param {AbortSignal} [signal] */
export async function attempt(work, signal) {
  running++;
  document.body.dataset.state = 'busy';
  try {
    await work();
  } catch (error) {
    if (!signal?.aborted) say(error instanceof Error ? error.message : String(error));
  } finally {
    if (--running === 0) document.body.dataset.state = 'idle';
  }
}

/**
 * Work of which only the latest request counts. A new request cancels the run under way, unless that is about to end:
 * a moving slider would otherwise cancel every run, and show nothing until it rests.
 */
export class Latest {
  /** @type {{ stop: AbortController, started: number, isStale: boolean } | null} */
  #run = null;
  #usualTime = Infinity;
  #work;

  /** @param {(signal: AbortSignal) => Promise<void>} work */
  constructor(work) {
    this.#work = work;
  }

  request() {
    const run = this.#run;
    if (run === null) this.#start();
    else if (!run.isStale) {
      run.isStale = true;
      setTimeout(() => run.stop.abort(), this.#usualTime > 200 ? 0 : run.started + 2 * this.#usualTime + 30 - performance.now());
    }
  }

  cancel() {
    this.#run?.stop.abort();
  }

  #start() {
    const run = this.#run = { stop: new AbortController(), started: performance.now(), isStale: false };
    attempt(async () => {
      try {
        await this.#work(run.stop.signal);
        this.#usualTime = performance.now() - run.started;
      } finally {
        this.#run = null;
        if (run.isStale) this.#start();
      }
    }, run.stop.signal);
  }
}
