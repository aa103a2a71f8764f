import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineSplitter } from './lines';
import { decodeKeepingBytes, encodeKeepingBytes, hasRawBytes } from './raw-bytes';
import { run } from './spawn';

const pieces = fc.oneof(
  fc.uint8Array({ maxLength: 4 }),
  fc.constantFrom('\n', 'é', '💀', '\ufffd', '\ufeff'),
);
const anyBytes = fc.array(pieces).map((parts) => Buffer.concat(parts.map((part) => Buffer.from(part))));

test('any bytes come back as they were, wherever a stream of them is cut', () => {
  const property = fc.property(anyBytes, fc.nat(), (bytes, place) => {
    const text = decodeKeepingBytes(bytes);
    expect(encodeKeepingBytes(text)).toEqual(bytes);
    expect(hasRawBytes(text)).toBe(!Buffer.from(bytes.toString()).equals(bytes));
    const lines = [];
    const splitter = new LineSplitter((line) => lines.push(line));
    const cut = place % (bytes.length + 1);
    splitter.write(bytes.subarray(0, cut));
    splitter.write(bytes.subarray(cut));
    splitter.end();
    expect(lines.filter(Boolean)).toEqual(text.split('\n').filter(Boolean));
  });
  fc.assert(property, { seed: 14, numRuns: 1000 });
});

test('a program gets such bytes in its arguments and its input', { tags: ['linux'] }, async () => {
  const word = `\udce9 it's $(x) %s "\udcff\udc80\n`;
  expect((await run('printf', ['%s|', word, ''])).text).toBe(`${word}||`);
  expect((await run('cat', [], { input: word })).bytes).toEqual(encodeKeepingBytes(word));
});
