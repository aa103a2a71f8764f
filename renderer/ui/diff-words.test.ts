import { expect, test } from 'vitest';
import { piecesOf } from './diff-words';

const marked = (...args: Parameters<typeof piecesOf>) =>
  piecesOf(...args)
    .map(({ text, differs }) => (differs ? `[${text}]` : text))
    .join('');

test('the words that differ are marked, unless the lines share little', () => {
  expect(marked('We saw three pups', 'We saw five pups', false)).toBe('We saw [three] pups');
  expect(marked('We saw five pups', 'We saw three pups', true)).toBe('We saw [five] pups');
  expect(marked('something else', 'We saw three pups', true)).toBe('something else');
});

test('a change far into a long line stays in sight', () => {
  const filler = 'word '.repeat(5000);
  const shown = marked(`${filler}new ${filler}`, `${filler}old ${filler}`, true);
  expect(shown).toContain('word [new] word');
  expect(shown.length).toBeLessThan(600);
});
