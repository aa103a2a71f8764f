import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  addSubdataset,
  gitClone,
  makeDataset,
  ODD_NAMES,
  recordSubdataset,
  saveFiles,
} from '../../../../e2e/support/datasets';
import { snapshot } from '../../../../e2e/support/disk';
import { lading, succeed } from '../../../../e2e/support/engine';
import { importHistory } from '../../../../e2e/support/histories';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { attempt, git, writeFiles } from '../../../../e2e/support/tools';

/** At the tag v1, and then with a file edited, one moved deeper, one deleted, and the subdataset further on. */
const study = stage(async () => {
  const dataset = await makeDataset({
    'README.md': 'old\n',
    'a.txt': 'first',
    'open.txt': 'unlocked',
    'gone.txt': 'gone',
  });
  const raw = await addSubdataset(dataset, 'in/raw', { 'd/r.txt': 'raw one' });
  symlinkSync('in/raw/d/r.txt', join(dataset, 'link'));
  symlinkSync('../outside', join(dataset, 'out'));
  await saveFiles(dataset, {});
  await git(dataset, 'annex', 'unlock', 'open.txt');
  await git(dataset, 'commit', '-qm', 'Unlock');
  await git(dataset, 'tag', '-m', 'First', 'v1');
  rmSync(join(raw, 'd/r.txt'));
  await saveFiles(raw, { 'd/r.txt': 'raw two, longer', 'new.txt': 'new' });
  mkdirSync(join(dataset, 'deep'));
  await git(dataset, 'mv', 'a.txt', 'deep/a.txt');
  await git(dataset, 'rm', '-q', 'gone.txt');
  await recordSubdataset(dataset, 'in/raw');
  await git(dataset, 'annex', 'fix', 'deep');
  writeFiles(dataset, { 'README.md': 'newer\n', 'open.txt': 'unlocked again' });
  await git(dataset, 'commit', '-qam', 'Edit');
  return dataset;
});

const failure = (call) =>
  call.then(
    () => null,
    (error) => error,
  );

test('a version is listed, counted and previewed through its subdatasets, and nothing is written', async () => {
  const dataset = await study();
  const before = await snapshot(dataset);
  const at = { dataset, revision: 'v1' };
  const { entries } = await lading('tree.list', at);
  expect(entries.filter(({ name }) => !name.startsWith('.'))).toMatchObject([
    { name: 'README.md', content: 'git', size: 4 },
    { name: 'a.txt', content: 'here', size: 5 },
    { name: 'gone.txt', content: 'here', size: 4 },
    { name: 'in', kind: 'folder' },
    { name: 'link', kind: 'symlink', target: 'in/raw/d/r.txt' },
    { name: 'open.txt', content: 'here', size: 8, unlocked: true },
    { name: 'out', kind: 'symlink' },
  ]);
  expect((await lading('tree.list', { ...at, path: 'in/raw/d' })).entries).toMatchObject([
    { name: 'r.txt', size: 7 },
  ]);
  expect((await lading('tree.rollups', at)).total).toMatchObject({
    annexed: { files: 4, bytes: 24 },
    subdatasets: { total: 1, installed: 1 },
  });
  const text = async (path) => (await lading('preview.text', { ...at, path })).text;
  expect(await Promise.all(['README.md', 'open.txt', 'in/raw/d/r.txt', 'link'].map(text))).toEqual([
    'old\n',
    'unlocked',
    'raw one',
    'raw one',
  ]);
  const codes = await Promise.all(
    ['out', 'deep/a.txt', 'in', 'in/raw/new.txt', '../x'].map(
      async (path) => (await failure(text(path))).code,
    ),
  );
  expect(codes).toEqual(['bad-path', 'not-found', 'not-a-file', 'not-found', 'bad-path']);
  expect((await failure(lading('tree.list', { ...at, path: 'a.txt' }))).code).toBe('not-a-folder');
  expect((await failure(lading('tree.list', { dataset, revision: '--all' }))).code).toBe('no-such-revision');
  await lading('history.compare', { dataset, from: 'v1', to: 'HEAD', recursive: true, sizes: true });
  expect(await snapshot(dataset)).toBe(before);
});

test('two versions are compared, with or without their subdatasets', async () => {
  const dataset = await study();
  const params = { dataset, from: 'v1', to: 'HEAD' };
  expect((await lading('history.compare', params)).changes).toEqual([
    { path: 'README.md', state: 'modified' },
    { path: 'deep/a.txt', state: 'renamed', from: 'a.txt' },
    { path: 'gone.txt', state: 'deleted' },
    { path: 'in/raw', state: 'modified', subdataset: true },
    { path: 'open.txt', state: 'modified' },
  ]);
  expect(
    (await lading('history.compare', { ...params, recursive: true, sizes: true })).changes.slice(4),
  ).toEqual([
    { path: 'in/raw/d/r.txt', state: 'modified', sizes: [7, 15] },
    { path: 'in/raw/new.txt', state: 'added', sizes: [0, 3] },
    { path: 'open.txt', state: 'modified', sizes: [8, 14] },
  ]);
  const diff = await lading('history.diff', {
    dataset,
    since: 'v1',
    revision: 'HEAD',
    path: 'in/raw/d/r.txt',
  });
  expect(diff).toMatchObject({
    patch: expect.stringContaining('+raw two'),
    files: { before: { dataset: join(dataset, 'in/raw'), path: 'd/r.txt' } },
  });
});

test('a clone names the subdataset, the commit and the content that it lacks, and gets a version without a checkout', async () => {
  const source = await study();
  const dataset = await gitClone(source);
  const at = { dataset, revision: 'v1' };
  const inRaw = () => failure(lading('tree.list', { ...at, path: 'in/raw/d' }));
  expect(await inRaw()).toMatchObject({ code: 'not-installed', fix: { method: 'dataset.install' } });
  const { unread } = await lading('history.compare', { dataset, from: 'v1', to: 'HEAD', recursive: true });
  expect(unread).toMatchObject([{ path: 'in/raw', code: 'not-installed' }]);

  const { code, fix } = await failure(lading('preview.text', { ...at, path: 'open.txt' }));
  expect(code).toBe('not-here');
  const pointer = readFileSync(join(dataset, 'open.txt'), 'utf8');
  expect(await succeed(fix.method, fix.params)).toMatchObject({ done: 1 });
  expect((await lading('preview.text', { ...at, path: 'open.txt' })).text).toBe('unlocked');
  expect([
    readFileSync(join(dataset, 'open.txt'), 'utf8'),
    await git(dataset, 'status', '--porcelain'),
  ]).toEqual([pointer, '']);
  expect(await lading('history.get', { ...at, paths: ['open.txt', 'none'] })).toMatchObject({
    done: 0,
    skipped: 1,
    failures: [{ path: 'none', code: 'not-found' }],
  });

  await git(dataset, 'clone', '-q', '--depth=1', `file://${source}/in/raw`, 'in/raw');
  expect(await inRaw()).toMatchObject({
    code: 'no-such-revision',
    message: expect.stringContaining('subdataset in/raw'),
  });
  expect((await lading('tree.rollups', at)).total.subdatasets).toEqual({ total: 1, installed: 0 });
  await git(dataset, 'mv', 'in/raw', 'moved');
  expect(
    (await lading('preview.facts', { dataset, revision: 'HEAD', path: 'in/raw/.gitattributes' })).kind,
  ).toBe('text');
});

test('a bare repository is read at a revision', async () => {
  const dataset = join(scratch(), 'bare.git');
  await git('/', 'clone', '-q', '--bare', await study(), dataset);
  const at = { dataset, revision: 'v1' };
  expect((await lading('tree.list', at)).entries).toContainEqual(
    expect.objectContaining({ name: 'a.txt', content: 'absent', size: 5 }),
  );
  expect(await lading('preview.readme', { ...at, path: '' })).toEqual({ path: 'README.md' });
});

test('renames are those that git finds, among equal files and with edits too', async () => {
  const prose = Array.from({ length: 40 }, (_, at) => `line ${at}\n`).join('');
  const odd = Object.fromEntries(ODD_NAMES.map((name) => [name, name]));
  const dataset = await importHistory([
    { files: { 'a/x.json': '{}', 'a/y.json': '{}', notes: prose, thing: 'a file' } },
    {
      files: {
        'a/x.json': null,
        'a/y.json': null,
        notes: null,
        thing: null,
        'b/y.json': '{}',
        'c/x.json': '{}',
        story: `${prose}end\n`,
        'thing/in': 'a folder now',
        ...odd,
      },
    },
  ]);
  const { changes, total } = await lading('history.compare', { dataset, from: 'HEAD^', to: 'HEAD' });
  expect(changes.filter(({ state }) => state !== 'added')).toEqual([
    { path: 'b/y.json', state: 'renamed', from: 'a/y.json' },
    { path: 'c/x.json', state: 'renamed', from: 'a/x.json' },
    { path: 'story', state: 'renamed', from: 'notes' },
    { path: 'thing', state: 'deleted' },
  ]);
  expect(total).toBe((await git(dataset, 'diff', '-M', '--name-only', 'HEAD^', 'HEAD')).split('\n').length);
  expect(await lading('history.compare', { dataset, from: null, to: 'HEAD^', limit: 1 })).toMatchObject({
    total: 4,
    changes: [{ state: 'added' }],
  });
});

test.each(['merge', 'rebase'])('the sides of a conflict in a %s are mine and theirs', async (how) => {
  const dataset = await importHistory([{ files: { t: 'base\n' } }, { files: { t: 'theirs\n' } }]);
  await git(dataset, 'checkout', '-qb', 'mine', 'main^');
  writeFiles(dataset, { t: 'mine\n' });
  await git(dataset, 'commit', '-qam', 'Mine');
  const [mine, theirs] = (await git(dataset, 'rev-parse', 'mine', 'main')).split('\n');
  await attempt(dataset, 'git', [how, 'main']);
  expect(await lading('changes.diff', { dataset, path: 't', sides: true })).toMatchObject({
    patch: expect.stringContaining('-mine\n+theirs'),
    files: { before: { revision: mine }, after: { revision: theirs } },
  });
});

test('the sides of a conflict from a revert or a stash name their commits, so tables compare by cell', async () => {
  const dataset = await importHistory(['1', '2', '3'].map((t) => ({ files: { t } })));
  const expectTheirs = async (name) =>
    expect((await lading('changes.diff', { dataset, path: 't', sides: true })).files).toMatchObject({
      before: { revision: await git(dataset, 'rev-parse', 'HEAD') },
      after: { revision: await git(dataset, 'rev-parse', name) },
    });
  await attempt(dataset, 'git', ['revert', 'HEAD^']);
  await expectTheirs('HEAD^^');
  await git(dataset, 'revert', '--abort');
  for (const t of ['4', '5']) {
    writeFiles(dataset, { t });
    await git(dataset, 'stash');
  }
  await git(dataset, 'reset', '--hard', 'HEAD^');
  await attempt(dataset, 'git', ['stash', 'pop', 'stash@{1}']);
  await expectTheirs('stash@{1}');
});
