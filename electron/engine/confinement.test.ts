import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { atRevision } from '@shared/contract/common';
import { toProblem } from '@shared/errors';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../e2e/support/datasets';
import { snapshot } from '../../e2e/support/disk';
import { lading } from '../../e2e/support/engine';
import { listen } from '../../e2e/support/http';
import { makePlain } from '../../e2e/support/ria';
import { scratch } from '../../e2e/support/sandbox';
import { git, writeFiles } from '../../e2e/support/tools';
import { allMethods } from './engine';
import { isRunnable } from './features/tree/runnable';
import { packImage } from './model/containers/saved-image';
import { formatRunMessage } from './model/runs/record';

const PRIVATE = 'kept-private';
let outside;
let dataset;
let server;

beforeAll(async () => {
  server = await listen((_, response) => response.end('new'));
});
afterAll(() => server.stop());

beforeEach(async () => {
  outside = scratch();
  writeFiles(outside, {
    'file.csv': `url,name\n${PRIVATE},1\n`,
    config: `[datalad "dataset"]\nid = ${PRIVATE}\n`,
  });
  dataset = await gitClone(await makeDataset({ 'a.md': 'a' }));
  symlinkSync(outside, join(dataset, 'folder'));
  symlinkSync(join(outside, 'file.csv'), join(dataset, 'link.csv'));
  await git(dataset, 'config', '-f', '.datalad/config', 'datalad.containers.origin.image', 'image.sif');
  await git(dataset, 'add', '.');
  await git(dataset, 'commit', '-qm', formatRunMessage('Links', { cmd: 'true', pwd: '.' }));
});

/** Harmless parameters that take a method as far as its work. */
function usualFor(method) {
  const isNew = /\.(add|create)/.test(method);
  return {
    dataset,
    path: method === 'import.addUrl' ? 'new.dat' : 'a.md',
    paths: ['a.md'],
    name: isNew ? 'new' : 'origin',
    to: 'origin',
    sibling: 'origin',
    url: method === 'import.addUrl' ? `${server.url}/new.dat` : join(scratch(), 'new'),
    revision: 'HEAD',
    message: 'Save',
    cmd: 'touch made',
    each: '*.md',
    text: 'a',
    sources: [join(dataset, 'a.md')],
    replace: true,
    needContent: true,
    fields: { a: ['b'] },
    side: 'mine',
    ...(method === 'content.copy' && { destination: join(scratch(), 'copy'), create: true }),
    ...(method === 'dataset.export' && { destination: join(scratch(), 'export'), format: 'folder' }),
    ...(method === 'preview.values' && { at: [0] }),
    ...(method.endsWith('.compare') && { from: 'HEAD~1', to: 'HEAD' }),
    ...(method === 'remote.add' && { type: 'directory', location: scratch() }),
    ...{ start: 0, count: 1, end: 1, width: 1, newStoreOk: true },
  };
}

/** How one call ends. It may be `bad-params` only for the bad value itself, or the handler was not tried. */
async function outcomeOf(name, { params: schema }, key, value, more = {}) {
  const params = Object.fromEntries(
    Object.entries({ ...usualFor(name), ...more, [key]: value }).filter(([one]) => one in schema.shape),
  );
  const refused = schema.safeParse(params).error?.issues.map(({ path }) => path[0]) ?? [];
  expect
    .soft(
      refused.filter((one) => one !== key),
      `what ${name} lacks`,
    )
    .toEqual([]);
  const answer = await lading(name, params).catch(toProblem);
  if (name === 'batch.start' && answer.id)
    await lading('batch.merge', { dataset, id: answer.id, wait: true });
  const outcome = answer.code ?? answer.failures?.[0]?.code ?? 'done';
  if (refused.length === 0 && outcome === 'bad-params')
    expect.soft(answer.message, `what ${name} refuses`).toContain(value.split('/')[0]);
  expect.soft(outcome, `${name} by ${key}: ${answer.message}`).not.toBe('internal');
  expect.soft(JSON.stringify(answer), `${name} by ${key}`).not.toContain(PRIVATE);
  return outcome;
}

/**
 * Gives each value of `bad`, one at a time, to every method that has such a parameter, and checks that nothing
 * outside was read or changed. It returns how each method's calls ended.
 */
async function tryEverywhere(bad) {
  const before = await snapshot(outside);
  const answers = {};
  for (const [name, method] of Object.entries(await allMethods())) {
    const { shape } = method.params;
    const outcomes = new Set();
    for (const key of Object.keys(bad).filter((key) => shape.dataset && key in shape)) {
      outcomes.add(await outcomeOf(name, method, key, bad[key]));
      if (shape.revision === atRevision && key !== 'revision')
        outcomes.add(await outcomeOf(name, method, key, bad[key], { revision: undefined }));
    }
    if (outcomes.size > 0) answers[name] = [...outcomes].join(' or ');
  }
  expect(await snapshot(outside)).toBe(before);
  return answers;
}

test.each([
  ['..', () => relative(dataset, join(outside, 'file.csv'))],
  ['a linked folder', () => 'folder/file.csv'],
])('no method reaches outside by %s', async (_, spell) => {
  const path = spell();
  const answers = await tryEverywhere({
    path,
    paths: [path],
    folder: join(path, '..'),
    pwd: join(path, '..'),
    moves: [{ from: 'a.md', to: path }],
  });
  for (const name of [
    'preview.text',
    'files.delete',
    'files.add',
    'files.move',
    'run.execute',
    'history.restore',
  ])
    expect(answers[name], name).toBe('bad-path');
  await tryEverywhere({ from: path, outputs: [path] });
});

test('no method reads through a link to a file outside', async () => {
  const answers = await tryEverywhere({ path: 'link.csv' });
  expect(answers).toMatchObject({ 'table.preview': 'bad-path', 'tree.file': 'bad-path' });
});

const made = () => join(outside, 'made');
const program = () => `--upload-pack=touch ${made()};`;
const withDone = (answers) => Object.keys(answers).filter((name) => answers[name].includes('done'));

test('no revision is taken for an option', async () => {
  const option = `--output=${made()}`;
  const revisions = await tryEverywhere({ revision: option, since: option, onto: option });
  expect(revisions).toMatchObject({ 'history.commit': 'no-such-revision', 'run.rerun': 'no-such-revision' });
});

test('no name is taken for an option', async () => {
  const names = await tryEverywhere({
    name: program(),
    to: program(),
    sibling: program(),
    branch: program(),
  });
  // A selection's name is only a label, which no program is given.
  expect(withDone(names)).toEqual(['bids.save', 'bids.forget', 'sibling.pushPlan']);
  const { label } = (await allMethods())['history.switch'];
  expect(label({ dataset, name: '-f' }).command).toBeUndefined();
});

test('no address is taken for an option or a command', async () => {
  for (const url of [program(), `ext::touch ${made()}`]) {
    expect(withDone(await tryEverywhere({ url }))).toEqual([]);
    const top = await makePlain({}, { sub: { commit: '1'.repeat(40), url } });
    await git(top, 'config', 'protocol.ext.allow', 'always');
    expect((await lading('dataset.install', { dataset: top })).failures).toHaveLength(1);
  }
  expect(readdirSync(outside)).not.toContain('made');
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
