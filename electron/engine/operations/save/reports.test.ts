import { chmodSync, chownSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeDataset, makeHierarchy } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { makePlain } from '../../../../e2e/support/ria';
import { checkout } from '../../../../e2e/support/sandbox';
import { attempt, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

const codes = ({ failures }) => Object.fromEntries(failures.map(({ path, code }) => [path, code]));
const save = (dataset, more = {}) => lading('dataset.save', { dataset, message: 'Save', ...more });

test('a save names what it left out: ignored files, and subdatasets that it did not include', async () => {
  const dataset = await makeHierarchy();
  writeFiles(dataset, { '.git/info/exclude': '*.tmp\n', 'a.tmp': 'a', 'in/b.tmp': 'b', 'raw/new': 'c' });
  const named = await save(dataset, { paths: ['a.tmp', 'in'] });
  expect([codes(named), named.notes]).toEqual([
    { 'a.tmp': 'ignored' },
    [expect.stringContaining('in/b.tmp')],
  ]);
  expect((await save(dataset)).notes).toEqual([
    'Not saved, since subdatasets were not included: the changes in raw.',
    'There was nothing else to save.',
  ]);
});

test.each([
  ['pre-commit', 'echo no data on Fridays; exit 1', 'tool-failed', /pre-commit hook refused.*Fridays/],
  ['pre-commit', 'git rm -q --cached b', 'hook-interfered', /still unsaved: b\./],
  ['post-commit', 'git reset -q HEAD^', 'hook-interfered', /still unsaved: a, b\./],
])('a save is not done if the %s hook runs: %s', async (hook, script, code, message) => {
  const dataset = await makePlain();
  writeFiles(dataset, { a: 'a', b: 'b', [`.git/hooks/${hook}`]: `#!/bin/sh\n${script}\n` });
  chmodSync(join(dataset, '.git/hooks', hook), 0o755);
  expect(await save(dataset)).toMatchObject({
    done: 0,
    failures: [{ code, message: expect.stringMatching(message) }],
  });
});

test("names that Windows cannot hold are saved with a warning, refused or let pass, as DataLad's setting says", async () => {
  const dataset = await makePlain();
  const saveNames = async (rule, ...names) => {
    if (rule) await git(dataset, 'config', 'datalad.save.windows-compat-warning', rule);
    writeFiles(dataset, Object.fromEntries(names.map((name) => [name, name])));
    return save(dataset, { paths: names });
  };
  expect(await saveNames(null, 'a:b')).toMatchObject({
    done: 1,
    notes: [expect.stringMatching(/^Windows.*a:b/), 'Saved 1 change.'],
  });
  const refused = await saveNames('error', 'COM1.txt', 'dot./x', 'fine');
  expect([refused.done, codes(refused)]).toEqual([1, { 'COM1.txt': 'bad-name', 'dot./x': 'bad-name' }]);
  expect((await saveNames('none', 'why?')).notes).toEqual(['Saved 1 change.']);
});

test.each(['C', 'xx_XX.ISO-8859-1'])(
  'under the locale %s a binary file is annexed, and a command keeps that locale',
  async (locale) => {
    const dataset = await makeDataset({
      '.gitattributes': '* annex.largefiles=mimeencoding=binary\n',
    });
    const cmd = 'printf %s "$LC_ALL" > locale.txt; printf "\\000\\001" > ü.bin';
    expect((await ladingCli('run.execute', { dataset, cmd }, { LC_ALL: locale })).code).toBe(0);
    expect(lstatSync(join(dataset, 'ü.bin')).isSymbolicLink()).toBe(true);
    expect(readFileSync(join(dataset, 'locale.txt'), 'utf8')).toBe(locale);
  },
);

test("another user's file is refused with that cause, and saved once it is taken over", {
  tags: ['linux'],
}, async ({ skip }) => {
  skip(process.getuid() !== 0, 'Only root can give a file away');
  const dataset = await makeDataset();
  writeFileSync(join(dataset, 'theirs'), 'data');
  chmodSync(join(dataset, 'theirs'), 0o666);
  chownSync(join(dataset, 'theirs'), 64999, 64999);
  const withoutOwnersRights = [
    '--bounding-set=-fowner',
    '--inh-caps=-all',
    process.execPath,
    'bin/lading',
    'call',
  ];
  const params = JSON.stringify({ dataset, message: 'Save' });
  const saveAsUser = async () =>
    JSON.parse((await attempt(checkout, 'setpriv', [...withoutOwnersRights, 'dataset.save', params])).stdout);
  const refused = await saveAsUser();
  expect(codes(refused)).toEqual({ theirs: 'foreign-owner' });
  await succeed(refused.failures[0].fix.method, refused.failures[0].fix.params);
  expect(await saveAsUser()).toMatchObject({ done: 1, failures: [] });
  expect(readFileSync(join(dataset, 'theirs'), 'utf8')).toBe('data');
});

test('a save says what git was told to overlook, and what it cannot keep', async () => {
  const dataset = await makePlain({ hidden: 'a' });
  await git(dataset, 'update-index', '--assume-unchanged', 'hidden');
  writeFiles(dataset, { hidden: 'edited' });
  mkdirSync(join(dataset, 'empty'));
  expect((await save(dataset, { paths: ['hidden', 'empty'] })).notes).toEqual([
    expect.stringMatching(/no empty folder.*: empty\.$/),
    expect.stringMatching(/assume-unchanged.*: hidden\.$/),
    'There was nothing else to save.',
  ]);
});

test('other jobs do not pass over what they were asked for in silence', async () => {
  const dataset = await gitClone(await makeHierarchy());
  await git(dataset, 'annex', 'unlock', 'top.dat');
  expect(codes(await lading('content.unlock', { dataset, paths: ['raw', 'top.dat'] }))).toEqual({
    raw: 'not-installed',
    'top.dat': 'content-absent',
  });
  const fields = { name: ['a'], Name: ['b'] };
  await expect(lading('metadata.set', { dataset, path: 'top.dat', fields })).rejects.toMatchObject({
    code: 'bad-field',
  });
  const destination = await makePlain({ '.gitignore': '*.tmp\n' });
  writeFiles(dataset, { 'in/new.tmp': 'new' });
  expect(codes(await lading('content.copy', { dataset, paths: ['in'], destination }))).toEqual({
    'in/new.tmp': 'not-saved',
  });
  expect(
    (await succeed('files.add', { dataset: destination, sources: [join(dataset, 'in')] })).notes,
  ).toEqual([expect.stringMatching(/git ignores.*in\/new\.tmp/)]);
});

test('a subdataset with a damaged index is named, and the rest is still listed and counted', async () => {
  const dataset = await makeHierarchy();
  writeFiles(dataset, { 'raw/.git/index': 'damaged', new: 'new' });
  expect(await lading('changes.list', { dataset })).toMatchObject({
    changes: [{ path: 'new' }],
    unreadable: [{ path: 'raw', code: 'damaged-index' }],
  });
  expect((await lading('tree.copies', { dataset, paths: ['top.dat', 'raw/a.dat'] })).copies).toEqual([
    1,
    null,
  ]);
  expect((await lading('tree.rollups', { dataset })).total.subdatasets).toEqual({ total: 1, installed: 0 });
});
