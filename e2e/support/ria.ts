import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from './sandbox';
import { attempt, git } from './tools';

export const idOf = (dataset) => git(dataset, 'config', '-f', '.datalad/config', 'datalad.dataset.id');

/** A dataset's folder in a RIA store. */
export async function folderIn(store, dataset) {
  const id = await idOf(dataset);
  return join(store, id.slice(0, 3), id.slice(3));
}

/** Every file below a folder, relative to it. */
export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1))
    .sort();
}

/** `bin/lading call` as a user whom file permissions bind, which they do not for root. */
export async function ladingUnprivileged(method, params) {
  const drop = ['setpriv', '--bounding-set=-dac_override,-dac_read_search', '--inh-caps=-all'];
  const [program, ...args] = [
    ...(process.getuid?.() === 0 ? drop : []),
    ...[process.execPath, 'bin/lading', 'call', method, JSON.stringify(params)],
  ];
  return JSON.parse((await attempt(checkout, program, args)).stdout);
}
