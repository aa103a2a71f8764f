import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isLarge } from './largefiles';

const file = { path: 'raw/a.wav', size: 1010, isBinary: () => true };

test.each([
  ['', true],
  ['((mimeencoding=binary)and(largerthan=0))', true],
  ['largerthan=1kb', true],
  ['largerthan=1KiB', false],
  ['include=*.wav and not(smallerthan=2kb)', false],
  ['exclude=raw/*', false],
  ['anything or anything and nothing', false],
  ['mimetype=audio/*', null],
  ['mimetype=audio/* or include=*.wav', true],
])('the rule "%s" gives %s', (rule, verdict) => {
  expect(isLarge(rule, file)).toBe(verdict);
});

test('any text gives an answer, and negating a term turns it round', () => {
  const word = fc.oneof(
    fc.constantFrom('(', ')', 'not', 'and', 'or', 'anything'),
    fc.string().map((text) => `include=${text}`),
  );
  fc.assert(
    fc.property(fc.array(word), (words) => [true, false, null].includes(isLarge(words.join(' '), file))),
    { seed: 4 },
  );
  fc.assert(
    fc.property(fc.nat(2000), (size) => isLarge(`not largerthan=${size}`, file) === file.size <= size),
    { seed: 4 },
  );
});
