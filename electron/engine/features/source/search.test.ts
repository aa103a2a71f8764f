import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { lading } from '../../../../e2e/support/engine';
import { serveSites } from '../../../../e2e/support/sites';

let sites;
beforeAll(async () => {
  sites = await serveSites();
  Object.assign(process.env, sites.env);
});
afterAll(() => sites.stop());
beforeEach(async () => {
  vi.unstubAllEnvs();
  sites.state.answer = undefined;
  sites.requests.length = 0;
  await lading('source.forgetSearches', {});
});

const search = (site, text = 'memory') => lading('source.search', { site, text });

test('each site is asked in its own language, and its hits are sources that Clone takes', async () => {
  const [neuro, dandi, datalad] = await Promise.all(
    ['openneuro', 'dandi', 'datalad'].map((site) => search(site)),
  );
  expect(neuro.total).toBe(2);
  expect(neuro.hits[0]).toMatchObject({
    source: 'ds000030',
    subjects: 272,
    files: 9013,
    modalities: ['mri'],
  });
  expect(dandi.hits).toMatchObject([
    { source: 'DANDI:000003', bytes: 2_559_248_010_229, authors: ['Senzai, Yuta'] },
  ]);
  expect(datalad.hits).toMatchObject([
    { source: '///labs/memory lab', title: 'Memory lab', bytes: 3e9 },
    { source: '///hcp-memory', title: null, bytes: null },
  ]);
  const resolved = await Promise.all(
    [neuro, dandi, datalad].map(({ hits }) => lading('source.resolve', { text: hits[0].source })),
  );
  expect(resolved.map(({ name }) => name)).toEqual(['ds000030', '000003', 'memory lab']);
  expect(sites.requests).toHaveLength(3);
});

test('all words must match, and none is taken for an operator', async () => {
  expect((await search('openneuro', 'memory  balloon')).hits).toMatchObject([{ source: 'ds000001' }]);
  expect(await search('datalad', 'NOT "lab" url:x')).toMatchObject({ hits: [], total: 0 });
});

test('an answer is kept with its time, and stands in for the same search only', async () => {
  const fresh = await search('dandi');
  expect((await lading('source.searches', {})).answers).toEqual([fresh]);
  expect(sites.requests).toHaveLength(1);
  sites.state.answer = (response) => response.destroy();
  expect(await search('dandi', 'Memory')).toEqual({
    ...fresh,
    outdated: expect.objectContaining({ code: 'connection-lost' }),
  });
  await expect(search('dandi', 'maze')).rejects.toMatchObject({ code: 'connection-lost' });
  await expect(search('openneuro')).rejects.toMatchObject({ code: 'connection-lost' });
});

test.each([
  [200, '<html>Log in to the Wi-Fi</html>', 'bad-format'],
  [200, '{"data": {"advancedSearch": {"edges": 3}}}', 'bad-format'],
  [200, '{"data": null, "errors": [{"message": "The index is down"}]}', 'not-available'],
  [400, '{}', 'bad-query'],
  [503, '', 'server-busy'],
])('the answer %i %s is an error, and never "nothing found"', async (status, body, code) => {
  sites.state.answer = (response) => response.writeHead(status).end(body);
  await expect(search('openneuro')).rejects.toMatchObject({ code });
  expect(await lading('source.searches', {})).toEqual({ answers: [] });
});

test("a search goes through the user's proxy", async () => {
  vi.stubEnv('LADING_OPENNEURO_URL', 'http://openneuro.invalid');
  vi.stubEnv('http_proxy', sites.url);
  expect((await search('openneuro')).total).toBe(2);
});
