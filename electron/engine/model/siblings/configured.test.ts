import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { Config } from '../../git/config';
import { parseGitAddress } from './address';
import { absoluteAddresses, siblingsIn } from './configured';

const root = resolve('/data/study');
const configOf = (...settings) => new Config(settings.map(([key, value]) => ({ key, value })));

test.each([
  ['../backup', { kind: 'folder', path: resolve('/data/backup') }],
  ['a/b:c', { kind: 'folder', path: join(root, 'a/b:c') }],
  ['~/backup', { kind: 'folder', path: join(homedir(), 'backup') }],
  ['me@lab:study', { kind: 'ssh', host: { name: 'lab', user: 'me' }, path: 'study' }],
  ['ssh://lab:2222/srv/study', { kind: 'ssh', host: { name: 'lab', port: 2222 }, path: '/srv/study' }],
  ['https://example.org/study', { kind: 'http' }],
  ['git://example.org/study', { kind: 'other' }],
  ['datalad-annex::file:///x', { kind: 'other' }],
  ['ssh://-x/study', { kind: 'other' }],
  ['file:///a%2Fb', { kind: 'other' }],
])('the address %s is parsed', (url, parsed) => {
  expect(parseGitAddress({ root }, url)).toEqual({ url, ...parsed });
});

test('a section with neither an address nor a uuid is no sibling', () => {
  expect(siblingsIn({ root }, configOf(['remote.origin.prune', 'true'])).size).toBe(0);
});

test('a sibling with several addresses is at the first, from which git fetches', () => {
  const config = configOf(['remote.lab.url', 'lab:one'], ['remote.lab.url', 'lab:two']);
  expect(siblingsIn({ root }, config).get('lab').address.url).toBe('lab:one');
});

test('only relative addresses are rewritten for a clone that moves', () => {
  const config = configOf(
    ['remote.a.url', 'lab:one'],
    ['remote.a.pushurl', '../push'],
    ['remote.b.url', root],
  );
  expect(absoluteAddresses({ root }, config)).toEqual({ 'remote.a.pushurl': [resolve('/data/push')] });
});
