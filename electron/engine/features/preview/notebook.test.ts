import { LadingError } from '@shared/errors';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DOT, NOTEBOOK } from '../../../../e2e/support/documents';
import { previewing } from '../../../../e2e/support/previewing';
import { cellOf } from '../../formats/notebook';

const ask = previewing();
const read = (notebook, more = {}) =>
  ask('notebook', { 'a.ipynb': typeof notebook === 'string' ? notebook : JSON.stringify(notebook) }, more);
const IMAGE = `data:image/png;base64,${DOT}`;

test('a notebook gives its cells, and each output in the richest form that needs no script', async () => {
  const { cells, ...rest } = await read(NOTEBOOK);
  expect(rest).toEqual({ format: 'Jupyter notebook 4.5', language: 'python', total: 2 });
  expect(cells[0]).toMatchObject({ kind: 'markdown', attached: { 'attachment:set%20up.png': IMAGE } });
  expect(cells[1]).toMatchObject({ kind: 'code', source: 'import numpy', count: 7 });
  expect(cells[1].outputs.map(({ kind, text }) => [kind, text])).toEqual([
    ['text', '100%\ndone'],
    ['image', IMAGE],
    ['html', expect.stringContaining('<td>birch</td>')],
    ['text', 'Plot'],
    ['omitted', 'Not shown: text/html.'],
    ['error', "KeyError\nno 'ash'"],
  ]);
  expect((await read(NOTEBOOK, { from: 1, limit: 1 })).cells).toEqual([cells[1]]);
});

test("format 3, a byte-order mark and Python's NaN are read", async () => {
  const cells = [
    { cell_type: 'heading', level: 2, source: 'Old' },
    {
      cell_type: 'code',
      input: ['1 + 1'],
      prompt_number: 1,
      outputs: [{ output_type: 'pyout', text: ['2'] }],
    },
  ];
  const text = JSON.stringify({ nbformat: 3, worksheets: [{ cells }], metadata: { a: 0 } }).replace(
    '"a":0',
    '"a":NaN',
  );
  expect((await read(`\ufeff${text}`)).cells).toMatchObject([
    { kind: 'markdown', source: '## Old' },
    { source: '1 + 1', count: 1, outputs: [{ kind: 'text', text: '2' }] },
  ]);
});

test.each([
  ['{"cells": [', 'damaged-file', 'not valid JSON'],
  ['{\n<<<<<<< HEAD\n}', 'damaged-file', 'merge conflict'],
  ['{"nbformat": 5}', 'unsupported-file', 'format 5'],
])('%j is refused with its cause', (text, code, cause) =>
  expect(read(text)).rejects.toMatchObject({ code, message: expect.stringContaining(cause) }),
);

test('what is cut off is said', () => {
  const outputs = [
    { output_type: 'stream', text: 'x'.repeat(200_005) },
    ...Array(201).fill({ data: { 'text/plain': '1' } }),
  ];
  expect(cellOf({ cell_type: 'code', outputs }).outputs.filter(({ kind }) => kind === 'omitted')).toEqual([
    { kind: 'omitted', text: 'The output goes on for 5 characters.' },
    { kind: 'omitted', text: '2 more outputs are not shown.' },
  ]);
});

test('any value in any place gives cells or a named error', async () => {
  const placesIn = (node) =>
    node && typeof node === 'object'
      ? Object.keys(node).flatMap((key) => [[node, key], ...placesIn(node[key])])
      : [];
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constant({ toString: 1 }));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(fc.nat(200), value), { maxLength: 4 }),
    async (edits) => {
      const notebook = structuredClone(NOTEBOOK);
      const places = placesIn(notebook);
      for (const [at, other] of edits) {
        const [node, key] = places[at % places.length];
        node[key] = other;
      }
      const outcome = await read(notebook).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(LadingError);
      else
        for (const { source, outputs } of outcome.cells)
          for (const text of [source, ...outputs.map((one) => one.text)]) expect(text).toBeTypeOf('string');
    },
  );
  await fc.assert(property, { seed: 16, numRuns: 300 });
});
