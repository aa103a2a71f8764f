import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { keyFor } from '../../../e2e/support/large';
import { scratch } from '../../../e2e/support/sandbox';
import { GrowingFile } from './growing-file';

const [HEAD, TAIL] = [Buffer.alloc(33_000_000, 'a'), Buffer.from('tail')];
const KEY = keyFor(Buffer.concat([HEAD, TAIL]));

test.each([
  ['the right bytes', TAIL, false, true],
  ['a wrong end', Buffer.from('TAIL'), false, false],
  ['a wrong start, written after the right one had been read', TAIL, true, false],
])('a download is judged by %s', async (_, tail, startsAgain, isWhole) => {
  const file = join(scratch(), 'part');
  const growing = new GrowingFile(file, KEY);
  writeFileSync(file, HEAD);
  growing.grew(HEAD.length);
  expect(await growing.isWhole()).toBe(false);
  if (startsAgain) {
    growing.grew(1);
    writeFileSync(file, Buffer.alloc(HEAD.length, 'b'));
  }
  appendFileSync(file, tail);
  growing.grew(HEAD.length + tail.length);
  expect(await growing.isWhole()).toBe(isWhole);
  await growing.close();
});
