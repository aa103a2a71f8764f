import { readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { codesOf } from '../../../../e2e/support/siblings';
import { exec, git, writeFiles } from '../../../../e2e/support/tools';

async function pushed() {
  const [dataset, backup] = [join(scratch(), 'dataset'), join(scratch(), 'backup')];
  await git('/', 'init', '-q', dataset);
  await git('/', 'init', '-q', '--bare', backup);
  for (const name of ['one', 'two']) {
    writeFiles(dataset, { [name]: name });
    await git(dataset, 'add', name);
    await git(dataset, 'commit', '-qm', name);
  }
  await git(dataset, 'remote', 'add', 'backup', backup);
  await git(dataset, 'push', '-q', 'backup', 'main');
  return { dataset, backup, params: { dataset, to: 'backup' } };
}

test('a sibling that has lost objects behind its refs fails a push, and Back up mends it', async () => {
  const { backup, params } = await pushed();
  for (const name of readdirSync(join(backup, 'objects')))
    rmSync(join(backup, 'objects', name), { recursive: true });
  const { failures, notes } = await lading('sibling.push', params);
  expect([failures, notes]).toMatchObject([
    [{ code: 'history-incomplete', fix: { method: 'sibling.backUp' } }],
    ['Nothing was sent.'],
  ]);
  expect((await succeed('sibling.backUp', params)).notes).toEqual([
    'Pushed the history that it lacked to backup.',
  ]);
  await git(backup, 'fsck', '--full');
  expect((await succeed('sibling.backUp', params)).notes).toEqual(['Nothing new for backup.']);
});

test('a rewound sibling is sent the history again, and one that does not keep it is not called done', async () => {
  const { backup, params } = await pushed();
  await git(backup, 'update-ref', 'refs/heads/main', 'main~');
  expect((await lading('sibling.pushPlan', params)).datasets).toMatchObject([{ commits: 1 }]);
  expect((await succeed('sibling.push', params)).notes).toEqual(['Pushed main to backup.']);
  await git(backup, 'update-ref', 'refs/heads/main', 'main~');
  writeFileSync(join(backup, 'hooks/post-receive'), '#!/bin/sh\ngit update-ref refs/heads/main main~\n', {
    mode: 0o755,
  });
  expect(codesOf(await lading('sibling.backUp', params))).toEqual(['.: history-incomplete']);
});

test('Back up gives a borrowing clone objects of its own, and refuses a link to the dataset itself', async () => {
  const { dataset, backup, params } = await pushed();
  rmSync(backup, { recursive: true });
  symlinkSync(dataset, backup);
  expect((await lading('sibling.backUp', params)).failures[0].message).toContain('no copy of the history');
  rmSync(backup);
  await git('/', 'clone', '-q', '--bare', '--shared', dataset, backup);
  await succeed('sibling.backUp', params);
  rmSync(join(backup, 'objects/info/alternates'));
  expect(await git(backup, 'show', 'main:one')).toBe('one');
});

test('many refs go by patterns, without those that are not to go', async () => {
  const { dataset, backup, params } = await pushed();
  const names = Array.from({ length: 60 }, (_, index) => `b${index}`);
  const setAll = (revision) =>
    exec(dataset, 'sh', [
      '-c',
      `for b in ${names.join(' ')}; do echo update refs/heads/$b ${revision}; echo update refs/tags/t$b main; done | git update-ref --stdin`,
    ]);
  await setAll('main~');
  for (const name of ['synced/main', 'adjusted/main(unlocked)']) await git(dataset, 'branch', name);
  expect((await succeed('sibling.backUp', params)).done).toBe(120);
  await setAll('main');
  await git(dataset, 'branch', '-f', 'b7', 'main~');
  await git(backup, 'branch', '-f', 'b7', 'main');
  const { done, notes } = await succeed('sibling.backUp', params);
  expect([done, notes[0]]).toEqual([59, 'backup has newer commits on b7. Update to get them.']);
  const tips = await git(backup, 'for-each-ref', '--format=%(objectname)');
  expect(tips.split('\n')).toEqual(Array(121).fill(await git(dataset, 'rev-parse', 'main')));
});

test('commits and records that only a sibling’s refs held outlive its being emptied or removed', async () => {
  const origin = await makeDataset({ 'a.dat': 'a' });
  await git(origin, 'checkout', '-qb', 'side');
  await git(origin, 'commit', '-q', '--allow-empty', '-m', 'Side');
  await git(origin, 'checkout', '-q', 'main');
  const [side, records] = (await git(origin, 'rev-parse', 'side', 'git-annex')).split('\n');
  const [emptied, removed, intact] = [await gitClone(origin), await gitClone(origin), await gitClone(origin)];
  const holding = (root, id) => git(root, 'for-each-ref', '--format=%(refname)', `--contains=${id}`);

  await succeed('sibling.remove', { dataset: intact, name: 'origin' });
  expect(await holding(intact, side)).toBe('');
  await exec('/', 'mv', [origin, `${origin}.gone`]);
  const kept = `refs/replaced/${side.slice(0, 10)}`;
  expect((await succeed('sibling.remove', { dataset: removed, name: 'origin' })).notes[0]).toContain(kept);
  await git('/', 'init', '-q', '--bare', origin);
  await succeed('sibling.backUp', { dataset: emptied, to: 'origin' });
  for (const root of [emptied, removed]) expect(await holding(root, side)).toBe(kept);
  for (const root of [origin, removed, intact]) expect(await holding(root, records)).toContain('/git-annex');
});
