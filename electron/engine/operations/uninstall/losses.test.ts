import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, makeDataset, makeHierarchyWithDatalad } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { ladingUnprivileged } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { makeSibling } from '../../../../e2e/support/siblings';
import { template } from '../../../../e2e/support/templates';
import { attempt, datalad, git, writeFiles } from '../../../../e2e/support/tools';

async function commit(root, files, ...flags) {
  writeFiles(root, files);
  await git(root, 'add', '--', ...Object.keys(files));
  await git(root, 'commit', '-q', '-m', Object.keys(files).join(), ...flags);
}

const source = template('plain hierarchy', async (folder) => {
  for (const name of ['inner', 'origin', 'top']) await git(folder, 'init', '-q', name);
  await commit(join(folder, 'inner'), { 'i.txt': 'i' });
  await commit(join(folder, 'origin'), {
    'a.txt': 'aaa',
    'b.txt': 'bbb',
    'c.txt': 'ccc',
    'lines.bat': 'one\n',
    '.gitattributes': '*.bat text eol=crlf\n',
  });
  await git(join(folder, 'top'), 'clone', '-q', join(folder, 'origin'), 'sub');
  await git(join(folder, 'top'), 'add', '--no-warn-embedded-repo', 'sub');
  await git(join(folder, 'top'), 'commit', '-qm', 'Add sub');
});

/** A subdataset without an annex, all of which is in `origin`. */
async function installed() {
  const folder = await source();
  const [dataset, origin] = [join(folder, 'top'), join(folder, 'origin')];
  return { folder, dataset, origin, sub: join(dataset, 'sub'), params: { dataset, paths: ['sub'] } };
}

const submodule = (root, ...args) =>
  git(root, '-c', 'protocol.file.allow=always', 'submodule', '-q', ...args);

/** The losses that hold it back, as names by kind. */
async function lossesOf(params, call = lading) {
  const { losses = [], failures } = await call('dataset.uninstall', params);
  expect(failures).toMatchObject([{ code: 'unsafe-uninstall' }]);
  const found = {};
  for (const { kind, names, text } of losses) found[kind] = [...(found[kind] ?? []), ...(names ?? [text])];
  return found;
}

test('files are compared byte for byte, whatever git is told to overlook', async () => {
  const { sub, params } = await installed();
  await git(sub, 'update-index', '--skip-worktree', 'a.txt');
  await git(sub, 'update-index', '--assume-unchanged', 'b.txt');
  await git(sub, 'config', 'core.trustctime', 'false');
  await git(sub, 'config', 'core.checkStat', 'minimal');
  utimesSync(join(sub, 'c.txt'), 1e9, 1e9);
  await git(sub, 'update-index', '--refresh');
  writeFiles(sub, { 'a.txt': 'new', 'b.txt': 'new', 'c.txt': 'new' });
  utimesSync(join(sub, 'c.txt'), 1e9, 1e9);
  expect(await git(sub, 'status', '--porcelain')).toBe('');
  writeFiles(sub, {
    'staged.txt': 'only in the index',
    '__pycache__/m.pyc': 'x',
    '__pycache__/notes.txt': 'x',
  });
  await git(sub, 'add', 'staged.txt');
  rmSync(join(sub, 'staged.txt'));
  writeFileSync(Buffer.from(`${sub}/caf\xe9`, 'latin1'), 'x');
  await git(sub, 'init', '-q', 'nested');
  expect(await lossesOf(params)).toEqual({
    'hidden-edits': ['a.txt', 'b.txt', 'c.txt'],
    unsaved: ['__pycache__/notes.txt', 'caf\udce9', 'staged.txt'],
    repositories: ['nested'],
  });
});

test('whatever else lies in .git is a loss', async () => {
  const { sub, params } = await installed();
  const files = [
    'NOTES.txt',
    'annex/bad/k',
    'annex/creds/u',
    'annex/misctmp/m',
    'annex/tmp/k',
    'hooks/pre-push',
  ];
  const more = ['objects/ab/thesis.doc', 'refs/.hidden', 'logs/run.log', 'annex/objects/a/b/c/stray'];
  for (const name of [...files, ...more, 'lfs/objects/ab/cd', 'rebase-merge/autostash'])
    writeFiles(join(sub, '.git'), { [name]: 'x' });
  appendFileSync(join(sub, '.git/info/exclude'), 'mine\n');
  const found = await lossesOf(params);
  expect(found.unfinished).toEqual(['.git/rebase-merge']);
  expect(found['git-folder'].sort()).toEqual(
    [...files, ...more, 'lfs', 'info/exclude'].map((name) => `.git/${name}`).sort(),
  );
});

test('what cannot be read is a loss, which can be given up', async () => {
  const { sub, params } = await installed();
  for (const folder of ['closed', '.git/closed']) mkdirSync(join(sub, folder), 0);
  expect((await lossesOf(params, ladingUnprivileged)).unreadable).toEqual(['closed', '.git/closed']);
  writeFiles(sub, { '.git/refs/heads/broken': 'garbage' });
  expect(await lading('dataset.uninstall', params)).toMatchObject({
    failures: [{ code: 'damaged-history' }],
    losses: [{ kind: 'unreadable', text: expect.stringMatching(/^all of it, which cannot be checked/) }],
  });
  await succeed('dataset.uninstall', { ...params, override: 'sub' });
  expect(readdirSync(sub)).toEqual([]);
});

test('commits under any ref or left behind are losses, until they have branches and are backed up', async () => {
  const { sub, origin, params } = await installed();
  await git(origin, 'checkout', '-qb', 'theirs');
  await commit(origin, { 'theirs.txt': 't' });
  await git(sub, 'fetch', '-q');
  await git(origin, 'checkout', '-q', 'main');
  await git(origin, 'branch', '-qD', 'theirs');
  const theirs = await git(sub, 'rev-parse', '--short=10', 'origin/theirs');
  const view = (subject) => git(sub, 'commit-tree', '-m', subject, 'HEAD^{tree}');
  await git(sub, 'branch', 'views/mine', await view('My own views'));
  await git(sub, 'branch', 'views/k=_', await view('refs/heads/views/k=_'));
  await git(sub, 'notes', 'add', '-m', 'A note');
  await git(sub, 'checkout', '-q', '--detach');
  await commit(sub, { 'draft.txt': 'draft' });
  await commit(sub, { 'left.txt': 'l' }, '--amend');
  const left = await git(sub, 'rev-parse', '--short=8', 'HEAD');
  await git(sub, 'checkout', '-q', 'main');

  const expected = {
    refs: ['refs/heads/views/mine', 'refs/notes/commits', `refs/replaced/${theirs}`],
    reflog: [`${left} "left.txt"`],
  };
  expect(await lossesOf(params)).toEqual(expected);
  expect(await lossesOf(params)).toEqual(expected);
  expect((await succeed('dataset.keepCommits', params)).done).toBe(4);
  await succeed('sibling.backUp', { dataset: sub, to: 'origin' });
  await succeed('dataset.uninstall', params);
  expect(await git(origin, 'show', `${left}:draft.txt`)).toBe('draft');
});

test('amended and rebased commits, converted line ends and links that lead out hold nothing back', async () => {
  const { folder, sub, origin, params } = await installed();
  await commit(origin, { 'theirs.txt': 't' });
  await commit(sub, { 'mine.txt': 'first' });
  await commit(sub, { 'mine.txt': 'second' }, '--amend');
  writeFiles(folder, { 'outside/keep.txt': 'keep' });
  symlinkSync(join(folder, 'outside'), join(sub, 'link'));
  symlinkSync(join(folder, 'outside'), join(sub, '.git/link'));
  await git(sub, 'add', 'link');
  await git(sub, 'commit', '-qm', 'Link');
  await git(sub, 'pull', '-q', '--rebase');
  await git(sub, 'push', '-q', 'origin', 'main:mine');
  await git(sub, 'gc', '-q');
  await succeed('dataset.uninstall', params);
  expect([readdirSync(sub), readdirSync(join(folder, 'outside'))]).toEqual([[], ['keep.txt']]);
});

test('an override covers only the losses that were accepted', async () => {
  const { sub, params } = await installed();
  writeFiles(sub, { 'seen.txt': 's' });
  const { losses } = await lading('storage.losses', params);
  writeFiles(sub, { '.git/later.txt': 'l' });
  const accepted = losses.map(({ path, text }) => ({ path, text }));
  expect(Object.keys(await lossesOf({ ...params, override: 'sub', accepted }))).toEqual([
    'unsaved',
    'git-folder',
  ]);
  rmSync(join(sub, '.git/later.txt'));
  await succeed('dataset.uninstall', { ...params, override: 'sub', accepted });
});

test('a clone that borrows from it is named, though another sibling has everything', async () => {
  const { folder, sub, params } = await installed();
  await git(folder, 'clone', '-q', '--shared', sub, 'borrower');
  await git(sub, 'remote', 'add', 'borrower', join(folder, 'borrower'));
  expect(await lossesOf(params)).toEqual({ borrowers: ['borrower'] });
  await git(join(folder, 'borrower'), 'repack', '-qa');
  await succeed('dataset.uninstall', params);
});

test('the repository of a submodule that is not checked out is checked like any other', async () => {
  const { folder, sub, params } = await installed();
  await submodule(sub, 'add', join(folder, 'inner'), 'lib');
  await git(sub, 'commit', '-qm', 'Add lib');
  await git(sub, 'push', '-q', 'origin', 'main:with-lib');
  await git(join(sub, 'lib'), 'checkout', '-qb', 'work');
  await commit(join(sub, 'lib'), { 'work.txt': 'w' });
  await git(join(sub, 'lib'), 'checkout', '-q', 'main');
  await submodule(sub, 'deinit', 'lib');
  expect((await lossesOf(params)).repositories).toEqual([
    expect.stringMatching(/\.git\/modules\/lib, with 1 unpushed commit, on work$/),
  ]);

  await succeed('dataset.install', { ...params, paths: ['sub/lib'] });
  await git(join(sub, 'lib'), 'push', '-q', 'origin', 'work');
  expect((await lading('storage.losses', params)).losses).toEqual([]);
  const { notes } = await succeed('dataset.uninstall', { ...params, paths: ['sub/lib'] });
  expect(notes[0]).toContain(`stays in ${sub}/.git/modules/lib`);
  await succeed('dataset.uninstall', params);
});

test('a kept repository gives back its content, and one of another dataset is named and left alone', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset();
  const sub = await addSubdataset(dataset, 'sub', { 'a.dat': 'only here' });
  await submodule(dataset, 'init');
  await submodule(dataset, 'absorbgitdirs');
  await submodule(dataset, 'deinit', '-f', 'sub');
  await succeed('dataset.install', { dataset });
  expect([readFileSync(join(sub, 'a.dat'), 'utf8'), await git(dataset, 'status', '--porcelain')]).toEqual([
    'only here',
    '',
  ]);

  await succeed('dataset.uninstall', { dataset, paths: ['sub'], override: 'sub' });
  await git(dataset, 'update-index', '--cacheinfo', `160000,${await git(dataset, 'rev-parse', 'HEAD')},sub`);
  const { failures } = await lading('dataset.install', { dataset });
  expect([failures[0].message, readdirSync(sub)]).toEqual([expect.stringContaining('.git/modules/sub'), []]);
});

test('a thin object that was edited is a loss, also once its file is gone', { tags: ['slow'] }, async () => {
  const dataset = await makeDataset();
  const sub = await addSubdataset(dataset, 'sub', { 'a.dat': 'saved' });
  await git(sub, 'config', 'annex.thin', 'true');
  await git(sub, 'annex', 'adjust', '--unlock');
  await makeSibling(sub);
  await succeed('sibling.backUp', { dataset: sub, to: 'backup' });
  const params = { dataset, paths: ['sub'] };
  expect([statSync(join(sub, 'a.dat')).nlink, (await lading('storage.losses', params)).losses]).toEqual([
    2,
    [],
  ]);
  writeFiles(sub, { 'notes.md': 'amended into the adjustment' });
  await git(sub, 'add', 'notes.md');
  await git(sub, 'commit', '-q', '--amend', '--no-edit');
  await git(sub, 'annex', 'numcopies', '2');
  writeFileSync(join(sub, 'a.dat'), 'later');
  rmSync(join(sub, 'a.dat'));
  expect(await lossesOf(params)).toMatchObject({
    'git-folder': [expect.stringContaining('.git/annex/objects/')],
    records: ['1 unpushed record of copies, URLs or metadata'],
    refs: ['refs/heads/adjusted/main(unlocked)'],
  });
});

test('what DataLad made, cloned, ran in and pushed is uninstalled with no loss', {
  tags: ['datalad'],
}, async () => {
  const origin = await makeHierarchyWithDatalad();
  const dataset = join(scratch(), 'clone');
  await datalad('/', 'clone', origin, dataset);
  await datalad(dataset, 'get', '-r', '.');
  const raw = join(dataset, 'raw');
  await datalad(raw, 'run', '-o', 'a.dat', 'echo more >> a.dat');
  await git(raw, 'annex', 'unlock', 'b.dat');
  await git(raw, 'commit', '-qm', 'Unlock');
  await git(join(origin, 'raw'), 'config', 'receive.denyCurrentBranch', 'updateInstead');
  await datalad(raw, 'push', '--to', 'origin');
  await attempt(raw, 'git', ['annex', 'fsck', '--incremental']);
  const params = { dataset, paths: ['raw'] };
  expect((await lading('storage.losses', params)).losses).toEqual([]);
  await succeed('dataset.uninstall', { ...params, recursive: true });
  expect(existsSync(join(raw, '.git'))).toBe(false);
});
