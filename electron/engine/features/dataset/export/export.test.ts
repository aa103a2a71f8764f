import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import {
  addSubdataset,
  gitClone,
  makeDataset,
  ODD_NAMES,
  saveFiles,
} from '../../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../../e2e/support/engine';
import { scratch } from '../../../../../e2e/support/sandbox';
import { codesOf } from '../../../../../e2e/support/siblings';
import { exec, git, writeFiles } from '../../../../../e2e/support/tools';

const LONG = `${'long/'.repeat(30)}Müller 100%.dat`;
const FIRST = {
  ...Object.fromEntries(ODD_NAMES.map((name) => [name, `content of ${name}`])),
  [LONG]: 'x'.repeat(3e6),
  'a.dat': 'first',
  'empty.md': '',
};
let source;
beforeAll(async () => {
  source = await makeDataset(FIRST);
  await addSubdataset(source, 'in/raw', { 'r.dat': 'raw' });
  await git(source, 'tag', 'v1');
  await git(source, 'annex', 'unlock', 'a.dat');
  symlinkSync('empty.md', join(source, 'same.md'));
  symlinkSync('/etc/hostname', join(source, 'outside'));
  writeFileSync(join(source, 'run.md'), 'run', { mode: 0o755 });
  await saveFiles(source, { 'a.dat': 'second' });
});

/** It fails at anything but an ordinary file, and passes over what git and DataLad keep. */
function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => !entry.isDirectory());
  expect(files.filter((entry) => !entry.isFile())).toEqual([]);
  const paths = files.map(({ path, name }) => join(path, name).slice(folder.length + 1));
  return Object.fromEntries(
    paths
      .filter((path) => !/(^|\/)\./.test(path))
      .map((path) => [path, readFileSync(join(folder, path), 'utf8')]),
  );
}

const PYTHON_UNZIP = 'import sys, zipfile; zipfile.ZipFile(sys.argv[1]).extractall()';

test.each([
  ['folder', 'out', []],
  ['tar.gz', 'out.tar.gz', ['tar', 'xzf']],
  ['zip', 'out.zip', ['/usr/bin/python3', '-c', PYTHON_UNZIP]],
])(
  'a tagged version of a fresh clone is exported whole as %s',
  { tags: ['python'] },
  async (format, name, [unpack, ...args]) => {
    const [dataset, folder] = [await gitClone(source), scratch()];
    const selection = { dataset, revision: 'v1', recursive: true };
    expect(await lading('dataset.exportPlan', selection)).toMatchObject({ notInstalled: 1, unsaved: [] });
    await git(dataset, 'config', 'submodule.in/raw.url', join(source, 'in/raw'));
    await succeed('dataset.export', { ...selection, format, destination: join(folder, name) });
    expect(readdirSync(folder)).toEqual([name]);
    if (unpack) await exec(folder, unpack, [...args, name]);
    expect(filesIn(join(folder, 'out'))).toEqual({ ...FIRST, 'in/raw/r.dat': 'raw' });
    expect(await git(dataset, 'status', '--porcelain')).toBe('');
  },
);

test('a selection is its saved state, in an empty folder too, and says what it leaves out', async () => {
  const [dataset, destination] = [await gitClone(source), scratch()];
  writeFiles(dataset, { 'run.md': 'edited', 'other.md': 'new' });
  const selection = { dataset, paths: ['a.dat', 'same.md', 'outside', 'run.md', 'in'] };
  expect(await lading('dataset.exportPlan', selection)).toMatchObject({
    total: { files: 3, bytes: 9 },
    missing: { files: 1, bytes: 6 },
    holdsSubdatasets: true,
    leftOut: 1,
    links: ['outside'],
    unsaved: ['run.md'],
  });
  const { notes } = await succeed('dataset.export', { ...selection, destination, format: 'folder' });
  expect(notes.slice(1).join()).toMatch(/changes to run\.md.*left out: outside.*left out: in\/raw/);
  expect(filesIn(destination)).toEqual({ 'a.dat': 'second', 'same.md': '', 'run.md': 'run' });
  expect(statSync(join(destination, 'run.md')).mode & 0o100).toBe(0o100);
  await expect(
    lading('dataset.export', { ...selection, destination, format: 'folder' }),
  ).rejects.toMatchObject({
    code: 'target-not-empty',
  });
  await expect(
    lading('dataset.export', { ...selection, destination: join(destination, 'a.dat'), format: 'zip' }),
  ).rejects.toMatchObject({ code: 'destination-exists' });
});

test('a locked program can still be run, and a file whose key has no size is counted', async () => {
  const [dataset, destination] = [await makeDataset({ 'plain.dat': 'a' }), scratch()];
  writeFileSync(join(dataset, 'tool.dat'), 'run', { mode: 0o755 });
  await git(dataset, 'annex', 'add', 'tool.dat');
  writeFileSync(join(dataset, 'web.dat'), 'from the web');
  await git(dataset, 'annex', 'setkey', 'URL--web', 'web.dat');
  await git(dataset, 'annex', 'fromkey', 'URL--web', 'web.dat');
  await git(dataset, 'commit', '-qm', 'More');
  const paths = ['plain.dat', 'tool.dat', 'web.dat'];
  const { notes } = await succeed('dataset.export', { dataset, destination, paths, format: 'folder' });
  expect(notes[0]).toContain('3 files (16 B)');
  expect(paths.map((path) => statSync(join(destination, path)).mode & 0o100)).toEqual([0, 0o100, 0]);
});

test('an archive that cannot fit is refused before anything is got', async () => {
  const dataset = await makeDataset({});
  await git(dataset, 'annex', 'fromkey', '--force', 'WORM-s9000000000000000--huge', 'huge.nii.gz');
  await git(dataset, 'commit', '-qm', 'Huge');
  await expect(
    lading('dataset.export', { dataset, destination: join(scratch(), 'out.zip'), format: 'zip' }),
  ).rejects.toMatchObject({ code: 'disk-full' });
});

test("a bag's manifests hold the checksum of each file", { tags: ['linux'] }, async () => {
  const destination = join(scratch(), 'bag');
  await succeed('dataset.export', {
    dataset: source,
    paths: ['in/raw/r.dat', 'a.dat'],
    destination,
    format: 'bagit',
  });
  await exec(destination, 'sha256sum', [
    '--check',
    '--strict',
    'manifest-sha256.txt',
    'tagmanifest-sha256.txt',
  ]);
  expect(filesIn(join(destination, 'data'))).toEqual({ 'a.dat': 'second', 'in/raw/r.dat': 'raw' });
  expect(readFileSync(join(destination, 'bag-info.txt'), 'utf8')).toContain('Payload-Oxum: 9.2\n');
});

test.each(['folder', 'zip', 'tar.gz', 'bagit'])(
  'an export as %s that cannot be whole leaves nothing',
  async (format) => {
    const dataset = await makeDataset({
      'a.dat': 'fine',
      'lost.dat': 'lost',
      'rotten.dat': 'right',
      'z.dat': 'last',
    });
    await git(dataset, 'annex', 'drop', '--force', 'lost.dat');
    const object = realpathSync(join(dataset, 'rotten.dat'));
    chmodSync(object, 0o644);
    writeFileSync(object, 'wrong');
    chmodSync(object, 0o444);
    const destination = join(scratch(), 'new/out');
    const attempt = (...paths) => lading('dataset.export', { dataset, destination, format, paths });
    expect((await attempt('a.dat', 'lost.dat')).failures).toMatchObject([{ path: 'lost.dat' }]);
    expect(codesOf(await attempt('a.dat', 'never.dat'))).toEqual(['never.dat: not-found']);
    await expect(attempt('a.dat', 'rotten.dat', 'z.dat')).rejects.toMatchObject({ code: 'damaged-content' });
    expect(existsSync(dirname(destination))).toBe(false);
  },
);
