import { readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { idOf, makePlain } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { stage } from '../../../../e2e/support/stages';
import { attempt, datalad, exec, git, ladingCli } from '../../../../e2e/support/tools';
import { annexDrop } from '../../annex/drop';
import { obtain } from '../install/obtain';

const fresh = (name = 'clone') => join(scratch(), name);
const read = (...parts) => readFileSync(join(...parts), 'utf8');
async function clone(source, more = {}) {
  const destination = fresh();
  await succeed('dataset.clone', { source, destination, ...more });
  return destination;
}

let study;
beforeAll(async () => {
  study = await makeDataset({ 'top.dat': 'top' });
  await addSubdataset(study, 'raw', { 'a.dat': 'aaaa' });
});

test('a clone from a path has its description, is not made twice, and leads on to its own source', async () => {
  const params = { source: study, destination: fresh("-a 'clone' [1]"), description: '--my laptop' };
  expect(await ladingCli('dataset.clone', params)).toMatchObject({ code: 0, result: { done: 1 } });
  expect(await git(params.destination, 'show', 'git-annex:uuid.log')).toContain(' --my laptop ');
  expect(await lading('dataset.clone', params)).toMatchObject({ done: 0, skipped: 1 });

  // The first clone has neither the content nor the subdataset.
  const second = await clone(params.destination);
  await succeed('content.get', { dataset: second, paths: ['top.dat'] });
  expect(read(second, 'top.dat')).toBe('top');
  expect(await ladingCli('dataset.install', { dataset: second })).toMatchObject({
    code: 0,
    result: { done: 1 },
  });
  expect(await git(join(second, 'raw'), 'remote', 'get-url', 'origin')).toBe(join(study, 'raw'));
});

test('a work tree is cloned over HTTP, by ///name and over SSH, at a branch or a tag', {
  tags: ['sshd'],
}, async () => {
  const source = await makePlain({ 'v.txt': 'one' });
  await git(source, 'tag', 'v1');
  await git(source, 'branch', 'old');
  writeFileSync(join(source, 'v.txt'), 'two');
  await git(source, 'commit', '-qam', 'Two');
  await git(source, 'update-server-info');
  const [web, sshd] = await Promise.all([serveFiles(dirname(source)), startSshd()]);
  onTestFinished(async () => void (await Promise.all([web.stop(), sshd.stop()])));
  expect(read(await clone(`${web.url}/plain`), 'v.txt')).toBe('two');
  expect(read(await clone(sshd.url(source), { branch: 'v1' }), 'v.txt')).toBe('one');
  expect(
    await git(await clone(`${sshd.host}:${source}`, { branch: 'old' }), 'branch', '--show-current'),
  ).toBe('old');
  const destination = fresh();
  await ladingCli('dataset.clone', { source: '///plain', destination }, { DATALAD_DATASETS_TOPURL: web.url });
  expect(read(destination, 'v.txt')).toBe('two');

  web.options.login = { user: 'ada', password: 'secret' };
  const failures = [
    [{ source: `${web.url}/plain` }, 'login-needed'],
    [{ source: join(source, 'nothing') }, 'source-not-found'],
    [{ source: sshd.url('/nothing') }, 'source-not-found'],
    [{ source, branch: 'nothing' }, 'no-such-branch'],
    [{ source: 'nothing://here' }, 'bad-source'],
    [{ source: `ria+file://${source}#~x` }, 'source-not-found'],
  ] as const;
  const folder = scratch();
  for (const [params, code] of failures) {
    const failed = lading('dataset.clone', { ...params, destination: join(folder, 'new/clone') });
    await expect(failed, params.source).rejects.toMatchObject({ code });
  }
  expect(readdirSync(folder)).toEqual([]);
  writeFileSync(join(folder, 'mine'), 'mine');
  await expect(lading('dataset.clone', { source, destination: folder })).rejects.toMatchObject({
    code: 'target-not-empty',
  });
  expect(readdirSync(folder)).toEqual(['mine']);
});

test.each(['adjusted/main(unlocked)', 'git-annex', 'unborn'])(
  'a source whose HEAD is %s is cloned onto its real branch',
  async (head) => {
    const source = await makePlain({ 'a.txt': 'a' });
    await git(source, 'checkout', '-q', '--orphan', head);
    if (head !== 'unborn') await git(source, 'commit', '-qm', 'Other');
    const destination = fresh();
    await obtain({ sources: [source], destination });
    expect(await git(destination, 'status', '-sb')).toBe('## main...origin/main');
  },
);

test('a cancelled clone leaves no folder and no process', async () => {
  const source = await makePlain({ 'a.txt': 'a' });
  await git(source, 'update-server-info');
  const intercept = async (request) => {
    if (!request.url.includes('/objects/')) return false;
    const { jobs } = await lading('job.list', {});
    await lading('job.cancel', { id: jobs.at(-1).id });
    return true;
  };
  const web = await serveFiles(source, { intercept });
  onTestFinished(web.stop);
  const folder = scratch();
  await expect(
    lading('dataset.clone', { source: web.url, destination: join(folder, 'clone') }),
  ).rejects.toMatchObject({ code: 'cancelled' });
  expect(readdirSync(folder)).toEqual([]);
  expect(await exec('/', 'ps', ['-eww', '-o', 'args'])).not.toContain(`${web.url}/`);
});

const clonedInto = stage(async () => {
  const [top, input] = [await makePlain({ 'draft.txt': 'one' }), await makePlain({ 'in.txt': 'in' })];
  writeFileSync(join(top, 'draft.txt'), 'unsaved');
  await succeed('dataset.clone', {
    source: `file://${input}`,
    destination: join(top, 'in puts/é'),
    into: top,
  });
  return { top, input };
});

test('a clone into a superdataset is registered there, and must lie in it', async () => {
  const { top, input } = await clonedInto();
  expect(await git(top, 'status', '--porcelain')).toBe('M draft.txt');
  expect(await git(top, 'config', '-f', '.gitmodules', 'submodule.in puts/é.datalad-id')).toBe(
    await idOf(input),
  );
  const outside = lading('dataset.clone', { source: input, destination: fresh(), into: top });
  await expect(outside).rejects.toMatchObject({ code: 'bad-path' });
});

test('DataLad installs a subdataset that Lading registered', { tags: ['datalad'] }, async () => {
  const { top } = await clonedInto();
  const copy = await gitClone(top);
  await datalad(copy, 'get', '-n', 'in puts/é');
  expect(read(copy, 'in puts/é/in.txt')).toBe('in');
});

test("nothing that is done in an ephemeral clone removes its source's content", async () => {
  const root = await clone(study, { reckless: 'ephemeral', recursive: true });
  expect([read(root, 'top.dat'), read(root, 'raw/a.dat')]).toEqual(['top', 'aaaa']);
  expect(realpathSync(join(root, 'raw/.git/annex'))).toBe(join(study, 'raw/.git/annex'));
  const key = await git(root, 'annex', 'lookupkey', 'top.dat');
  const origin = await git(study, 'config', 'annex.uuid');
  const { failures } = await lading('content.drop', { dataset: root, recursive: true });
  expect(failures.map(({ code }) => code)).toEqual(['shared-annex', 'shared-annex']);
  await expect(annexDrop({ root }, [{ key }], { force: true })).rejects.toMatchObject({
    code: 'shared-annex',
  });
  // Asked this way, git-annex would take the source for a second copy.
  const direct = ['-c', 'remote.origin.annex-ignore=false', '-c', `remote.origin.annex-uuid=${origin}`];
  expect((await attempt(root, 'git', [...direct, 'annex', 'drop', 'top.dat'])).code).toBe(1);
  expect([read(study, 'top.dat'), read(study, 'raw/a.dat')]).toEqual(['top', 'aaaa']);
});

test('auto links content and shared opens the repository, and neither counts as a copy', async () => {
  const raw = join(study, 'raw');
  const linked = await clone(raw, { reckless: 'auto', withContent: true });
  expect(statSync(join(linked, 'a.dat')).ino).toBe(statSync(join(raw, 'a.dat')).ino);
  const shared = await clone(raw, { reckless: 'shared-group' });
  expect(statSync(join(shared, '.git/refs')).mode & 0o2070).toBe(0o2070);
  for (const root of [linked, shared])
    expect(await git(root, 'show', 'git-annex:trust.log')).toContain(
      `${await git(root, 'config', 'annex.uuid')} 0 `,
    );
});
