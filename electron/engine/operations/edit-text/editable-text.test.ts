import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeEditable, encodeEditable } from './editable-text';

const SEEDED = { seed: 1, numRuns: 300 };
const texts = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 30 });

test('in a file with mixed line ends, each line keeps its own', async () => {
  const before = await decodeEditable(Buffer.from('a\r\nb\nc\r\nd'), 'x');
  expect(String(encodeEditable('new\na\nb\nc\nd', before, 'x'))).toBe('new\r\na\r\nb\nc\r\nd');
});

test('any bytes are refused with a cause, or are written again as they were', async () => {
  const files = fc.oneof(fc.uint8Array({ maxLength: 40 }), texts(...'aé\r\n\ufeff'));
  await fc.assert(
    fc.asyncProperty(files, async (content) => {
      const bytes = Buffer.from(content);
      const read = await decodeEditable(bytes, 'x').catch((error) => error);
      if (read instanceof Error) expect(read.code).toMatch(/^(not-text|bad-encoding)$/);
      else expect(encodeEditable(read.text, read, 'x')).toEqual(bytes);
    }),
    SEEDED,
  );
});

test('whatever line ends a file had, it reads back as the text that was written', async () => {
  await fc.assert(
    fc.asyncProperty(texts(...'ab\r\n'), texts(...'abé\n'), async (old, text) => {
      const written = encodeEditable(text, await decodeEditable(Buffer.from(old), 'x'), 'x');
      expect((await decodeEditable(written, 'x')).text).toBe(text);
    }),
    SEEDED,
  );
});
