import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reportFile } from '../../../../e2e/support/documents';
import { previewing } from '../../../../e2e/support/previewing';
import { withoutAddresses } from '../../formats/report/css';
import { readPage } from '../../formats/report/page';

const ask = previewing();
const elementsOf = (nodes) =>
  nodes.flatMap((node) => (node.children ? [node, ...elementsOf(node.children)] : []));

test("a report keeps its text, styles and the dataset's figures, and says what it loses", async () => {
  const files = { 'out/sub-01.html': reportFile('http://lab.test'), 'out/report.css': 'nav { margin: 3px }' };
  const { title, body, styles, figures, notes } = await ask('report', files);
  expect(title).toBe('sub-01');
  expect(figures).toEqual(['dseg', 'bold', 'lost'].map((name) => `out/sub-01/figures/${name}.svg`));
  expect(styles).toEqual(['nav { margin: 3px }', expect.stringContaining('h1 { color: rgb(1, 2, 3)')]);
  expect(styles.join()).not.toContain('lab.test');
  expect(elementsOf(body).find(({ tagName }) => tagName === 'sup').children).toEqual([
    { type: 'text', value: '-3' },
  ]);
  expect(notes).toEqual([
    'Left out: 2 scripts, 6 outside styles, 3 outside figures, 2 controls or players. What a script would draw or open is missing.',
  ]);
});

test('nothing outside the dataset is read for a page', async () => {
  const page =
    '<link rel=stylesheet href="../x.css"><link rel=stylesheet href=".git/config"><link rel=stylesheet href=no.css><img src="file:///a.png">';
  expect(await ask('report', { 'a.html': page })).toMatchObject({
    styles: [],
    figures: [],
    notes: ['Left out: 2 outside styles, 1 outside figure.', 'These styles could not be read: no.css.'],
  });
});

test.each([
  ['<div>'.repeat(201), '200 levels'],
  ['<br>'.repeat(200_001), '200,000 elements'],
])('page %# is refused with its limit', (html, limit) => expect(() => readPage(html)).toThrow(limit));

test('any HTML gives only what shows something, with addresses only on links and figures', () => {
  const pieces = `<|>|</|/>|"|=| |a|<p|<a href=x|<img src=x|<object data=x|<script>|</script>|<svg>|</svg>|<style>|</style>|<iframe srcdoc=x|<form action=x|<meta|<link href=x|<math>|<br>|</br>|<td background=x| onerror=x| style=| name=x|url(|<!--|-->|<textarea>`;
  const html = fc.string({ unit: fc.constantFrom(...pieces.split('|')), maxLength: 40, size: 'max' });
  const property = fc.property(html, (text) => {
    for (const { tagName, properties, children } of elementsOf(readPage(text).body)) {
      expect(tagName).toMatch(/^(p|a|img|div|span|math|br|td)$/);
      const allowed = ['style', 'id', { a: 'href', img: 'src' }[tagName]];
      for (const name of Object.keys(properties)) expect(allowed).toContain(name);
      expect(properties.style ?? '').not.toMatch(/\burl\(/);
      if (/^(br|img)$/.test(tagName)) expect(children).toEqual([]);
    }
  });
  fc.assert(property, { seed: 16, numRuns: 1000 });
});

test('any styles come out with nothing that loads', () => {
  const pieces = String.raw`url(|URL(|\75 rl(|u\rl(|image-set(|@import|@font-face{|"|'|)|;|}| |//far|a`;
  const css = fc.string({ unit: fc.constantFrom(...pieces.split('|')), maxLength: 20, size: 'max' });
  const property = fc.property(css, (text) => {
    expect(withoutAddresses(text, () => {})).not.toMatch(/\b(url|image-set)\(|@import|\\/i);
  });
  fc.assert(property, { seed: 16, numRuns: 1000 });
});

test('a range of bytes is shorter only at the end', async () => {
  const { bytes } = await ask('bytes', { 'a.pdf': '%PDF-1.7' }, { offset: 5, length: 100 });
  expect(Buffer.from(bytes, 'base64').toString()).toBe('1.7');
});
