import { expect, test } from 'vitest';
import { LineSplitter } from './lines';

test('lines come out whole wherever the stream is cut, even inside a character', () => {
  const bytes = Buffer.from('a—b\n\n🦇 c\nlast');
  for (let cut = 0; cut <= bytes.length; cut++) {
    const lines = [];
    const splitter = new LineSplitter((line) => lines.push(line));
    splitter.write(bytes.subarray(0, cut));
    splitter.write(bytes.subarray(cut));
    splitter.end();
    expect(lines).toEqual(['a—b', '', '🦇 c', 'last']);
  }
});
