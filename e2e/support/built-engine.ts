import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { standInKeyring } from './keyring';

/**
 * Starts the engine of a built checkout as Electron would, so that it has a window to ask and a keyring. It gives the
 * function that calls it, for a `result` or an `error`. Every question is agreed to, and a login is answered with `login`.
 */
export async function startBuiltEngine(checkout, login = {}) {
  const [port, answers, asked] = [new EventEmitter(), new EventEmitter(), new Set()];
  const send = (data) => port.emit('message', { data });

  async function call(method, params) {
    const id = randomUUID();
    const answered = once(answers, id);
    send({ type: 'call', id, method, params });
    const [{ result, error }] = await answered;
    return { result, error };
  }

  async function postMessage(message) {
    const { type, id, action, value, prompts = [] } = message;
    if (type === 'result' || type === 'error') answers.emit(id, message);
    if (type === 'keyring') send({ type, id, value: await (standInKeyring[action]?.(value) ?? 'available') });
    if (type === 'proxy') send({ type, id, value: 'DIRECT' });
    for (const prompt of prompts.filter((one) => !asked.has(one.id))) {
      asked.add(prompt.id);
      const values = prompt.fields.length > 0 ? login : {};
      call('job.answer', { id: prompt.id, answer: { values, checked: true } });
    }
  }

  Object.assign(process, { parentPort: Object.assign(port, { postMessage }) });
  await import(pathToFileURL(join(checkout, 'dist', 'engine', 'utility.mjs')).href);
  return call;
}
