// The server. Addresses are relative, so each carries the token of the page's own.

export class ServerError extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {string} path @param {RequestInit} [request] */
export async function ask(path, request = {}) {
  const response = await fetch(`api/${path}`, request).catch(error => {
    throw request.signal?.aborted ? error : new ServerError(0, "The server does not answer. Start 'filum explore' again, and open its new address; Save recipe still works here.");
  });
  if (response.ok) return response;
  throw new ServerError(response.status, response.status === 403 ? await response.text() : (await response.json()).message);
}

/** @param {string} path @param {AbortSignal} [signal] */
export const get = async (path, signal) => (await ask(path, { signal })).json();

/** @param {string} path @param {BodyInit} [body] @param {AbortSignal} [signal] */
export const post = async (path, body, signal) => (await ask(path, { method: 'POST', body, signal })).json();

/** @param {File} file @param {number} limit @returns {Promise<OpenFile>} */
export async function upload(file, limit) {
  if (file.size > limit) throw new Error(`${file.name}: it is over the limit of ${Number((limit / 2 ** 20).toPrecision(4))} MiB for an upload. Name it on the command line, or raise --max-upload.`);
  return post(`files?name=${encodeURIComponent(file.name)}`, file);
}
