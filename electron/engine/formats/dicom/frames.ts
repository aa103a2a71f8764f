import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { readExactly } from '../bytes';
import { viewOf } from '../numbers';
import { Damage, tooLarge, unsupported } from '../refusals';
import { type Dicom, type Element, PIXEL_TAGS, UNDEFINED_LENGTH } from './elements';
import { decodeRle, fragmentOf } from './rle';
import { RLE, syntaxName } from './syntaxes';
import { numbersOf, textOf } from './values';

const MAX_SAMPLES = 40e6;
const MAX_FRAMES = 1e6;
const TAGS = {
  samples: 0x00280002,
  photometric: 0x00280004,
  planar: 0x00280006,
  frames: 0x00280008,
  rows: 0x00280010,
  columns: 0x00280011,
  allocated: 0x00280100,
  stored: 0x00280101,
  highBit: 0x00280102,
  signed: 0x00280103,
};
const SAMPLES_OF = new Map(
  Object.entries({
    MONOCHROME1: 1,
    MONOCHROME2: 1,
    'PALETTE COLOR': 1,
    RGB: 3,
    YBR_FULL: 3,
    YBR_FULL_422: 3,
  }),
);

export interface Frame {
  width: number;
  height: number;
  /** How many the file has. */
  frames: number;
  photometric: string;
  /** How many bits of a sample count. */
  bits: number;
  isSingle: boolean;
  /** A stored number. Pixels are counted row by row. */
  sample(pixel: number, channel: number): number;
}

export const pixelsOf = ({ elements }: Dicom): Element | undefined =>
  elements.findLast(({ tag }) => PIXEL_TAGS.includes(tag));

interface Storage {
  allocated: number;
  bits: number;
  highBit: number;
  isSigned: boolean;
  isFloat: boolean;
  littleEndian: boolean;
}

function numbersIn(bytes: Buffer, storage: Storage): (index: number) => number {
  const { allocated, bits, highBit, isSigned, littleEndian } = storage;
  const view = viewOf(bytes);
  if (storage.isFloat)
    return (at) =>
      allocated === 32 ? view.getFloat32(4 * at, littleEndian) : view.getFloat64(8 * at, littleEndian);
  if (allocated === 1) return (at) => (view.getUint8(at >> 3) >> (at & 7)) & 1;
  return (at) => {
    const whole =
      allocated === 8
        ? view.getUint8(at)
        : allocated === 16
          ? view.getUint16(2 * at, littleEndian)
          : view.getUint32(4 * at, littleEndian);
    // The other bits may hold an overlay, or anything.
    const highest = whole << (31 - highBit);
    return isSigned ? highest >> (32 - bits) : highest >>> (32 - bits);
  };
}

/** The numbers of one frame that is not compressed. Frames of single bits need not start at a byte. */
async function plainFrame(
  dicom: Dicom,
  data: Element,
  storage: Storage,
  count: number,
  frame: number,
): Promise<(index: number) => number> {
  const { allocated, littleEndian } = storage;
  const [from, to] = [frame * count * allocated, (frame + 1) * count * allocated];
  if (to > data.length * 8) throw new Damage('it has fewer pixels than its header says');
  // Bytes that were written as big-endian words have changed places.
  const isSwapped = !littleEndian && allocated === 8 && data.vr === 'OW';
  const unit = isSwapped ? 2 : 1;
  const start = Math.floor(from / 8 / unit) * unit;
  const bytes = await readExactly(dicom.bytes, data.offset + start, Math.ceil(to / 8 / unit) * unit - start);
  const read = numbersIn(isSwapped ? Buffer.from(bytes).swap16() : bytes, storage);
  const skipped = (from - start * 8) / allocated;
  return (index) => read(skipped + index);
}

export async function readFrame(dicom: Dicom, frame: number): Promise<Frame> {
  const { elements, syntax } = dicom;
  const data = pixelsOf(dicom);
  if (!data) throw unsupported('an image of this file, which holds none');
  const isPacked = data.length === UNDEFINED_LENGTH;
  if (isPacked && syntax !== RLE)
    throw new LadingError(
      'unsupported-file',
      `The image is compressed with ${syntaxName(syntax)}, which Lading does not decode. Open the file in a DICOM viewer to see it.`,
    );
  const number = (name: keyof typeof TAGS, usual = 0): number => numbersOf(elements, TAGS[name])[0] ?? usual;
  const [width, height, frames, allocated] = [
    number('columns'),
    number('rows'),
    number('frames') || 1,
    number('allocated'),
  ];
  if (!elements.some(({ tag }) => tag === TAGS.rows))
    throw unsupported('an image of this file, whose header does not describe one');
  const photometric = textOf(elements, TAGS.photometric) || 'MONOCHROME2';
  const samples = number('samples', 1);
  const bits = number('stored', allocated);
  const highBit = number('highBit', bits - 1);
  const isFloat = data.tag !== PIXEL_TAGS[0];
  const counts = [width, height, frames, bits, highBit + 2 - bits, allocated - highBit];
  if (!counts.every((count) => Number.isInteger(count) && count > 0))
    throw new Damage('its header is impossible');
  if (SAMPLES_OF.get(photometric) !== samples)
    throw unsupported(
      `DICOM images in ${photometric.slice(0, 32)} with ${plural(samples, 'sample')} a pixel`,
    );
  if (!(isFloat ? [32, 64] : isPacked ? [8, 16, 32] : [1, 8, 16, 32]).includes(allocated))
    throw unsupported(`DICOM images of ${plural(allocated, 'bit')}`);
  const pixels = width * height;
  if (pixels * samples > MAX_SAMPLES) throw tooLarge(`This image has ${width} × ${height} pixels`);
  if (frames > MAX_FRAMES) throw tooLarge('This image has more than a million frames');
  if (frame >= frames)
    throw new LadingError('bad-params', `The image has ${plural(frames, 'frame')}; the first is 0.`);
  const storage = {
    allocated,
    bits,
    highBit,
    isFloat,
    isSigned: number('signed') === 1,
    littleEndian: data.littleEndian,
  };
  const isHalved = photometric === 'YBR_FULL_422' && !isPacked;
  const read = isPacked
    ? numbersIn(
        decodeRle(await fragmentOf(dicom.bytes, data.offset, frame), pixels, samples, allocated / 8),
        storage,
      )
    : await plainFrame(dicom, data, storage, pixels * (isHalved ? 2 : samples), frame);
  const isPlanar = isPacked || number('planar') === 1;
  const sample = (pixel: number, channel: number): number => {
    // Two neighbours have a brightness each, and then their colour in common.
    if (isHalved) return read(4 * (pixel >> 1) + (channel === 0 ? pixel & 1 : channel + 1));
    return read(isPlanar ? channel * pixels + pixel : pixel * samples + channel);
  };
  return { width, height, frames, photometric, bits, isSingle: isFloat && allocated === 32, sample };
}
