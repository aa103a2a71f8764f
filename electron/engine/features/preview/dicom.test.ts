import { gzipSync } from 'node:zlib';
import { LadingError } from '@shared/errors';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ctElements, dicomFile, packed } from '../../../../e2e/support/documents';
import { previewing } from '../../../../e2e/support/previewing';

const ask = previewing();
const frameOf = async (file, more = {}) => {
  const frame = await ask('frame', { IM0001: file }, more);
  return { ...frame, pixels: [...Buffer.from(frame.pixels, 'base64')] };
};
const linesOf = async (file) =>
  (await ask('dicom', { IM0001: file })).entries.map(
    ({ depth, name, value }) => `${depth} ${name}: ${value}`,
  );

/** Eight bytes of 16-bit pixels as two segments: the high bytes, then the low. */
const rleFrame = (high, low) =>
  Buffer.concat([packed([2, 64, 64 + high.length, ...Array(13).fill(0)], 4), Buffer.from([...high, ...low])]);
const RLE_FRAMES = [
  rleFrame([3, 0xff, 1, 2, 2, 0x80], [3, 0xfb, 0xd6, 8, 0xbc, 0]),
  rleFrame([0xfe, 0, 0, 0x72], [3, 0, 1, 2, 0x3a, 0]),
];
const rle = (table) => dicomFile(ctElements([0x7fe00010, 'OB', [packed(table, 4), ...RLE_FRAMES]]), '.5');

test.each([
  ['explicit types', dicomFile(ctElements())],
  ['implicit types', dicomFile(ctElements(), '')],
  ['big-endian numbers', dicomFile(ctElements(), '.2')],
  ['a deflated body', dicomFile(ctElements(), '.1.99')],
  ['no preamble', dicomFile(ctElements(), '', true)],
  ['gzip around it', gzipSync(dicomFile(ctElements()))],
  ['RLE', rle([])],
  ['RLE and a table of offsets', rle([0, RLE_FRAMES[0].length + 8])],
])('a file with no extension and %s is rescaled and windowed', async (_, file) => {
  expect((await ask('facts', { IM0001: file })).kind).toBe('dicom');
  expect(await linesOf(file)).toEqual(
    expect.arrayContaining(["0 Patient's Name: Bat^Birch", '0 Window Center: 40\\400']),
  );
  expect(await frameOf(file, { at: [0, 0] })).toMatchObject({
    frames: 2,
    window: { center: 40, width: 400 },
    pixels: [0, 64, 128, 255],
    range: [-1010, 400],
    value: '-1010',
    scaled: { stored: '-5', slope: 2, intercept: -1000 },
  });
  // The bits above the twelve that are stored do not count.
  expect((await frameOf(file, { frame: 1 })).value).toBe('140');
});

test('MONOCHROME1 is drawn dark where it is high, in any window, and its values stay', async () => {
  const file = dicomFile(ctElements([0x00280004, 'CS', 'MONOCHROME1']));
  expect(await frameOf(file)).toMatchObject({
    pixels: [255, 191, 127, 0],
    value: '400',
    notes: [expect.stringContaining('MONOCHROME1')],
  });
  expect((await frameOf(file, { window: { center: 0, width: 1 } })).pixels).toEqual([255, 255, 0, 0]);
});

test("an enhanced file has each frame's own rescale, and its sequences are listed", async () => {
  const rescale = (slope) => [[0x00289145, 'SQ', [[[0x00281053, 'DS', slope]]]]];
  const file = dicomFile(ctElements([0x52009230, 'SQ', [rescale('0.1'), rescale('3')]]), '');
  expect([(await frameOf(file)).value, (await frameOf(file, { frame: 1 })).value]).toEqual(['70', '1710']);
  expect(await linesOf(file)).toEqual(expect.arrayContaining(['1 Item 2: ', '4 Rescale Slope: 3']));
});

test.each([
  ['RGB', 0, [1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6]],
  ['RGB', 1, [1, 2, 3, 4, 5, 6], [1, 3, 5, 2, 4, 6]],
  ['YBR_FULL_422', 0, [76, 90, 85, 255], [254, 0, 0, 255, 14, 14]],
])('%s with planar configuration %i has its colours', async (photometric, planar, stored, pixels) => {
  const numbers = Object.entries({ 2: 3, 6: planar, 16: 1, 256: 8, 257: 8, 259: 0 });
  const file = dicomFile(
    ctElements(
      ...numbers.map(([tag, value]) => [0x00280000 + Number(tag), 'US', [value]]),
      [0x00280004, 'CS', photometric],
      [0x7fe00010, 'OB', Buffer.from(stored)],
    ),
  );
  expect(await frameOf(file)).toMatchObject({ pixels, window: null });
});

test.each([
  ['.4.70', 'JPEG Lossless'],
  ['.4.90', 'JPEG 2000'],
  ['.4.999', 'transfer syntax 1.2.840.10008.1.2.4.999'],
])('the compression %s is named, and the header is shown', async (syntax, name) => {
  const file = dicomFile(ctElements([0x7fe00010, 'OB', [Buffer.alloc(0), Buffer.from('packed')]]), syntax);
  expect(await ask('dicom', { IM0001: file })).toMatchObject({ syntax: name, hasImage: true });
  await expect(frameOf(file)).rejects.toMatchObject({
    code: 'unsupported-file',
    message: expect.stringContaining(`compressed with ${name},`),
  });
});

test('text is in its character set, or else said to be bytes', async () => {
  const named = (set, name) => dicomFile(ctElements([0x00080005, 'CS', set], [0x00100010, 'PN', name]));
  expect(await linesOf(named('ISO_IR 192', 'Müller^王'))).toContain("0 Patient's Name: Müller^王");
  const { entries, notes } = await ask('dicom', { IM0001: named('\\ISO 2022 IR 87', '\x1b$B;3') });
  expect([entries.find(({ vr }) => vr === 'PN').value, notes]).toEqual([
    '\\x1b$B;3',
    [expect.stringContaining('as their bytes')],
  ]);
});

test('what is past a limit is refused with it', async () => {
  let nested = [];
  for (let level = 0; level < 40; level++) nested = [[0x00081140, 'SQ', [nested]]];
  await expect(linesOf(dicomFile(nested))).rejects.toThrow('more than 32 levels');
  const huge = dicomFile(ctElements([0x00280010, 'US', [60_000]], [0x00280011, 'US', [60_000]]));
  await expect(frameOf(huge)).rejects.toThrow('60000 × 60000 pixels');
});

test('any damage gives a preview or a named error', async () => {
  const sequence = [0x00081140, 'SQ', [[[0x00081150, 'UI', '1.2']]]];
  const files = [
    rle([]),
    ...['', '.1', '.2', '.1.99'].map((syntax) => dicomFile(ctElements(sequence), syntax)),
  ];
  const edits = fc.array(fc.tuple(fc.integer({ min: 132, max: 600 }), fc.nat(255)), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.asyncProperty(
    fc.constantFrom(...files),
    edits,
    fc.option(fc.nat(600), { freq: 2 }),
    async (file, changes, cut) => {
      const bytes = Buffer.from(file);
      for (const [at, value] of changes) bytes[at] = value;
      for (const what of ['dicom', 'frame']) {
        const outcome = await ask(what, { IM0001: bytes.subarray(0, cut ?? undefined) }).catch(
          (error) => error,
        );
        if (outcome instanceof Error)
          expect([outcome instanceof LadingError, outcome.message]).toEqual([
            true,
            expect.not.stringContaining('undefined'),
          ]);
        else expect(outcome.notes).toBeInstanceOf(Array);
      }
    },
  );
  await fc.assert(property, { seed: 16, numRuns: 250 });
});
