import { beforeAll, expect, test } from 'vitest';
import { lading } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { git, ladingCapped, writeFiles } from '../../../../e2e/support/tools';

let dataset;
beforeAll(async () => {
  dataset = scratch();
  await git(dataset, 'init', '-q');
});

const svg = (inside) => `<svg xmlns="http://www.w3.org/2000/svg">${inside}</svg>`;
const tenfold = (level) => svg(Array.from({ length: 9 }, (_, n) => level(`p${n + 1}`, `p${n}`)).join(''));
const copies = tenfold((id, inner) => `<g id="${id}">${`<use xlink:href="#${inner}"/>`.repeat(10)}</g>`);

test.each([
  ['copies of copies', copies, 'more than a million parts'],
  ['the same in UTF-16', Buffer.from(`\ufeff${copies}`, 'utf16le'), 'more than a million parts'],
  [
    'masks of masks',
    tenfold((id, inner) => `<mask id="${id}">${`<rect style="mask: url('#${inner}')"/>`.repeat(10)}</mask>`),
    'more than a million parts',
  ],
  ['entities of entities', `<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>${svg('&b;')}`, 'nested'],
  ['a part inside itself', svg('<g id="a"><use href="#%61"/></g>'), 'contains itself'],
  ['endless levels', svg('<g>'.repeat(1e6)), 'more than 250 levels'],
  ['endless parts', svg('<g/>'.repeat(7e6)), 'more than a million parts'],
])('a drawing with %s is refused in little memory', { tags: ['linux'] }, async (_, content, reason) => {
  writeFiles(dataset, { 'bomb.svg': content });
  const answer = await ladingCapped('preview.image', { dataset, path: 'bomb.svg' });
  expect(JSON.stringify(answer).slice(0, 500)).toContain(reason);
});

test.each([
  [
    'a scatter plot of 200,000 points',
    svg(`<path id="m"/><clipPath id="c"><rect/></clipPath>
      <g clip-path="url(#c)">${'<use xlink:href="#m" x="1" y="2" style="fill: #1f77b4"/>'.repeat(200_000)}</g>`),
  ],
  [
    'many shapes in one fine gradient',
    svg(
      `<linearGradient id="g">${'<stop/>'.repeat(256)}</linearGradient>${'<rect fill="url(#g)"/>'.repeat(10_000)}`,
    ),
  ],
  [
    "Illustrator's entities, and a link to the top",
    `<!DOCTYPE svg [<!ENTITY ns_ai "http://ns.adobe.com/AdobeIllustrator/10.0/">]>${svg('<g id="top" xmlns:i="&ns_ai;"><a href="#top"/></g>')}`,
  ],
  [
    'Latin-1 text',
    Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${svg('<text>5 µm</text>')}`, 'latin1'),
  ],
])('a drawing with %s is shown as it is', async (_, content) => {
  writeFiles(dataset, { 'plot.svg': content });
  const { url } = await lading('preview.image', { dataset, path: 'plot.svg' });
  expect(url === `data:image/svg+xml;base64,${Buffer.from(content).toString('base64')}`).toBe(true);
});
