import { existsSync, lstatSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ODD_NAMES } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

const status = async (dataset, recursive = true) =>
  Object.fromEntries(
    (await lading('dataset.status', { dataset, recursive })).changes.map(({ path, state }) => [path, state]),
  );

test.each(['ordinary', 'adjusted'])(
  'some or all changes are saved through three levels on %s branches',
  async (kind) => {
    const dataset = join(scratch(), 'study');
    expect((await ladingCli('dataset.create', { path: dataset })).code).toBe(0);
    await succeed('dataset.create', { path: join(dataset, 'raw'), into: dataset });
    await succeed('dataset.create', { path: join(dataset, 'raw/in/deep'), into: dataset });
    if (kind === 'adjusted')
      for (const path of ['raw/in/deep', 'raw', '.'])
        await git(join(dataset, path), 'annex', 'adjust', '--unlock');
    expect(await status(dataset)).toEqual({});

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

    await succeed('content.unlock', { dataset, paths: ['raw/in/deep/c.dat', '*'] });
    writeFiles(dataset, { 'raw/in/deep/c.dat': 'd' });
    rmSync(join(dataset, 'new\nline'));
    expect(await status(dataset)).toMatchObject({ 'raw/in/deep/c.dat': 'modified', 'new\nline': 'deleted' });
    expect(
      (await ladingCli('dataset.save', { dataset, message: 'All', recursive: true, tag: 'v1' })).code,
    ).toBe(0);

    expect(await status(dataset)).toEqual({});
    expect(await datalad(dataset, 'status', '-r')).toContain('nothing to save');
    expect(await git(dataset, 'rev-parse', 'v1^{commit}')).toBe(await git(dataset, 'rev-parse', 'main'));
    expect(await git(join(dataset, 'raw'), 'show', 'main:.a')).toContain('MD5E-s1--');
    expect(lstatSync(join(dataset, '*')).isSymbolicLink()).toBe(kind === 'ordinary');
    expect(readFileSync(join(dataset, 'raw/in/deep/c.dat'), 'utf8')).toBe('d');
    expect(existsSync(join(dataset, 'new\nline'))).toBe(false);
  },
);
