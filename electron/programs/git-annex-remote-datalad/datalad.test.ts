import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { gitClone, makeDataset, saveFiles } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { basicLogin, serveFiles } from '../../../e2e/support/http';
import { answerPrompts } from '../../../e2e/support/prompts';
import { addUrlFiles, initDataladRemote } from '../../../e2e/support/remotes';
import { S3_KEYS, startS3 } from '../../../e2e/support/s3';
import { home, scratch } from '../../../e2e/support/sandbox';
import { datalad, git, ladingCli, writeFiles } from '../../../e2e/support/tools';

const LOGIN = { user: 'ada', password: 'pass word:1' };
const LONG = randomBytes(200_000);
const ODD = 'HCP_1200/a b+c (é)/100%.txt';
const KEYS = { key_id: S3_KEYS.keyId, secret_id: S3_KEYS.secret };
const site = scratch();
let [s3, open, locked, tokens, source, dataset] = [];

const read = (name, root = dataset) => readFileSync(join(root, name), 'utf8');
const get = (paths, env = {}) => ladingCli('content.get', { dataset, paths }, env);
const codes = ({ failures }) => Object.fromEntries(failures.map(({ path, code }) => [path, code]));

beforeAll(async () => {
  writeFiles(site, {
    long: LONG,
    plain: 'plain',
    basic: 'basic',
    named: 'named',
    token: 'token',
    moved: 'moved',
    fickle: 'fickle',
    resized: 'longer than it was',
  });
  s3 = await startS3({ region: 'eu-west-2', publicBuckets: ['open'] });
  vi.stubEnv('AWS_ENDPOINT_URL_S3', s3.url);
  open = await serveFiles(site, {
    intercept: ({ url }, response) =>
      url === '/digest' && Boolean(response.writeHead(401, { 'www-authenticate': 'Digest realm="x"' }).end()),
  });
  writeFiles(site, { image: 'image', 'api/lab/tool:1': JSON.stringify({ image: `${open.url}/image` }) });
  await git(home, 'config', '--global', 'lading.shub.api', `${open.url}/api/`);
  locked = await serveFiles(site, { login: LOGIN });
  tokens = await serveFiles(site, {
    intercept({ url, headers }, response) {
      if (headers.authorization !== 'Bearer t0ken') return Boolean(response.writeHead(401).end());
      return url === '/away' && Boolean(response.writeHead(302, { location: `${open.url}/moved` }).end());
    },
  });
  source = await makeDataset({});
  await git(source, 'config', 'annex.dotfiles', 'false');
  await saveFiles(source, {
    '.datalad/providers/lab.cfg': `[provider:lab]\nurl_re = (?P<scheme>https?)://nowhere\\.invalid/\n   ${locked.url}/named\nauthentication_type = http_basic_auth\ncredential = lab-web\n[credential:lab-web]\ntype = user_password\n[provider:form]\nurl_re = ${open.url}/form\nauthentication_type = html_form\nhtml_form_fields = name={user}\n`,
  });
  writeFiles(home, {
    '.config/datalad/providers/mine.cfg': `[provider:api]\nurl_re = ${tokens.url}/.*\nauthentication_type = bearer_token\ncredential = api\n[credential:api]\ntype = token\n`,
  });
  await initDataladRemote(source);
  const hcp = (name, content) => [content, s3.put('hcp-openaccess', name, content)];
  await addUrlFiles(source, {
    'hcp/old.txt': hcp(ODD, 'first version'),
    'hcp/new.txt': hcp(ODD, 'second version'),
    'hcp/empty.txt': hcp('empty', ''),
    'hcp/more.txt': hcp('more', 'more'),
    'open.txt': ['open', s3.put('open', 'x', 'open')],
    'long.bin': [LONG, `${open.url}/long`],
    ...Object.fromEntries(
      ['plain', 'fickle', 'resized', 'missing', 'digest', 'form'].map((name) => [
        name,
        [name, `${open.url}/${name}`],
      ]),
    ),
    basic: ['basic', `${locked.url}/basic`],
    named: ['named', `${locked.url}/named`],
    token: ['token', `${tokens.url}/token`],
    'image.sif': ['image', 'shub://lab/tool:1'],
    moved: ['moved', `${tokens.url}/away`],
  });
  dataset = await gitClone(source);
});

afterAll(() => Promise.all([s3, open, locked, tokens].map((server) => server.stop())));

test('with no window, what is open arrives and each other file names its cause', async () => {
  const { code, result } = await get([
    'plain',
    'image.sif',
    'open.txt',
    'hcp/old.txt',
    'basic',
    'missing',
    'resized',
    'digest',
    'form',
  ]);
  expect([code, read('plain'), read('open.txt'), read('image.sif')]).toEqual([1, 'plain', 'open', 'image']);
  expect(codes(result)).toEqual({
    'hcp/old.txt': 'login-needed',
    basic: 'login-needed',
    missing: 'gone',
    resized: 'damaged-content',
    digest: 'unsupported-login',
    form: 'unsupported-login',
  });
  const messages = result.failures.map(({ message }) => message).join('\n');
  for (const word of ['DATALAD_hcp_s3_key_id', 'type Digest', 'type html_form'])
    expect(messages).toContain(word);
});

test("DataLad's variables sign requests for the recorded version, in the bucket's region, and wrong ones are not shown", async () => {
  const wrong = await get(['hcp'], {
    DATALAD_hcp_s3_key_id: S3_KEYS.keyId,
    DATALAD_hcp_s3_secret_id: 'not-the-secret',
  });
  expect(Object.values(codes(wrong.result))).toEqual(Array(4).fill('login-needed'));
  expect(JSON.stringify(wrong)).not.toContain('not-the-secret');

  const env = { DATALAD_hcp_s3_key_id: S3_KEYS.keyId, DATALAD_CREDENTIAL_HCP__S3_SECRET__ID: S3_KEYS.secret };
  expect((await get(['hcp'], env)).result).toMatchObject({ done: 4, failures: [] });
  expect(['old', 'new', 'empty'].map((name) => read(`hcp/${name}.txt`))).toEqual([
    'first version',
    'second version',
    '',
  ]);
  expect((await ladingCli('content.drop', { dataset, paths: ['hcp'] }, env)).result).toMatchObject({
    done: 4,
    failures: [],
  });
});

test('two jobs and many files ask once, a wrong key asks again, and no log holds the secret', async () => {
  const second = await gitClone(source);
  const refusals = () => s3.requests.filter(({ refusal }) => refusal === 'SignatureDoesNotMatch').length;
  const before = refusals();
  const shown = answerPrompts({ ...KEYS, secret_id: 'mistyped' }, KEYS);
  await Promise.all(
    [dataset, second].map((root) => succeed('content.get', { dataset: root, paths: ['hcp'] })),
  );
  expect(shown.map(({ title, warning }) => [title, warning])).toEqual([
    ['Log in to hcp-s3', undefined],
    ['Log in to hcp-s3', 'The server refused that login.'],
  ]);
  expect(shown[0].message).toContain('in memory only');
  expect(refusals()).toBeGreaterThan(before);
  expect(read('hcp/more.txt', second)).toBe('more');

  const { jobs } = await lading('job.list', {});
  const logs = await Promise.all(jobs.map(({ id }) => lading('job.log', { id })));
  const known = await lading('login.list', {});
  expect(known.logins).toMatchObject([{ name: 'hcp-s3', place: s3.url, account: '…7Q4Z', kept: 'memory' }]);
  expect(JSON.stringify([jobs, logs, known, shown])).not.toMatch(/mistyped|secret\+of/);
  expect(existsSync(join(home, '.config/lading/logins.json'))).toBe(false);
});

test('a server with no provider is asked for by name, and Cancel fails only its files', async () => {
  const shown = answerPrompts(null, LOGIN);
  expect(codes(await lading('content.get', { dataset, paths: ['basic', 'fickle'] }))).toEqual({
    basic: 'login-needed',
  });
  await succeed('content.get', { dataset, paths: ['basic'] });
  expect(shown.map(({ title }) => title)).toEqual(Array(2).fill(`Log in to 127.0.0.1:${locked.port}`));
  expect(read('basic')).toBe('basic');
});

test("a token goes to the server of the user's provider file, and not along a redirect", async () => {
  expect((await get(['token', 'moved'], { DATALAD_api_token: 't0ken' })).result).toMatchObject({
    done: 2,
    failures: [],
  });
  expect(open.requests.filter(({ path }) => path === '/moved')).toHaveLength(1);
  expect(open.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

test("a dataset's provider file gets a secret of the environment only once the user allows that server", async () => {
  const env = { DATALAD_lab_web_user: LOGIN.user, DATALAD_lab_web_password: LOGIN.password };
  const asked = () => locked.requests.filter(({ path }) => path === '/named');
  expect(codes((await get(['named'], env)).result)).toEqual({ named: 'login-not-allowed' });
  expect(asked()).toEqual([]);

  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const shown = answerPrompts({});
  await succeed('content.get', { dataset, paths: ['named'] });
  expect(shown).toMatchObject([{ title: 'Use your lab-web login here?', verbatim: locked.url }]);
  expect(asked()[0].headers.authorization).toBe(basicLogin(LOGIN));
  expect((await ladingCli('content.drop', { dataset, paths: ['named'] })).code).toBe(0);
  await ladingCli('login.allow', { name: 'lab-web', place: locked.url, allowed: false });
  expect((await lading('login.list', {})).permissions).toEqual([]);
});

test('DataLad gets a file by the same provider file and variables', { tags: ['datalad'] }, async () => {
  vi.stubEnv('DATALAD_lab_web_user', LOGIN.user);
  vi.stubEnv('DATALAD_lab_web_password', LOGIN.password);
  await datalad(dataset, 'get', 'named');
  expect(read('named')).toBe('named');
});

test('a download goes on from where its connection was cut', async () => {
  open.options.cutAfter = 70_000;
  await succeed('content.get', { dataset, paths: ['long.bin'] });
  expect(readFileSync(join(dataset, 'long.bin')).equals(LONG)).toBe(true);
  const ranges = open.requests.filter(({ path }) => path === '/long').map(({ headers }) => headers.range);
  expect(ranges[0]).toBeUndefined();
  expect(ranges.at(-1)).toMatch(/^bytes=[1-9]\d+-$/);
});

test('content is not dropped once its URL has gone', async () => {
  rmSync(join(site, 'fickle'));
  expect(codes(await lading('content.drop', { dataset, paths: ['fickle', 'plain'] }))).toEqual({
    fickle: 'unsafe-drop',
  });
  expect(read('fickle')).toBe('fickle');
});
