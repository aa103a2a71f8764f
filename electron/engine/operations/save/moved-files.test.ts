import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { gitClone, makeDataset, makeHierarchy, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { makePlain } from '../../../../e2e/support/ria';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, writeFiles } from '../../../../e2e/support/tools';

const read = (...parts) => readFileSync(join(...parts), 'utf8');
const codes = ({ failures }) => Object.fromEntries(failures.map(({ path, code }) => [path, code]));
const save = (dataset, more = {}) =>
  lading('dataset.save', { dataset, message: 'Save', recursive: true, ...more });
const unsaved = async (dataset) => (await lading('dataset.status', { dataset, recursive: true })).changes;
const follow = ({ fix }) => succeed(fix.method, fix.params);

function move(dataset, from, to) {
  mkdirSync(join(dataset, to, '..'), { recursive: true });
  renameSync(join(dataset, from), join(dataset, to));
}

function damage(file, text) {
  chmodSync(realpathSync(file), 0o644);
  writeFileSync(file, text);
}

describe('files that were moved by hand in a clone whose rules call links small', () => {
  const moved = stage(async () => {
    const names = ['here', 'absent', 'staged', 'pointer', 'filled', 'appended'];
    const source = await makeDataset(Object.fromEntries(names.map((name) => [name, `${name} content`])));
    await git(source, 'annex', 'unlock', 'pointer', 'filled', 'appended');
    await saveFiles(source, { '.gitattributes': '* annex.largefiles=largerthan=1mb\n' });
    const dataset = await gitClone(source);
    await succeed('content.get', { dataset, paths: ['here', 'staged'] });
    for (const name of ['here', 'absent', 'pointer']) move(dataset, name, `in/${name}`);
    await git(dataset, 'mv', 'staged', 'in/');
    copyFileSync(join(dataset, 'filled'), join(dataset, 'in/filled'));
    symlinkSync(join(dataset, readlinkSync(join(dataset, 'in/here'))), join(dataset, 'in/absolute'));
    appendFileSync(join(dataset, 'appended'), 'one more line\n');
    return dataset;
  });

  test('they have their presence, copies and previews before they are saved', async () => {
    const dataset = await moved();
    const { entries } = await lading('tree.list', { dataset, path: 'in' });
    expect(Object.fromEntries(entries.map(({ name, content }) => [name, content]))).toEqual({
      absent: 'absent',
      absolute: 'here',
      filled: 'absent',
      here: 'here',
      pointer: 'absent',
      staged: 'here',
    });
    const paths = ['in/here', 'in/absent', 'in/pointer'];
    expect((await lading('tree.copies', { dataset, paths })).copies).toEqual([2, 1, 1]);
    expect((await lading('content.whereis', { dataset, path: 'in/absent' })).copies).toMatchObject([
      { name: 'origin' },
    ]);
    expect((await lading('content.plan', { dataset, paths: ['in'] })).missing.files).toBe(3);
    expect(read((await lading('tree.file', { dataset, path: 'in/here', needContent: true })).location)).toBe(
      'here content',
    );
  });

  const got = stage(async () => {
    const dataset = await moved();
    const paths = ['in/absent', 'in/pointer', 'filled', 'appended'];
    return { dataset, report: await lading('content.get', { dataset, paths }) };
  });

  test('a get makes them open, and says that a pointer with appended text does not', async () => {
    const { dataset, report } = await got();
    expect([report.done, codes(report)]).toEqual([3, { appended: 'appended-pointer' }]);
    expect([read(dataset, 'in/absent'), read(dataset, 'in/pointer')]).toEqual([
      'absent content',
      'pointer content',
    ]);
    const { changes } = await lading('changes.list', { dataset });
    expect(changes.filter(({ refusal }) => refusal)).toMatchObject([
      { path: 'appended', store: null, refusal: { code: 'appended-pointer' } },
    ]);
  });

  const saved = stage(async () => {
    const { dataset } = await got();
    return { dataset, report: await save(dataset) };
  });

  test('a save mends each link, fills a pointer, and leaves appended text unsaved', async () => {
    const { dataset, report } = await saved();
    expect(codes(report)).toEqual({ appended: 'appended-pointer' });
    for (const name of ['here', 'absent', 'staged', 'absolute'])
      expect(await git(dataset, 'show', `HEAD:in/${name}`)).toMatch(/^\.\.\/\.git\/annex\/objects\//);
    expect(read(dataset, 'in/filled')).toBe('filled content');
    expect(await git(dataset, 'status', '--porcelain')).toBe('M appended');
    expect(await git(dataset, 'show', 'HEAD:appended')).toMatch(/^\/annex\/objects\/\S+$/);
    expect(read(dataset, 'appended')).toMatch(/one more line\n$/);
  });
});

describe.each(['ordinary', 'adjusted'])(
  'files that were moved between %s datasets',
  { tags: ['slow'] },
  (kind) => {
    const moved = stage(async () => {
      const dataset = await makeHierarchy();
      const [other, unrelated] = [await makeDataset({ near: 'near' }), await makeDataset({ far: 'far' })];
      if (kind === 'adjusted') await git(join(dataset, 'raw'), 'annex', 'adjust', '--unlock');
      move(dataset, 'top.dat', 'raw/in/top.dat');
      move(dataset, 'raw/deep/c.dat', 'c.dat');
      symlinkSync(realpathSync(join(other, 'near')), join(dataset, 'near'));
      symlinkSync(readlinkSync(join(unrelated, 'far')), join(dataset, 'far'));
      await succeed('dataset.save', { dataset, message: 'Only the deletion', paths: ['top.dat'] });
      return dataset;
    });

    test('until they are saved, their content counts as a copy and not as unused', async () => {
      const dataset = await moved();
      expect((await lading('housekeeping.unused', { dataset })).unused).toEqual([]);
      expect((await lading('tree.copies', { dataset, paths: ['raw/in/top.dat', 'far'] })).copies).toEqual([
        1, 0,
      ]);
      expect((await lading('content.whereis', { dataset, path: 'c.dat' })).copies).toMatchObject([
        { here: false, name: 'The dataset deep' },
      ]);
    });

    const saved = stage(async () => {
      const dataset = await moved();
      return { dataset, report: await save(dataset) };
    });

    test('a save brings their content along, and refuses a link whose content is nowhere known', async () => {
      const { dataset, report } = await saved();
      expect(codes(report)).toEqual({ far: 'unknown-content' });
      expect(await unsaved(dataset)).toEqual([{ path: 'far', state: 'untracked' }]);
      expect(['raw/in/top.dat', 'c.dat', 'near'].map((path) => read(dataset, path))).toEqual([
        'top',
        'cccccc',
        'near',
      ]);
      expect(realpathSync(join(dataset, 'near'))).toContain(join(dataset, '.git/annex'));
      expect(await git(join(dataset, 'raw'), 'show', 'main:in/top.dat')).toMatch(/^\.\.\/\.git\/annex/);
      await git(join(dataset, 'raw'), 'annex', 'fsck');
    });

    test('DataLad has their content', { tags: ['datalad'] }, async () => {
      const { dataset } = await saved();
      expect(await datalad(dataset, '-f', 'json', 'get', 'c.dat', 'raw/in/top.dat')).not.toContain('"error"');
    });
  },
);

test('a file that crosses datasets without its content is saved once it has been got', async () => {
  const dataset = await gitClone(await makeHierarchy());
  await succeed('dataset.install', { dataset, paths: ['raw'] });
  for (const name of ['a.dat', 'b.dat']) move(dataset, `raw/${name}`, name);
  const report = await save(dataset);
  expect(codes(report)).toEqual({ 'a.dat': 'not-available', 'b.dat': 'not-available' });
  await follow(report.failures[0]);
  expect(codes(await save(dataset))).toEqual({});
  expect(read(dataset, 'a.dat')).toBe('aaaa');
});

test('a dataset without an annex saves the content in place of a link', async () => {
  const [dataset, other] = [await makePlain(), await makeDataset({ a: 'content' })];
  symlinkSync(realpathSync(join(other, 'a')), join(dataset, 'a'));
  expect(codes(await save(dataset))).toEqual({});
  expect(await git(dataset, 'show', 'HEAD:a')).toBe('content');
});

test('the integrity check finds links that were saved broken, and its fix mends and saves them', async () => {
  const dataset = await makeHierarchy();
  const raw = join(dataset, 'raw');
  move(dataset, 'raw/a.dat', 'raw/in/a.dat');
  move(dataset, 'raw/b.dat', 'b.dat');
  for (const root of [raw, dataset]) {
    await git(root, 'add', '--all');
    await git(root, 'commit', '--no-verify', '-m', 'Move');
  }
  const check = () => lading('housekeeping.check', { dataset, recursive: true, fast: true });
  const report = await check();
  expect(codes(report)).toEqual({ 'b.dat': 'broken-link', 'raw/in/a.dat': 'broken-link' });
  expect((await follow(report.failures[0])).done).toBe(2);
  expect([read(dataset, 'b.dat'), read(raw, 'in/a.dat')]).toEqual(['bbbbb', 'aaaa']);
  expect([codes(await check()), await unsaved(dataset)]).toEqual([{}, []]);
});

test('content that only an unsaved link uses is current, not an old version', async () => {
  const dataset = await makeDataset({ a: 'content' });
  move(dataset, 'a', 'b');
  await succeed('dataset.save', { dataset, message: 'Only the deletion', paths: ['a'] });
  expect(await lading('housekeeping.space', { dataset })).toMatchObject({
    current: { files: 1 },
    other: { files: 0 },
  });
});

test('damaged content in the annex is replaced by a save of the same bytes, and by a get', async () => {
  const dataset = await gitClone(await makeDataset({ flipped: 'good', cut: 'whole' }));
  await succeed('content.get', { dataset });
  damage(join(dataset, 'flipped'), 'evil');
  damage(join(dataset, 'cut'), 'wh');
  writeFiles(dataset, { again: 'good' });
  expect(codes(await save(dataset))).toEqual({});
  expect((await succeed('content.get', { dataset })).done).toBe(1);
  expect(['again', 'flipped', 'cut'].map((path) => read(dataset, path))).toEqual(['good', 'good', 'whole']);
  expect(existsSync(join(dataset, '.git/annex/bad'))).toBe(true);
});

test('a moved file can be matched, described, unlocked and moved on before it is saved', async () => {
  const dataset = await makeHierarchy();
  move(dataset, 'raw/a.dat', 'raw/in/a.dat');
  move(dataset, 'top.dat', 'raw/deep/in/top.dat');
  move(dataset, 'raw/b.dat', 'raw/in/b.dat');
  expect(await lading('content.plan', { dataset, globs: ['raw/in/*'] })).toMatchObject({
    matches: { first: ['raw/in/a.dat', 'raw/in/b.dat'] },
    missing: { files: 0 },
    present: { files: 2 },
  });
  await succeed('metadata.set', { dataset, path: 'raw/deep/in/top.dat', fields: { kind: ['top'] } });
  expect((await succeed('content.unlock', { dataset, paths: ['raw/in/a.dat', 'raw/deep/in'] })).done).toBe(2);
  await succeed('files.move', { dataset, moves: [{ from: 'raw/in/b.dat', to: 'b.dat' }] });
  expect(['raw/in/a.dat', 'raw/deep/in/top.dat', 'b.dat'].map((path) => read(dataset, path))).toEqual([
    'aaaa',
    'top',
    'bbbbb',
  ]);
  expect(await git(join(dataset, 'raw/deep'), 'annex', 'metadata', '--get=kind', 'in/top.dat')).toBe('top');
});

test("a get leaves a link of the user's own in an annexed file's place alone", async () => {
  const dataset = await makeDataset({ a: 'content' });
  rmSync(join(dataset, 'a'));
  symlinkSync('elsewhere', join(dataset, 'a'));
  await succeed('content.get', { dataset });
  expect(readlinkSync(join(dataset, 'a'))).toBe('elsewhere');
});

test('text after a pointer can be discarded even when its content is nowhere', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'log.dat': 'content' });
  await git(dataset, 'annex', 'unlock', 'log.dat');
  await git(dataset, 'commit', '-qm', 'Unlock');
  await git(dataset, 'annex', 'drop', '--force', 'log.dat');
  const pointer = read(dataset, 'log.dat');
  appendFileSync(join(dataset, 'log.dat'), 'one more line\n');
  expect(await lading('changes.discard', { dataset, paths: ['log.dat'] })).toMatchObject({
    done: 1,
    failures: [],
  });
  expect(read(dataset, 'log.dat')).toBe(pointer);
});
