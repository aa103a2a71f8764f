import { existsSync, lstatSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ODD_NAMES } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

const status = async (dataset, recursive = true) =>
  Object.fromEntries(
    (await lading('dataset.status', { dataset, recursive })).changes.map(({ path, state }) => [path, state]),
  );

describe.each(['ordinary', 'adjusted'])('through three levels on %s branches', (kind) => {
  const created = stage(async () => {
    const dataset = join(scratch(), 'study');
    const { code } = await ladingCli('dataset.create', { path: dataset });
    await succeed('dataset.create', { path: join(dataset, 'raw'), into: dataset });
    await succeed('dataset.create', { path: join(dataset, 'raw/in/deep'), into: dataset });
    if (kind === 'adjusted')
      for (const path of ['raw/in/deep', 'raw', '.'])
        await git(join(dataset, path), 'annex', 'adjust', '--unlock');
    return { dataset, code };
  });

  test('a new hierarchy has nothing to save', async () => {
    const { dataset, code } = await created();
    expect(code).toBe(0);
    expect(await status(dataset)).toEqual({});
  });

  const partlySaved = stage(async () => {
    const { dataset } = await created();

    writeFiles(dataset, {
      ...Object.fromEntries(ODD_NAMES.map((name) => [name, name])),
      'raw/in/deep/c.dat': 'c',
      'raw/.a': 'a',
    });
    await git(dataset, 'annex', 'add', 'a—b');
    await succeed('dataset.save', {
      dataset,
      message: 'Some',
      paths: ['*', 'new\nline', 'raw/in/deep/c.dat'],
    });
    return dataset;
  });

  test('only the changes that are named are saved', async () => {
    const dataset = await partlySaved();
    const rest = ODD_NAMES.filter((name) => !['*', 'new\nline'].includes(name));
    const own = {
      ...Object.fromEntries(rest.map((name) => [name, 'untracked'])),
      'a—b': 'added',
      raw: 'modified',
    };
    expect(await status(dataset, false)).toEqual(own);
    expect((await ladingCli('dataset.status', { dataset, recursive: true })).result.changes).toContainEqual({
      path: 'raw/.a',
      state: 'untracked',
    });
    expect(await git(join(dataset, 'raw'), 'rev-parse', 'main:in/deep')).toBe(
      await git(join(dataset, 'raw/in/deep'), 'rev-parse', 'main'),
    );
  });

  const edited = stage(async () => {
    const dataset = await partlySaved();

    await succeed('content.unlock', { dataset, paths: ['raw/in/deep/c.dat', '*'] });
    writeFiles(dataset, { 'raw/in/deep/c.dat': 'd' });
    rmSync(join(dataset, 'new\nline'));
    return dataset;
  });

  test('an unlocked edit and a deletion are changes', async () => {
    const dataset = await edited();
    expect(await status(dataset)).toMatchObject({ 'raw/in/deep/c.dat': 'modified', 'new\nline': 'deleted' });
  });

  const allSaved = stage(async () => {
    const dataset = await edited();
    return {
      dataset,
      ...(await ladingCli('dataset.save', { dataset, message: 'All', recursive: true, tag: 'v1' })),
    };
  });

  test('all changes are saved and tagged', async () => {
    const { dataset, code } = await allSaved();
    expect(code).toBe(0);
    expect(await status(dataset)).toEqual({});
    expect(await git(dataset, 'rev-parse', 'v1^{commit}')).toBe(await git(dataset, 'rev-parse', 'main'));
    expect(await git(join(dataset, 'raw'), 'show', 'main:.a')).toContain('MD5E-s1--');
    expect(lstatSync(join(dataset, '*')).isSymbolicLink()).toBe(kind === 'ordinary');
    expect(readFileSync(join(dataset, 'raw/in/deep/c.dat'), 'utf8')).toBe('d');
    expect(existsSync(join(dataset, 'new\nline'))).toBe(false);
  });

  test('DataLad then finds nothing to save', { tags: ['datalad'] }, async () => {
    const { dataset } = await allSaved();
    expect(await datalad(dataset, 'status', '-r')).toContain('nothing to save');
  });
});
