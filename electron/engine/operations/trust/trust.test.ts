import { existsSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { atRevision } from '@shared/contract/common';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { gitClone, makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { snapshot } from '../../../../e2e/support/disk';
import { callOver, lading } from '../../../../e2e/support/engine';
import { makePlain, recordOf } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../../e2e/support/tools';
import { connect } from '../../connection';
import { allMethods } from '../../engine';

const PROGRAM_SETTINGS = [
  'core.fsmonitor',
  'core.sshCommand',
  'core.pager',
  'core.alternateRefsCommand',
  'filter.x.clean',
  'filter.x.smudge',
  'diff.x.textconv',
  'diff.external',
  'gpg.program',
  'remote.origin.uploadpack',
  'remote.origin.receivepack',
  'remote.origin.annex-cost-command',
  'annex.freezecontent-command',
  'annex.thawcontent-command',
];

/** Makes a clone as it might arrive in a zip file: everything that can name a program names one that leaves a mark. */
async function rig(dataset) {
  await git(dataset, 'annex', 'init');
  const mark = join(scratch(), 'mark');
  const program = `${mark}.sh`;
  const script = `#!/bin/sh\necho "$0 $*" >> ${mark}\n`;
  writeFileSync(program, script, { mode: 0o755 });
  for (const hook of ['post-index-change', 'reference-transaction'])
    writeFileSync(join(dataset, '.git/hooks', hook), script, { mode: 0o755 });
  writeFiles(dataset, { '.git/info/attributes': '*.md filter=x diff=x\n', 'README.md': 'owt\n' });
  utimesSync(join(dataset, 'README.md'), 1, 1);
  const settings = [...PROGRAM_SETTINGS.map((key) => [key, program]), ['log.showSignature', 'true']];
  for (const setting of settings) await git('/', 'config', '-f', join(dataset, '.git/more'), ...setting);
  await git('/', 'config', '-f', join(dataset, '.git/config'), 'include.path', 'more');
  return mark;
}

let source;
beforeAll(async () => {
  source = await makeDataset({ 'a.dat': 'a', 'README.md': 'one\n' });
  await saveFiles(source, { 'README.md': 'two\n' });
});

async function riggedDataset() {
  const dataset = await gitClone(source);
  return { dataset, mark: await rig(dataset) };
}

/** git fetches what a partial clone lacks as soon as anything reads it. */
async function riggedPartialClone() {
  const dataset = await gitClone(source);
  const blobs = await git(dataset, 'rev-parse', 'HEAD:README.md', 'HEAD:a.dat');
  await git(dataset, 'config', 'remote.origin.promisor', 'true');
  const mark = await rig(dataset);
  for (const id of blobs.split('\n')) rmSync(join(dataset, '.git/objects', id.slice(0, 2), id.slice(2)));
  return { dataset, mark };
}

async function riggedSubdataset() {
  const dataset = await makePlain({}, { sub: await recordOf(source, { url: source }) });
  await git(dataset, 'remote', 'add', 'origin', await gitClone(dataset));
  return { dataset, mark: await rig(await gitClone(source, join(dataset, 'sub'))), prefix: 'sub/' };
}

/** Joins a window that gives one answer to every question, and collects what it is shown. */
function openWindow() {
  const window = { asked: [], answer: null };
  const connection = connect((message) => {
    for (const { id, verbatim } of message.prompts?.slice(-1) ?? []) {
      window.asked.push(verbatim);
      setTimeout(() => lading('job.answer', { id, answer: window.answer }));
    }
  });
  callOver(connection);
  onTestFinished(() => {
    connection.close();
    callOver();
  });
  return window;
}

/** A job is refused as a whole or path by path, depending on how far it gets by reading alone. */
const refusalOf = (method, params) =>
  lading(method, params).then(
    ({ failures }) => failures[0]?.code,
    ({ code }) => code,
  );

/** Parameters that take a method as far as its work. */
function paramsFor(name, method, dataset, prefix) {
  const known = {
    dataset,
    path: `${prefix}README.md`,
    paths: [`${prefix}README.md`, `${prefix}a.dat`],
    revision: 'HEAD',
    text: 'a',
    to: 'origin',
    name: /create|add/i.test(name) ? 'new' : 'origin',
    message: 'Save',
    cmd: 'true',
    recursive: true,
    ...(name === 'content.copy' && { destination: join(scratch(), 'copy'), create: true }),
    ...(name.endsWith('.compare') && { from: 'HEAD~1', to: 'HEAD' }),
    ...(/^sibling\.(add|create)$/.test(name) && { url: join(scratch(), 'sibling') }),
    ...(/^(dataset\.(uninstall|remove)|storage\.losses)$/.test(name) && { paths: [prefix] }),
  };
  return Object.fromEntries(Object.entries(known).filter(([key]) => key in method.params.shape));
}

/** Calls each query, or each job, that takes a dataset. None may leave the mark. */
async function callAll(kind, { dataset, mark, prefix = '' }) {
  const answered = [];
  for (const [name, method] of Object.entries(await allMethods())) {
    if (!method.params.shape.dataset || kind !== method.kind) continue;
    const params = paramsFor(name, method, dataset, prefix);
    if (method.params.shape.revision === atRevision)
      await lading(name, { ...params, revision: undefined }).catch(() => {});
    await lading(name, params).then(
      () => answered.push(name),
      () => {},
    );
    expect(existsSync(mark) && readFileSync(mark, 'utf8'), name).toBe(false);
  }
  return answered;
}

test.each([
  ['a dataset', riggedDataset],
  ['a partial clone', riggedPartialClone],
  ['a subdataset', riggedSubdataset],
])('no query runs what %s names, writes to it or asks about it', async (_, make) => {
  const rigged = await make();
  const { asked } = openWindow();
  const before = await snapshot(rigged.dataset);
  expect(await callAll('query', rigged)).toEqual(
    expect.arrayContaining(['dataset.summary', 'history.log', 'storage.safety']),
  );
  expect([await snapshot(rigged.dataset), asked]).toEqual([before, []]);
});

test.each([
  ['a partial clone', riggedPartialClone],
  ['a subdataset', riggedSubdataset],
])('no job runs what %s names once the user has declined', async (_, make) => {
  const rigged = await make();
  const { asked } = openWindow();
  await callAll('job', rigged);
  expect(asked.length).toBeGreaterThan(10);
});

test('a window is asked before the first change, again only when the settings change, and never for an ordinary clone', async () => {
  const { dataset, mark } = await riggedDataset();
  const window = openWindow();
  const { asked } = window;
  expect(await refusalOf('content.get', { dataset })).toBe('untrusted');
  expect(asked).toEqual([
    expect.stringMatching(/core\.sshcommand = .*filter\.x\.clean = .*hook post-index-change:\n#!/s),
  ]);
  expect(existsSync(mark)).toBe(false);

  window.answer = { values: {}, checked: false };
  expect(await lading('content.get', { dataset })).toMatchObject({ done: 1 });
  expect(await lading('content.drop', { dataset })).toMatchObject({ done: 1 });
  expect(asked).toHaveLength(2);
  writeFileSync(join(dataset, '.git/hooks/pre-push'), '#!/bin/sh\ntrue\n');
  await lading('content.get', { dataset });
  expect(asked).toHaveLength(3);

  expect(
    await lading('content.get', { dataset: await gitClone(await makeDataset({ b: 'b' })) }),
  ).toMatchObject({ done: 1 });
  expect(asked).toHaveLength(3);
});

test.each([
  ['core.hooksPath', 'merge'],
  ['core.worktree', 'none'],
  ['includeIf.onbranch:later.path', 'more'],
  ['gc.recentObjectsHook', 'true'],
  ['hook.lint.command', 'true'],
  ['annex.http-headers-command', 'true'],
  ['annex.security.allowed-compute-programs', 'git-annex-compute-x'],
  ['remote.origin.annex-ssh-options', '-v'],
])('%s = %s is shown before a change', async (key, value) => {
  const dataset = await makePlain();
  mkdirSync(join(dataset, '.git/none'));
  await git(dataset, 'config', key, value);
  expect((await lading('dataset.trust', { dataset })).risks).toEqual([`${key.toLowerCase()} = ${value}`]);
});

test('a change to an included file is asked about', async () => {
  const dataset = await gitClone(source);
  await git(dataset, 'config', 'include.path', 'more');
  const { asked } = openWindow();
  expect(await lading('content.get', { dataset })).toMatchObject({ done: 1 });
  await git(dataset, 'config', '-f', '.git/more', 'annex.thawcontent-command', 'true');
  expect(await refusalOf('content.drop', { dataset })).toBe('untrusted');
  expect(asked).toEqual(['annex.thawcontent-command = true']);
});

test("a sibling that lies among a dataset's files is asked about, since even a clone brings its hooks along", async () => {
  const top = scratch();
  const bare = join(top, 'inner.git');
  const mark = join(scratch(), 'mark');
  await git(top, 'clone', '-q', '--mirror', source, bare);
  await git(bare, 'config', 'annex.freezecontent-command', `touch ${mark}`);
  writeFiles(bare, { 'refs/heads/.keep': '' });
  await makePlain({}, { sub: await recordOf(source, { url: './inner.git' }) }, top);
  const dataset = await gitClone(top);
  const { asked } = openWindow();
  const { failures } = await lading('content.get', { dataset, paths: ['sub/a.dat'] });
  expect(failures).toMatchObject([{ code: 'untrusted' }]);
  expect(asked[0]).toContain('inner.git: annex.freezecontent-command = touch');
  expect(existsSync(mark)).toBe(false);
});
