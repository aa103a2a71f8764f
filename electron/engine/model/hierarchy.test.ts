import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { gitClone, makeDataset, recordSubdataset } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { ladingUnprivileged, makePlain, recordOf } from '../../../e2e/support/ria';
import { git, writeFiles } from '../../../e2e/support/tools';

/** A superdataset with `sub` installed from `source`, which has all that the clone has. */
async function installedFrom(source) {
  const top = await makePlain({}, { sub: await recordOf(source, { url: source }) });
  await succeed('dataset.install', { dataset: top });
  return top;
}

describe('a gitlink with no .gitmodules', () => {
  /** `sub/inner` is recorded by `git add` alone, and its commit is nowhere else. */
  async function withBareGitlink() {
    const source = await makePlain();
    const dataset = await installedFrom(source);
    await makePlain({ 'only.txt': 'here' }, {}, join(dataset, 'sub/inner'));
    await recordSubdataset(join(dataset, 'sub'), 'inner');
    await git(source, 'pull', '-q', join(dataset, 'sub'), 'HEAD');
    await git(join(dataset, 'sub'), 'fetch', '-q');
    await recordSubdataset(dataset, 'sub');
    return dataset;
  }

  test('is a subdataset to the listing, the totals, the search and Storage alike', async () => {
    const dataset = await withBareGitlink();
    const { entries } = await lading('tree.list', { dataset, path: 'sub' });
    expect(entries).toContainEqual({ name: 'inner', kind: 'subdataset', installed: true });
    const { subdatasets } = await lading('dataset.summary', { dataset, recursive: true });
    expect(subdatasets).toEqual({ total: 2, installed: 2 });
    expect((await lading('search.paths', { dataset, text: 'only' })).paths).toEqual(['sub/inner/only.txt']);
    const { datasets } = await lading('storage.safety', { dataset });
    expect(datasets.map(({ path }) => path)).toEqual(['', 'sub', 'sub/inner']);
  });

  test('is not deleted with the dataset around it', async () => {
    const dataset = await withBareGitlink();
    const refusal = async (recursive) =>
      (await lading('dataset.uninstall', { dataset, paths: ['sub'], recursive })).failures;
    expect(await refusal(false)).toMatchObject([{ code: 'has-subdatasets' }]);
    expect(await refusal(true)).toMatchObject([
      { code: 'unsafe-uninstall', message: expect.stringContaining('sub/inner: 1 unpushed commit') },
    ]);
    expect(readFileSync(join(dataset, 'sub/inner/only.txt'), 'utf8')).toBe('here');
  });

  test('is a subdataset that is not installed in a clone', async () => {
    const dataset = await gitClone(join(await withBareGitlink(), 'sub'));
    await expect(lading('tree.list', { dataset, path: 'inner' })).rejects.toMatchObject({
      code: 'not-installed',
    });
  });
});

test('a subdataset whose .git is damaged is a failure, not one that is absent', async () => {
  const dataset = await installedFrom(await makePlain());
  rmSync(join(dataset, 'sub/.git/HEAD'));
  const damaged = [{ path: 'sub', code: 'not-a-dataset', message: expect.stringContaining('is damaged') }];
  for (const method of ['dataset.install', 'content.get', 'content.drop'])
    expect((await lading(method, { dataset, recursive: true })).failures, method).toMatchObject(damaged);
  expect((await lading('dataset.remove', { dataset, paths: ['sub'] })).failures).toMatchObject(damaged);
  for (const method of ['lineage.graph', 'run.stale'])
    expect((await lading(method, { dataset })).unreadable, method).toMatchObject(damaged);
  expect((await lading('container.list', { dataset, recursive: true })).unreadable).toMatchObject(damaged);
  expect(existsSync(join(dataset, 'sub/.git/objects'))).toBe(true);
});

describe.skipIf(process.platform === 'win32')(
  'where a folder cannot be read (file modes; not on Windows)',
  () => {
    test('a subdataset behind it can be browsed around, and nothing is called safe', async () => {
      const dataset = await installedFrom(await makePlain());
      chmodSync(join(dataset, 'sub'), 0);
      const ask = (method, more) => ladingUnprivileged(method, { dataset, ...more });
      expect((await ask('tree.list')).entries).toContainEqual({
        name: 'sub',
        kind: 'subdataset',
        installed: true,
        unreadable: true,
      });
      expect((await ask('dataset.summary', { recursive: true })).subdatasets).toEqual({
        total: 1,
        installed: 0,
      });
      expect((await ask('tree.list', { path: 'sub' })).error).toMatchObject({ code: 'permission-denied' });
      expect((await ask('changes.list')).unreadable).toMatchObject([
        { path: 'sub', code: 'permission-denied' },
      ]);
      expect((await ask('storage.safety')).error).toMatchObject({ code: 'permission-denied' });
      chmodSync(join(dataset, 'sub'), 0o755);
    });

    test.each([
      ['the annex', 0],
      ['a hash folder', 1],
      ["a key's folder", 3],
    ])('uninstall keeps an only copy behind %s', async (_, levels) => {
      const dataset = await installedFrom(await makeDataset());
      const sub = join(dataset, 'sub');
      writeFiles(sub, { 'only.dat': 'the only copy' });
      await git(sub, 'annex', 'add', '-q', 'only.dat');
      const object = await git(
        sub,
        'annex',
        'contentlocation',
        await git(sub, 'annex', 'lookupkey', 'only.dat'),
      );
      await git(sub, 'rm', '-qf', 'only.dat');
      await git(sub, 'annex', 'merge', '-q');
      await git(sub, 'push', '-q', 'origin', 'git-annex:synced/git-annex');
      const closed = join(sub, ...object.split('/').slice(0, 3 + levels));
      chmodSync(closed, 0);
      const { failures } = await ladingUnprivileged('dataset.uninstall', { dataset, paths: ['sub'] });
      chmodSync(closed, 0o755);
      expect(failures).toMatchObject([{ path: 'sub', code: 'permission-denied' }]);
      expect(readFileSync(join(sub, object), 'utf8')).toBe('the only copy');
    });
  },
);
