import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, scratch } from './sandbox';
import { attempt, git, writeFiles } from './tools';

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

/** Put before a command, it lets file permissions bind it, which they do not for root. */
export const UNPRIVILEGED =
  process.getuid?.() === 0
    ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search', '--inh-caps=-all']
    : [];

export async function ladingUnprivileged(method, params) {
  const [program, ...args] = [
    ...UNPRIVILEGED,
    process.execPath,
    'bin/lading',
    'call',
    method,
    JSON.stringify(params),
  ];
  return JSON.parse((await attempt(checkout, program, args)).stdout);
}

/** A dataset without an annex, which is much quicker to make. `subdatasets` maps paths to `.gitmodules` settings and a `commit`. */
export async function makePlain(files = {}, subdatasets = {}, root = join(scratch(), 'plain')) {
  writeFiles(root, { '.datalad/config': `[datalad "dataset"]\n\tid = ${randomUUID()}\n`, ...files });
  await git(root, 'init', '-q');
  for (const [path, { commit, ...settings }] of Object.entries<Record<string, string>>(subdatasets)) {
    for (const [key, value] of Object.entries({ path, ...settings }))
      await git(root, 'config', '-f', '.gitmodules', `submodule.${path}.${key}`, value);
    mkdirSync(join(root, path), { recursive: true });
    await git(root, 'update-index', '--add', '--cacheinfo', '160000', commit, path);
  }
  await git(root, 'add', '.');
  await git(root, 'commit', '-q', '-m', 'Start');
  return root;
}

/** The settings by which a superdataset records a dataset. */
export async function recordOf(dataset, settings = {}) {
  return { commit: await git(dataset, 'rev-parse', 'HEAD'), 'datalad-id': await idOf(dataset), ...settings };
}
