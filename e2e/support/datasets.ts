import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { checkout, scratch } from './sandbox';
import { template } from './templates';
import { datalad, git, writeFiles } from './tools';

/** Names that have broken DataLad or tools near it. */
export const ODD_NAMES = ['a—b', 'd/0:0', '-x', '*', '[1]', ' lead', 'new\nline', 'qu"ote', "it's"];

/** Its uuid is still in git-annex's journal and in no commit, so a copy can be given another. */
const emptyAnnex = template('empty annex', async (root) => {
  await git(root, 'init', '-q');
  await git(root, '-c', 'annex.alwayscommit=false', 'annex', 'init', '-q');
});

/** What `git init` and `git annex init` would make at `root`, with a uuid of its own. */
async function initAnnex(root) {
  await emptyAnnex(root);
  const at = (name) => join(root, '.git', name);
  const config = readFileSync(at('config'), 'utf8');
  const uuid = randomUUID();
  writeFileSync(at('config'), config.replace(/(?<=uuid = ).*/, uuid));
  const description = `${userInfo().username}@${hostname()}:${root}`;
  writeFileSync(at('annex/journal/uuid.log'), `${uuid} ${description} timestamp=${Date.now() / 1000 - 1}s\n`);
}

/** A dataset in DataLad's form, with its own id and uuid. `*.md` goes to git, the rest to the annex. */
export async function makeDataset(files = {}, root = join(scratch(), 'dataset')) {
  await initAnnex(root);
  writeFiles(root, {
    '.datalad/config': `[datalad "dataset"]\n\tid = ${randomUUID()}\n`,
    '.datalad/.gitattributes': 'config annex.largefiles=nothing\n',
    '.gitattributes':
      '* annex.backend=MD5E\n**/.git* annex.largefiles=nothing\n*.md annex.largefiles=nothing\n',
  });
  await saveFiles(root, files, '[DATALAD] new dataset');
  return root;
}

/** git-annex's hook before a commit has nothing to do after its own `add`, and takes as long as the commit. */
const commit = (root, message) => git(root, 'commit', '-q', '--no-verify', '-m', message);

export async function saveFiles(root, files, message = 'Save') {
  writeFiles(root, files);
  await git(root, 'annex', 'add', '-q', '.');
  await commit(root, message);
}

/** Makes a dataset at `path` in `parent`, and records it there. */
export async function addSubdataset(parent, path, files = {}) {
  const root = await makeDataset(files, join(parent, path));
  const id = await git(root, 'config', '-f', '.datalad/config', 'datalad.dataset.id');
  for (const [key, value] of Object.entries({ path, url: `./${path}`, 'datalad-id': id })) {
    await git(parent, 'config', '-f', '.gitmodules', `submodule.${path}.${key}`, value);
  }
  await git(parent, 'add', '.gitmodules');
  await recordSubdataset(parent, path);
  return root;
}

export async function recordSubdataset(parent, path) {
  await git(parent, 'add', '--no-warn-embedded-repo', '--', path);
  await commit(parent, '[DATALAD] Recorded changes');
}

const hierarchy = template('hierarchy', async (folder) => {
  const top = await makeDataset({ 'README.md': '# Study\n', 'top.dat': 'top' }, join(folder, 'study'));
  const raw = await addSubdataset(top, 'raw', { 'a.dat': 'aaaa', 'b.dat': 'bbbbb' });
  await addSubdataset(raw, 'deep', { 'c.dat': 'cccccc' });
  await recordSubdataset(top, 'raw');
});

/**
 * Three levels: `top.dat`, `README.md`, `raw/` with `a.dat` and `b.dat`, and `raw/deep/` with `c.dat`.
 * Every call gives the same ids and uuids, so two of these must never meet.
 */
export const makeHierarchy = async () => join(await hierarchy(), 'study');

/** The same hierarchy, made by DataLad itself. */
export async function makeHierarchyWithDatalad() {
  const top = join(scratch(), 'study');
  await datalad('/', 'create', top);
  await datalad(top, 'create', '-d', '.', 'raw');
  await datalad(top, 'create', '-d', '.', 'raw/deep');
  writeFiles(top, {
    'top.dat': 'top',
    'raw/a.dat': 'aaaa',
    'raw/b.dat': 'bbbbb',
    'raw/deep/c.dat': 'cccccc',
  });
  await datalad(top, 'save', '-r', '-m', 'Add data');
  return top;
}

/** A plain `git clone`: git-annex has not touched it. */
export async function gitClone(source, root = join(scratch(), 'clone')) {
  await git('/', 'clone', '-q', source, root);
  return root;
}

/** Git bundles of public datasets, kept beside the checkout. Tests that read them skip without them, except in CI. */
export const publicDatasets =
  process.env.LADING_PUBLIC_DATASETS ?? join(checkout, '..', 'shared', 'datasets');
export const skipPublicDatasets = !process.env.CI && !existsSync(publicDatasets);
