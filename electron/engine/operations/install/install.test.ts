import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { gitClone } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { idOf, makePlain, recordOf } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { git } from '../../../../e2e/support/tools';

const CANDIDATE = 'datalad.get.subdataset-source-candidate-';
const isInstalled = (...parts) => existsSync(join(...parts, '.git'));

test("the top dataset's candidate finds every level in a store over HTTP, to the depth asked for", async () => {
  const store = scratch();
  const web = await serveFiles(store);
  onTestFinished(web.stop);
  const deep = await makePlain({ 'scan.txt': 'scan' });
  const subject = await makePlain({}, { T1w: await recordOf(deep, { url: './T1w' }) });
  for (const dataset of [deep, subject]) {
    await succeed('sibling.createRia', {
      dataset,
      name: 's',
      url: `ria+${web.url}`,
      pushUrl: store,
      newStoreOk: true,
    });
    await git(dataset, 'push', '-q', 's', 'main');
  }
  const top = await makePlain(
    { '.datalad/config': `[datalad "get"]\nsubdataset-source-candidate-300x = "ria+${web.url}#{id}"\n` },
    { 'HCP/1': await recordOf(subject, { url: './HCP/1' }) },
  );
  const root = await gitClone(top);
  expect(await succeed('dataset.install', { dataset: root, recursive: true, depth: 1 })).toMatchObject({
    done: 1,
  });
  expect(isInstalled(root, 'HCP/1/T1w')).toBe(false);
  await succeed('dataset.install', { dataset: join(root, 'HCP/1'), paths: ['T1w'] });
  expect(readFileSync(join(root, 'HCP/1/T1w/scan.txt'), 'utf8')).toBe('scan');
  expect(await git(join(root, 'HCP/1/T1w'), 'config', `${CANDIDATE}300x`)).toBe(`ria+${web.url}#{id}`);
  expect(await git(root, 'status', '--porcelain')).toBe('');
  expect(await git(root, 'submodule', 'status', '--recursive')).toMatch(/^\w+ HCP\/1 .*\n \w+ HCP\/1\/T1w /);
});

test('another dataset and a stale copy are passed over, and a failure lists each place with its reason', async () => {
  const right = await makePlain({ 'v.txt': 'one' });
  const stale = await gitClone(right);
  writeFileSync(join(right, 'v.txt'), 'two');
  await git(right, 'commit', '-qam', 'Two');
  const record = await recordOf(right, { url: stale });
  await git(right, 'commit', '-q', '--allow-empty', '-m', 'Later');
  const other = await makePlain();
  const top = await makePlain(
    {},
    { sub: record, misnamed: { ...record, url: right, 'datalad-id': await idOf(other) } },
  );
  await git(top, 'config', `${CANDIDATE}100other`, other);
  await git(top, 'config', `${CANDIDATE}200store`, `ria+file://${join(other, 'none')}#{id}`);

  const { failures } = await lading('dataset.install', { dataset: top });
  const reasons = Object.fromEntries(
    failures.map(({ path, sources }) => [
      path,
      sources.map(({ source, message }) => `${source}: ${message}`),
    ]),
  );
  expect(reasons.sub).toEqual([
    expect.stringContaining(`${other}: It is another dataset`),
    expect.stringContaining('There is no RIA store'),
    expect.stringContaining(`${stale}: It lacks the commit`),
  ]);
  expect(reasons.misnamed.at(-1)).toContain(`${right}: It is another dataset`);
  expect(readdirSync(join(top, 'sub'))).toEqual([]);

  await git(top, 'config', `${CANDIDATE}last`, right);
  await succeed('dataset.install', { dataset: top, paths: ['sub'] });
  expect(await git(join(top, 'sub'), 'status', '-sb')).toBe('## main...origin/main [behind 1]');
  rmSync(join(top, 'sub'), { recursive: true });
  await succeed('dataset.install', { dataset: top, paths: ['sub'] });
  expect(await git(top, 'config', '--get-all', 'submodule.sub.url')).toBe(right);
});

test('odd names are installed each alone, and a skipped subdataset only when it is named', async () => {
  const sub = await makePlain({ 'a.txt': 'a' });
  const record = await recordOf(sub, { url: sub });
  const names = ['*', '-x', 'a—b', 'd/0:0', ' lead', 'q"u\'o\\te', '[1]'];
  const skipped = { ...record, 'datalad-recursiveinstall': 'skip' };
  const top = await makePlain({}, { ...Object.fromEntries(names.map((name) => [name, record])), skipped });
  await succeed('dataset.install', { dataset: top, paths: ['*'] });
  expect(names.filter((name) => isInstalled(top, name))).toEqual(['*']);
  expect(await succeed('dataset.install', { dataset: top, recursive: true })).toMatchObject({
    done: 6,
    skipped: 1,
  });
  expect(isInstalled(top, 'skipped')).toBe(false);
  await succeed('dataset.install', { dataset: top, paths: ['skipped'] });
  for (const name of [...names, 'skipped'])
    expect(await git(top, 'config', `submodule.${name}.url`)).toBe(sub);
  expect(await git(top, 'status', '--porcelain')).toBe('');
});

test('a dataset that contains itself is installed as far as its history goes', async () => {
  const top = await makePlain();
  await git(top, 'config', '-f', '.gitmodules', 'submodule.me.path', 'me');
  await git(top, 'config', '-f', '.gitmodules', 'submodule.me.url', top);
  await git(top, 'add', '.gitmodules');
  for (const message of ['Once', 'Twice']) {
    await git(
      top,
      'update-index',
      '--add',
      '--cacheinfo',
      '160000',
      await git(top, 'rev-parse', 'HEAD'),
      'me',
    );
    await git(top, 'commit', '-qm', message);
  }
  const root = await gitClone(top);
  expect(await succeed('dataset.install', { dataset: root, recursive: true })).toMatchObject({ done: 2 });
  expect(readdirSync(join(root, 'me/me')).sort()).toEqual(['.datalad', '.git']);
});
