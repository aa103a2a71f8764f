import { linkSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { build } from 'esbuild';
import fc from 'fast-check';
import { pack } from 'tar-stream';
import { describe, expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { addUrlFiles, initDataladRemote, keyOf } from '../../../e2e/support/remotes';
import { checkout, scratch } from '../../../e2e/support/sandbox';
import { stage } from '../../../e2e/support/stages';
import { cappedNode, datalad, exec, git, writeFiles } from '../../../e2e/support/tools';
import { memberName } from './address';
import { openArchive } from './open-archive';

const TARRED = { 'scans/a b+c&é.txt': 'odd name', 'scans/one.txt': 'one', 'scans/two.txt': 'two' };

const LONG = 'in Deflate64 '.repeat(100);

const published = stage(async () => {
  const work = scratch();
  const bytes = (name) => readFileSync(join(work, name));
  const pack = (script) => exec(work, 'sh', ['-ec', script]);
  writeFiles(work, {
    'z/é.txt': 'zipped',
    'x.txt': 'in xz',
    '[s].txt': 'in 7z',
    's.txt': 'not this',
    'deep.txt': 'deep',
    'lone.txt': 'lone',
    'long.txt': LONG,
  });
  linkSync(join(work, 'x.txt'), join(work, 'link.txt'));
  await pack(`tar cJf x.txz ./x.txt ./link.txt; tar cf inner.tar deep.txt; gzip lone.txt
    7z a z.zip z inner.tar; 7z a -mm=Deflate64 z.zip long.txt
    7z a -spd s.7z '[s].txt' s.txt; head -c 60 x.txz > cut.txz`);
  const archives = ['x.txz', 'z.zip', 's.7z', 'lone.txt.gz', 'cut.txz'];
  const source = await makeDataset(Object.fromEntries(archives.map((name) => [name, bytes(name)])));
  await initDataladRemote(source, 'datalad-archives');
  const keys = { 'inner.tar': keyOf('inner.tar', bytes('inner.tar')) };
  for (const name of archives) keys[name] = await git(source, 'annex', 'lookupkey', name);
  const member = (archive, path) => `dl+archive:${keys[archive]}#${new URLSearchParams({ path })}`;
  await addUrlFiles(
    source,
    {
      'good/zipped.txt': ['zipped', member('z.zip', 'z/é.txt')],
      'good/long.txt': [LONG, member('z.zip', 'long.txt')],
      'good/link.txt': ['in xz', `dl+archive:${keys['x.txz']}/link.txt#size=5`],
      'good/seven.txt': ['in 7z', member('s.7z', '[s].txt')],
      'good/lone.txt': ['lone', member('lone.txt.gz', 'lone.txt')],
      'good/deep.txt': ['deep', member('inner.tar', 'deep.txt')],
      'inner.tar': [bytes('inner.tar'), member('z.zip', 'inner.tar')],
      'bad/missing.txt': ['missing', member('z.zip', 'no such')],
      'bad/cut.txt': ['cut', member('cut.txz', 'x.txt')],
      'bad/larger.txt': ['zip', member('z.zip', 'z/é.txt')],
      'bad/itself.tar': ['itself', `dl+archive:${keyOf('itself.tar', 'itself')}#path=itself.tar`],
    },
    'datalad-archives',
  );
  return source;
});

test('members that DataLad registered arrive beside their archive, leave nothing behind, and can be dropped', {
  tags: ['datalad'],
}, async () => {
  const work = scratch();
  writeFiles(work, TARRED);
  await exec(work, 'tar', ['czf', 'scans.tar.gz', 'scans']);
  const source = await makeDataset({ 'scans.tar.gz': readFileSync(join(work, 'scans.tar.gz')) });
  await datalad(source, 'add-archive-content', '--drop-after', 'scans.tar.gz');
  const dataset = await gitClone(source);
  await succeed('content.get', { dataset, paths: ['scans', 'scans.tar.gz'] });
  for (const [name, content] of Object.entries(TARRED))
    expect(readFileSync(join(dataset, name), 'utf8')).toBe(content);
  expect(readdirSync(join(dataset, '.git/datalad/tmp/archives'))).toEqual([]);
  expect(await succeed('content.drop', { dataset, paths: ['scans'] })).toMatchObject({ done: 3 });
});

test('zip, xz, 7z, a lone gzip, a hard link and an archive in an archive are read, and each bad member is named', {
  tags: ['archivers'],
}, async () => {
  const dataset = await gitClone(await published());
  const { failures } = await lading('content.get', { dataset, paths: ['good', 'bad'] });
  expect(Object.fromEntries(failures.map(({ path, message }) => [path, message]))).toEqual({
    'bad/missing.txt': expect.stringContaining('does not hold no such'),
    'bad/cut.txt': expect.stringContaining('cannot be read'),
    'bad/larger.txt': expect.stringContaining('larger than was recorded'),
    'bad/itself.tar': expect.stringContaining('lies inside itself'),
  });
  const got = ['zipped', 'link', 'seven', 'lone', 'deep', 'long'].map((name) =>
    readFileSync(join(dataset, `good/${name}.txt`), 'utf8'),
  );
  expect(got).toEqual(['zipped', 'in xz', 'in 7z', 'lone', 'deep', LONG]);
});

test('any member name, and a link among the members, writes to the target and nowhere else', async () => {
  const name = fc.string({ unit: fc.constantFrom('..', '../', '/', 'a', 'link/') }).map((text) => `${text}x`);
  const property = fc.asyncProperty(name, async (member) => {
    const base = scratch();
    const folder = join(base, 'a/b/c');
    mkdirSync(folder, { recursive: true });
    const tar = pack();
    tar.entry({ name: 'link', type: 'symlink', linkname: base });
    tar.entry({ name: member }, 'content');
    tar.finalize();
    writeFiles(base, { archive: await buffer(tar) });
    const archive = await openArchive(join(base, 'archive'), () => folder);
    const target = { file: join(base, 'target'), size: 7, progress() {} };
    // The second request unpacks the whole archive.
    expect(await archive.extract('link', target)).toBe(false);
    expect(await archive.extract(memberName(member), target)).toBe(true);
    expect(readdirSync(base, { recursive: true }).sort()).toEqual([
      'a',
      'a/b',
      'a/b/c',
      'a/b/c/0',
      'archive',
      'target',
    ]);
  });
  await fc.assert(property, { seed: 9, numRuns: 30 });
});

describe('under a memory cap', { tags: ['slow', 'linux', 'python'] }, () => {
  const python = (folder, script) => exec(folder, '/usr/bin/python3', ['-c', script]);

  /** What two requests for `last` give, the second of which unpacks a tar file. */
  async function extractCapped(folder) {
    const contents = `
      import { openArchive } from './electron/programs/git-annex-remote-datalad-archives/open-archive';
      const folder = process.argv[2];
      const target = { file: folder + '/target', size: 4, progress() {} };
      openArchive(folder + '/archive', () => folder)
        .then(async (archive) => [await archive.extract('last', target), await archive.extract('last', target)])
        .then((found) => console.log(String(found)), (error) => console.log(error.message));`;
    const outfile = join(folder, 'extract.cjs');
    await build({ stdin: { contents, resolveDir: checkout }, bundle: true, platform: 'node', outfile });
    const { stdout, stderr } = await cappedNode(outfile, folder);
    return stdout.trim() || stderr;
  }

  test('a zip file of 200,000 members is read, and one that declares more than 5 million is refused', async () => {
    const folder = scratch();
    await python(
      folder,
      `import zipfile
with zipfile.ZipFile('archive', 'w') as z:
  for n in range(200000): z.writestr(f'scans/{n}.nii', '')
  z.writestr('last', 'last', zipfile.ZIP_DEFLATED)`,
    );
    expect(await extractCapped(folder)).toBe('true,true');
    expect(readFileSync(join(folder, 'target'), 'utf8')).toBe('last');

    const archive = readFileSync(join(folder, 'archive'));
    const zip64End = archive.lastIndexOf('PK\x06\x06');
    for (const field of [24, 32]) archive.writeBigUInt64LE(5_000_001n, zip64End + field);
    writeFiles(folder, { archive });
    expect(await extractCapped(folder)).toContain('more than 5 million files');
  });

  test('a small tar file whose names unpack to 200 MB is read', async () => {
    const folder = scratch();
    await python(
      folder,
      `import io, tarfile
with tarfile.open('archive', 'w:gz', compresslevel=1) as t:
  for n in range(200): t.addfile(tarfile.TarInfo(str(n) + 'a' * 1000000))
  last = tarfile.TarInfo('last'); last.size = 4
  t.addfile(last, io.BytesIO(b'last'))`,
    );
    expect(await extractCapped(folder)).toBe('true,true');
  });
});
