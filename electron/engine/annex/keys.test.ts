import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeDataset } from '../../../e2e/support/datasets';
import { exec } from '../../../e2e/support/tools';
import { escapeKey, hashDirLower, hashDirMixed, keyOfPointer, keySize, unescapeKey } from './keys';

const KEY = 'MD5E-s6--b1946ac92492d2347c6235b4d2611184.txt';

test('hash folders, sizes and file names agree with git-annex', async () => {
  const keys = [
    KEY,
    'WORM-s3-m1--a/b:c%d&e',
    'URL--https://example.org/x-s5-y',
    'SHA256E-s10-S5-C2--abc.bin',
    'WORM-s3-m1--é',
  ];
  const lines = await exec(await makeDataset(), 'git-annex', ['examinekey', '--json', '--batch'], {
    input: keys.join('\n'),
  });
  const theirs = lines.split('\n').map((line) => JSON.parse(line));
  expect(
    keys.map((key) => [`${hashDirLower(key)}/`, `${hashDirMixed(key)}/`, String(keySize(key) ?? 'unknown')]),
  ).toEqual(theirs.map((key) => [key.hashdirlower, key.hashdirmixed, key.bytesize]));
  expect(theirs.map((key) => keyOfPointer(key.objectpath))).toEqual(keys);
  expect(theirs.map((key) => keyOfPointer(key.objectpointer))).toEqual(keys);
});

test('escaping any key can be undone and leaves no separator', () => {
  const name = fc.string({ unit: fc.constantFrom(...'&%:/asc-x') });
  fc.assert(
    fc.property(name, (key) => unescapeKey(escapeKey(key)) === key && !/[/:]/.test(escapeKey(key))),
    { seed: 1 },
  );
});

test('a pointer is read with any line end, and text that only resembles one is not', () => {
  for (const end of ['', '\n', '\r\n']) expect(keyOfPointer(`/annex/objects/${KEY}${end}`)).toBe(KEY);
  expect(keyOfPointer(`../../.git/annex/objects/F4/53/${KEY}/${KEY}`)).toBe(KEY);
  expect(keyOfPointer(`/annex/objects/${KEY}\nmy notes\n`)).toBeNull();
  expect(keyOfPointer(`see /annex/objects/${KEY}`)).toBeNull();
  expect(keyOfPointer('/annex/objects/readme')).toBeNull();
});
