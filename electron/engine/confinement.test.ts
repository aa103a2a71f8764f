import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { toProblem } from '@shared/errors';
import { beforeAll, expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../e2e/support/datasets';
import { snapshot } from '../../e2e/support/disk';
import { lading } from '../../e2e/support/engine';
import { makePlain } from '../../e2e/support/ria';
import { scratch } from '../../e2e/support/sandbox';
import { git, writeFiles } from '../../e2e/support/tools';
import { allMethods } from './engine';
import { isRunnable } from './features/tree/runnable';
import { packImage } from './model/containers/saved-image';

const PRIVATE = 'kept-private';
let outside;
let dataset;

beforeAll(async () => {
  outside = scratch();
  writeFiles(outside, {
    'file.csv': `url,name\n${PRIVATE},1\n`,
    config: `[datalad "dataset"]\nid = ${PRIVATE}\n`,
  });
  dataset = await gitClone(await makeDataset({ 'a.md': 'a' }));
  symlinkSync(outside, join(dataset, 'folder'));
  symlinkSync(join(outside, 'file.csv'), join(dataset, 'link.csv'));
  await git(dataset, 'add', '.');
  await git(dataset, 'commit', '-qm', 'Links');
});

/** Calls every method that has a parameter among `bad`, and checks that nothing outside was read or changed. */
async function tryEverywhere(bad, usual = {}) {
  const before = await snapshot(outside);
  const known = { dataset, ...usual, ...bad };
  const answers = {};
  for (const [
    name,
    {
      params: { shape },
    },
  ] of Object.entries(await allMethods())) {
    if (!shape.dataset || !Object.keys(bad).some((key) => key in shape)) continue;
    const params = Object.fromEntries(Object.entries(known).filter(([key]) => key in shape));
    const answer = await lading(name, params).catch(toProblem);
    answers[name] = answer.code ?? answer.failures?.[0]?.code ?? 'done';
    expect(answers[name], name).not.toBe('internal');
    expect(JSON.stringify(answer), name).not.toContain(PRIVATE);
  }
  expect(await snapshot(outside)).toBe(before);
  return answers;
}

test.each([
  ['..', () => relative(dataset, join(outside, 'file.csv'))],
  ['a linked folder', () => 'folder/file.csv'],
])('no method reaches outside by %s', async (_, spell) => {
  const path = spell();
  const sources = [join(dataset, 'a.md')];
  const answers = await tryEverywhere(
    {
      path,
      paths: [path],
      folder: join(path, '..'),
      pwd: join(path, '..'),
      moves: [{ from: 'a.md', to: path }],
    },
    { revision: 'HEAD', message: 'Save', cmd: 'touch made', sources, replace: true, fields: { a: ['b'] } },
  );
  for (const name of [
    'preview.text',
    'files.delete',
    'files.add',
    'files.move',
    'run.execute',
    'history.restore',
  ])
    expect(answers[name], name).toBe('bad-path');
});

test('no method reads through a link to a file outside', async () => {
  const answers = await tryEverywhere({ path: 'link.csv' }, { revision: 'HEAD', needContent: true });
  expect(answers).toMatchObject({ 'table.preview': 'bad-path', 'tree.file': 'bad-path' });
});

test('no name, revision or address is taken for an option or a command', async () => {
  const made = join(outside, 'made');
  const option = `--output=${made}`;
  const revisions = await tryEverywhere(
    { revision: option, since: option, onto: option },
    { path: 'a.md', name: 'new', to: 'origin' },
  );
  expect(revisions).toMatchObject({ 'history.commit': 'no-such-revision', 'run.rerun': 'no-such-revision' });
  const program = `--upload-pack=touch ${made};`;
  const names = await tryEverywhere(
    { name: program, to: program, sibling: program, branch: program },
    { url: scratch() },
  );
  expect(Object.keys(names).filter((name) => names[name] === 'done')).toEqual(['sibling.pushPlan']);
  for (const url of [program, `ext::touch ${made}`]) {
    const addresses = await tryEverywhere({ url }, { name: 'new', path: 'new.dat' });
    expect(Object.values(addresses)).not.toContain('done');
    const top = await makePlain({}, { sub: { commit: '1'.repeat(40), url } });
    await git(top, 'config', 'protocol.ext.allow', 'always');
    expect((await lading('dataset.install', { dataset: top })).failures).toHaveLength(1);
  }
  expect(readdirSync(outside)).not.toContain('made');
  const { label } = (await allMethods())['history.switch'];
  expect(label({ dataset, name: '-f' }).command).toBeUndefined();
});

test('a table row cannot write through a link', async () => {
  const table = join(scratch(), 'urls.csv');
  writeFiles('/', { [table]: 'url,name\nhttp://127.0.0.1/a,folder/new\n' });
  const recipe = { dataset, table, urlFormat: '{url}', filenameFormat: '{name}', fast: true };
  await expect(lading('import.addUrls', recipe)).rejects.toThrow(/Line 2 .* a file or a link/);
});

test("a dataset's own settings are neither read nor written through a link", async () => {
  const root = scratch();
  await git(root, 'init', '-q');
  symlinkSync(outside, join(root, '.datalad'));
  symlinkSync(join(outside, 'config'), join(root, '.gitmodules'));
  const before = readFileSync(join(outside, 'config'), 'utf8');
  expect(JSON.stringify(await lading('dataset.info', { dataset: root }))).not.toContain(PRIVATE);
  const sub = { path: join(root, 'sub'), into: root, setup: 'no-annex' };
  await expect(lading('dataset.create', sub)).rejects.toMatchObject({ code: 'bad-path' });
  expect(readFileSync(join(outside, 'config'), 'utf8')).toBe(before);
});

test('a work tree that the settings put elsewhere is not listed', async () => {
  const root = await makePlain();
  await git(root, 'config', 'core.worktree', outside);
  expect(await lading('dataset.status', { dataset: root })).toEqual({ changes: [] });
});

test('an image takes in no file from outside', async () => {
  const image = scratch();
  symlinkSync(join(outside, 'file.csv'), join(image, 'layer.tar'));
  await expect(buffer(packImage(image))).rejects.toMatchObject({ code: 'bad-path' });
});

test('what a system would run is told by its ending there', () => {
  expect(['a.pdf.EXE', 'a.exe. ', 'a.py', 'a.txt'].map((name) => isRunnable(name, 'win32'))).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect(['a.desktop', 'a.py'].map((name) => isRunnable(name, 'linux'))).toEqual([true, false]);
});
