import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FMRIPREP_NAMES } from '../../e2e/support/long-names';
import { shorten } from './shorten';

const all = (names, room) => names.map((name) => shorten(name, names, room, () => 1));

test("fMRIPrep's names stay apart at every width from 30 letters, and keep their run and their ending", () => {
  for (let room = 30; room < 100; room++) {
    const forms = all(FMRIPREP_NAMES, room);
    expect(new Set(forms).size, forms.join('\n')).toBe(FMRIPREP_NAMES.length);
    for (const [at, form] of forms.entries()) {
      expect(form).toContain(/run-\d/.exec(FMRIPREP_NAMES[at])[0]);
      if (room >= 36) expect(form).toMatch(/\.(json|tsv|txt|nii\.gz)$/);
    }
  }
});

test('a name with no words shows the letters at which it differs', () => {
  const names = ['1', '2', '3'].map((middle) => `${'a'.repeat(40)}${middle}${'b'.repeat(40)}`);
  expect(all(names, 17)).toEqual(['1', '2', '3'].map((middle) => `aaa…aaa${middle}bbb…bbbbb`));
});

test('a name alone loses its middle, and one that fits loses nothing', () => {
  expect(shorten('sub-01_task-balloonanalogrisktask_run-1_bold.nii.gz', [], 26, () => 1)).toBe(
    'sub-01_tas…n-1_bold.nii.gz',
  );
  expect(all(['a.txt', 'b.txt'], 5)).toEqual(['a.txt', 'b.txt']);
});

test('any name fits its room, and is its own letters in order with an ellipsis for each gap', () => {
  const name = fc.string({
    unit: fc.constantFrom(...'ab1-_./ é😀'),
    minLength: 1,
    maxLength: 80,
    size: 'max',
  });
  fc.assert(
    fc.property(
      fc.array(name, { minLength: 1, maxLength: 6 }),
      fc.integer({ min: 1, max: 60 }),
      (names, room) => {
        for (const [at, form] of all(names, room).entries()) {
          expect([...form].length).toBeLessThanOrEqual(room);
          const pattern = form.replaceAll('.', '\\.').replaceAll('…', '.+');
          expect(names[at]).toMatch(new RegExp(`^${pattern}$`, 'u'));
        }
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
