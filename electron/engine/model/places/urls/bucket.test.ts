// @module-tag minio
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { gitClone, makeDataset, saveFiles } from '../../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../../e2e/support/engine';
import { startMinio } from '../../../../../e2e/support/minio';
import { placeIn, textFrom } from '../../../../../e2e/support/places';
import { addUrlFiles, initDataladRemote, keyOf } from '../../../../../e2e/support/remotes';
import { exec, git } from '../../../../../e2e/support/tools';

const ODD = 'sub-01/a b+c%é#?.nii';
const FIRST = { 'sub-01/scan.nii': 'the first version', [ODD]: 'an odd name' };
const [scan, odd] = Object.entries(FIRST).map(([name, text]) => keyOf(name, text));
const SECOND = 'the second version';
const newer = keyOf('scan.nii', SECOND);

let minio;
let clone;

/** One dataset in three buckets, all written by git-annex. `versioned` is laid out as OpenNeuro's is. */
beforeAll(async () => {
  minio = await startMinio();
  const source = await makeDataset(FIRST);
  const annex = (...args) => exec(source, 'git', ['annex', ...args], { env: minio.environment });
  const kinds = { versioned: ['exporttree=yes', 'versioning=yes'], exported: ['exporttree=yes'], keyed: [] };
  for (const [name, settings] of Object.entries(kinds)) {
    const where = [`bucket=${name}`, 'fileprefix=ds000001/', `publicurl=${minio.url}/${name}`];
    await annex(
      'initremote',
      name,
      ...minio.settings,
      ...where,
      ...settings,
      'public=yes',
      'autoenable=true',
    );
    await minio.publish(name);
  }
  await annex('copy', '--to=keyed');
  await annex('export', 'main', '--to=versioned');
  await git(source, 'rm', '-q', 'sub-01/scan.nii');
  await saveFiles(source, { 'sub-01/scan.nii': SECOND });
  for (const name of ['versioned', 'exported']) await annex('export', 'main', `--to=${name}`);
  clone = await gitClone(source);
  await git(clone, 'remote', 'set-url', 'origin', join(source, 'nowhere'));
  await git(clone, 'annex', 'init');
}, 180_000);
afterAll(() => minio?.stop());

test.each([
  ['versioned', { [scan]: FIRST['sub-01/scan.nii'], [newer]: SECOND }, []],
  ['exported', { [newer]: SECOND }, [scan]],
  ['keyed', { [scan]: FIRST['sub-01/scan.nii'] }, []],
])('the %s bucket is read without a login', async (name, held, unknown) => {
  const place = await placeIn(clone, name, [scan, odd, newer]);
  for (const [key, text] of Object.entries({ ...held, [odd]: FIRST[ODD] })) {
    expect(await textFrom(place, key)).toBe(text);
    expect(await place.size(key)).toBe(text.length);
    expect(String(await place.range(key, 3, 4))).toBe(text.slice(3, 7));
  }
  for (const key of unknown) expect(place.handles(key)).toBe(false);
});

test('a clone gets its files from the bucket, and drops them because the bucket keeps each version', async () => {
  await git(clone, 'config', 'remote.versioned.annex-cost', '1');
  await succeed('content.get', { dataset: clone });
  expect(readFileSync(join(clone, ODD), 'utf8')).toBe(FIRST[ODD]);
  await git(clone, 'annex', 'fsck', '-q');
  await succeed('content.drop', { dataset: clone, paths: ['sub-01/scan.nii'] });
  expect(await git(clone, 'annex', 'find', '--in=here', 'sub-01/scan.nii')).toBe('');
});

test("the datalad remote's signature passes, and a wrong key is named", async () => {
  await minio.send('PUT', 'closed');
  await minio.send('PUT', 'closed/a%20b%2Bc', 'behind a login');
  const dataset = await makeDataset();
  await initDataladRemote(dataset);
  await addUrlFiles(dataset, { file: ['behind a login', 's3://closed/a%20b%2Bc'] });
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('AWS_ENDPOINT_URL_S3', minio.url);
  vi.stubEnv('DATALAD_s3_closed_key_id', minio.environment.AWS_ACCESS_KEY_ID);
  vi.stubEnv('DATALAD_s3_closed_secret_id', 'not the secret');
  expect((await lading('content.get', { dataset })).failures).toMatchObject([{ code: 'login-needed' }]);
  vi.stubEnv('DATALAD_s3_closed_secret_id', minio.environment.AWS_SECRET_ACCESS_KEY);
  await succeed('content.get', { dataset });
  expect(readFileSync(join(dataset, 'file'), 'utf8')).toBe('behind a login');
});
