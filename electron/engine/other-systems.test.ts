import { chmodSync, existsSync, lstatSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeDataset, makeHierarchy } from '../../e2e/support/datasets';
import { lading, succeed } from '../../e2e/support/engine';
import { filesUnder, makePlain, recordOf } from '../../e2e/support/ria';
import { checkout, home, scratch } from '../../e2e/support/sandbox';
import { attempt, exec, git, ladingCli, writeFiles } from '../../e2e/support/tools';

const isRoot = process.getuid?.() === 0;

/** Clone, install, get, save, push and drop, through `call`. */
async function mainJob(call, source, folder, write = writeFiles) {
  const dataset = join(folder, 'Étude der Fledermäuse');
  await call('dataset.clone', { source, destination: dataset });
  await call('content.get', { dataset, paths: ['top.dat', 'raw/a.dat'] });
  expect(readFileSync(join(dataset, 'raw/a.dat'), 'utf8')).toBe('aaaa');
  const { entries } = await call('tree.list', { dataset, path: 'raw' });
  expect(entries.filter(({ key }) => key)).toMatchObject([
    { name: 'a.dat', content: 'here', size: 4 },
    { name: 'b.dat', content: 'absent', size: 5 },
  ]);
  expect(await call('dataset.status', { dataset, recursive: true })).toMatchObject({ changes: [] });
  await write(dataset, { 'neue Größe.dat': 'new' });
  await call('dataset.save', { dataset, message: 'Größe' });
  await call('sibling.push', { dataset, to: 'origin' });
  expect(await call('content.drop', { dataset, recursive: true })).toMatchObject({ done: 3 });
  expect(await call('dataset.status', { dataset, recursive: true })).toMatchObject({ changes: [] });
  await call('content.get', { dataset, paths: ['neue Größe.dat'] });
  expect(readFileSync(join(dataset, 'neue Größe.dat'), 'utf8')).toBe('new');
  return dataset;
}

async function pushableSource() {
  const source = await makeHierarchy();
  await git(source, 'config', 'receive.denyCurrentBranch', 'updateInstead');
  return source;
}

/** A real exFAT file system through FUSE, or the reason why this machine cannot mount one. */
async function mountExfat() {
  const [image, folder] = [join(scratch(), 'disk'), scratch()];
  const script =
    'truncate -s 400M "$0" && mkfs.exfat "$0" >/dev/null && mount -t exfat-fuse -o loop "$0" "$1" >/dev/null';
  const { code, stderr } = await attempt('/', 'sh', ['-c', script, image, folder]);
  if (code === 0) onTestFinished(() => exec('/', 'umount', ['-l', folder]).then(() => {}));
  return { folder, refusal: code === 0 ? undefined : stderr };
}

test('the main job works on a file system without symlinks, in a path with spaces and accents', {
  tags: ['exfat'],
}, async () => {
  const source = await pushableSource();
  const { folder, refusal } = await mountExfat();
  if (refusal) console.log(`exFAT could not be mounted, so git-annex's crippled mode is forced: ${refusal}`);
  const template = scratch();
  writeFiles(template, { config: '[core]\nsymlinks = false\n[annex]\ncrippledfilesystem = true\n' });
  const call = async (method, params) => {
    const { code, result } = await ladingCli(method, params, refusal ? { GIT_TEMPLATE_DIR: template } : {});
    expect(code, JSON.stringify(result)).toBe(0);
    return result;
  };
  const dataset = await mainJob(call, source, folder);
  expect(lstatSync(join(dataset, 'top.dat')).isFile()).toBe(true);
  expect(await git(dataset, 'branch', '--show-current')).toBe('adjusted/main(unlocked)');
  expect(await git(source, 'log', '-1', '--format=%s', 'main')).toBe('Größe');
});

test("where case is not told apart, no file is saved with its twin's content, and a store keeps its single files", {
  tags: ['exfat'],
}, async ({ skip }) => {
  const { folder, refusal } = await mountExfat();
  skip(refusal !== undefined, refusal);
  const dataset = join(folder, 'clone');
  await succeed('dataset.clone', {
    source: await makePlain({ README: 'upper', readme: 'lower case' }),
    destination: dataset,
  });
  writeFiles(dataset, { 'new.txt': 'new' });
  expect(await lading('dataset.save', { dataset, message: 'All' })).toMatchObject({
    done: 1,
    failures: [{ path: 'README', code: 'name-clash' }],
  });
  expect(await git(dataset, 'show', 'HEAD:README')).toBe('upper');

  const params = { dataset: await makeDataset({ 'a.dat': 'a' }) };
  const url = join(folder, 'store');
  await succeed('sibling.createRia', {
    ...params,
    name: 'lab',
    url,
    newStoreOk: true,
    storageSibling: 'only',
  });
  const { failures } = await lading('ria.pack', { ...params, sibling: 'lab', removeLoose: true });
  expect(failures).toMatchObject([{ code: 'needs-loose' }]);
  expect(filesUnder(url).filter((path) => path.endsWith('.dat'))).toHaveLength(1);
});

test('a folder that Finder has looked into still counts as empty', async () => {
  const sub = await makePlain({ 'a.txt': 'a' });
  const source = await makePlain(
    {},
    { one: await recordOf(sub, { url: sub }), two: await recordOf(sub, { url: sub }) },
  );
  const [dataset, url] = [scratch(), scratch()];
  for (const folder of [dataset, url]) writeFiles(folder, { '.DS_Store': '' });
  await succeed('dataset.clone', { source, destination: dataset });
  writeFiles(dataset, { 'one/.DS_Store': '', 'two/.DS_Store': '' });
  await succeed('dataset.install', { dataset, paths: ['one'] });
  await succeed('dataset.remove', { dataset, paths: ['two'] });
  await succeed('sibling.create', { dataset, name: 'lab', url });
  expect([readFileSync(join(dataset, 'one/a.txt'), 'utf8'), existsSync(join(dataset, 'two'))]).toEqual([
    'a',
    false,
  ]);
});

test('the main job works for a user who is not root, with Lading itself in a path with spaces and accents', {
  tags: ['linux'],
}, async ({ skip }) => {
  skip(!isRoot, 'Working as another user needs root.');
  const source = await pushableSource();
  const folder = scratch();
  const app = join(folder, 'Mein Lädchen');
  mkdirSync(app);
  await exec(checkout, 'cp', ['-r', 'bin', 'dist', process.execPath, app]);
  await exec(home, 'cp', ['.gitconfig', folder]);
  chmodSync(dirname(folder), 0o755);
  const giveAway = () => exec('/', 'chown', ['-hR', 'nobody', folder, dirname(source)]);
  await giveAway();
  const call = async (method, params) => {
    const nobody = [
      '--reuid=nobody',
      '--regid=nogroup',
      '--clear-groups',
      join(app, 'node'),
      join(app, 'bin/lading'),
    ];
    const env = { HOME: folder, USER: 'nobody', LADING_DIST: undefined, PATH: '/usr/bin:/bin' };
    return JSON.parse(
      await exec(folder, 'setpriv', [...nobody, 'call', method, JSON.stringify(params)], { env }),
    );
  };
  await mainJob(call, source, folder, (dataset, files) => giveAway(writeFiles(dataset, files)));
});
