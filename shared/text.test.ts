import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { redact } from './errors';
import { formatBytes, formatShare } from './format';
import { cleanPath } from './paths';
import { commandLine } from './shell';
import { describeProgress } from './wording/progress';

test('a copied command gives the shell exactly the words that went in', () => {
  const words = fc.sample(
    fc.string({ unit: fc.constantFrom(...' \'"$`\\;&|<>*?[]{}()!#~\n\t\r\x1b\x85-a—') }),
    {
      seed: 4,
      numRuns: 200,
    },
  );
  expect(commandLine(words)).not.toMatch(/[^\P{Cc}\n]/u);
  const printed = execFileSync('sh', ['-c', commandLine('printf', '%s\\0', words)], { encoding: 'utf8' });
  expect(printed.split('\0').slice(0, -1)).toEqual(words);
});

test('a cleaned path never leaves the dataset or enters .git', () => {
  expect(cleanPath('./a//b/../c/')).toBe('a/c');
  for (const path of ['..', 'a/../../b', '/etc', '.git/config', 'a/.GIT/hooks'])
    expect(() => cleanPath(path)).toThrow(path);
});

test('sizes read as people say them', () => {
  expect([0, 999, 1000, 999_700, 2_415_778_654].map(formatBytes)).toEqual([
    '0 B',
    '999 B',
    '1.0 kB',
    '1.0 MB',
    '2.4 GB',
  ]);
  expect([formatShare(1.2e9, 2.4e9), formatShare(3e6, 2.4e9), formatShare(0, 5)]).toEqual([
    '1.2 of 2.4 GB',
    '3.0 MB of 2.4 GB',
    '0 of 5 B',
  ]);
});

test('progress gives bytes, speed and time left', () => {
  const progress = {
    phase: 'Getting',
    bytes: 1e9,
    totalBytes: 4e9,
    items: 1,
    totalItems: 3,
    bytesPerSecond: 25e6,
  };
  expect(describeProgress(progress)).toBe('Getting · 1 of 3 · 1.0 of 4.0 GB · 25.0 MB/s · 2 min left');
});

test('a password in a URL is hidden', () => {
  expect(redact("for 'https://me:p@ss@host/x' and ssh://me@host:22/y")).toBe(
    "for 'https://me:***@host/x' and ssh://me@host:22/y",
  );
});
