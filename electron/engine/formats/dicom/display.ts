import type { GreyWindow, Scaled } from '@shared/contract/preview';
import { spell, viewOf } from '../numbers';
import { unsupported } from '../refusals';
import type { DataSet } from './elements';
import type { Frame } from './frames';
import { elementOf, numbersOf, textOf } from './values';

// From stored numbers to the screen, as section C.11 of the standard's part 3 has it.

const [SHARED_GROUPS, FRAME_GROUPS] = [0x52009229, 0x52009230];
const [PIXEL_MEASURES, FRAME_WINDOW, FRAME_RESCALE] = [0x00289110, 0x00289132, 0x00289145];
const [SPACING, ASPECT_RATIO] = [0x00280030, 0x00280034];
const [CENTER, WIDTH, INTERCEPT, SLOPE, FUNCTION] = [
  0x00281050, 0x00281051, 0x00281052, 0x00281053, 0x00281056,
];
const [PALETTE_DESCRIPTOR, PALETTE_DATA] = [0x00281101, 0x00281201];
const [MODALITY_TABLE, TABLE_DESCRIPTOR, TABLE_DATA, WINDOW_TABLE] = [
  0x00283000, 0x00283002, 0x00283006, 0x00283010,
];

/** Of the first of sixteen planes. */
const OVERLAY_DATA = 0x60003000;

export interface Picture {
  pixels: Uint8ClampedArray;
  window: GreyWindow | null;
  range: [number, number];
  value: string;
  scaled?: Scaled;
  notes: string[];
}

const itemOf = (set: DataSet | undefined, tag: number, at = 0): DataSet | undefined =>
  set && elementOf(set, tag)?.items?.[at];

/** An enhanced file keeps a setting with each frame, or once for all, in a sequence of its own. */
function settingsOf(set: DataSet, frame: number, sequence: number): DataSet {
  return (
    itemOf(itemOf(set, FRAME_GROUPS, frame), sequence) ?? itemOf(itemOf(set, SHARED_GROUPS), sequence) ?? set
  );
}

export function aspectOf(set: DataSet, frame: number): number {
  const spacing = numbersOf(settingsOf(set, frame, PIXEL_MEASURES), SPACING);
  const [down = 1, across = 1] = spacing.length === 2 ? spacing : numbersOf(set, ASPECT_RATIO);
  return down / across > 0.01 && down / across < 100 ? down / across : 1;
}

function lookupTable(
  set: DataSet,
  descriptor: number,
  tag: number,
): { bits: number; of(stored: number): number } {
  const [given = 0, first = 0, bits = 16] = numbersOf(set, descriptor);
  const entries = given & 0xffff || 0x10000;
  const data = elementOf(set, tag);
  if (!data || data.value.length < entries)
    throw unsupported('DICOM images whose lookup table is segmented or missing');
  const view = viewOf(data.value);
  const isWide = data.value.length >= 2 * entries;
  return {
    bits,
    of(stored) {
      const at = Math.max(0, Math.min(entries - 1, stored - first));
      return isWide ? view.getUint16(2 * at, data.littleEndian) : view.getUint8(at);
    },
  };
}

function shade(value: number, { center, width }: GreyWindow, curve: string): number {
  if (curve === 'SIGMOID') return 1 / (1 + Math.exp((-4 * (value - center)) / width));
  if (curve === 'LINEAR_EXACT' || width < 1) return (value - center) / width + 0.5;
  return width === 1 ? Number(value > center - 0.5) : (value - center + 0.5) / (width - 1) + 0.5;
}

function rangeOf(count: number, valueAt: (index: number) => number): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let index = 0; index < count; index++) {
    const value = valueAt(index);
    if (value < low && value > -Infinity) low = value;
    if (value > high && value < Infinity) high = value;
  }
  return low <= high ? [low, high] : [0, 0];
}

function paintGrey(set: DataSet, number: number, frame: Frame, pixel: number, chosen?: GreyWindow): Picture {
  const notes: string[] = [];
  const rescale = settingsOf(set, number, FRAME_RESCALE);
  const [[slope = 1], [intercept = 0]] = [numbersOf(rescale, SLOPE), numbersOf(rescale, INTERCEPT)];
  const modality = itemOf(set, MODALITY_TABLE);
  const table = modality && lookupTable(modality, TABLE_DESCRIPTOR, TABLE_DATA);
  const valueAt = (at: number): number =>
    table ? table.of(frame.sample(at, 0)) : frame.sample(at, 0) * slope + intercept;
  const pixels = new Uint8ClampedArray(frame.width * frame.height);
  const [low, high] = rangeOf(pixels.length, valueAt);
  const settings = settingsOf(set, number, FRAME_WINDOW);
  const [[center], [width = 0]] = [numbersOf(settings, CENTER), numbersOf(settings, WIDTH)];
  const own = center !== undefined && width > 0 ? { center, width } : undefined;
  const window = chosen ??
    own ?? { center: low / 2 + high / 2, width: Math.min(high - low, Number.MAX_VALUE) || 1 };
  const curve = own ? textOf(settings, FUNCTION) : 'LINEAR_EXACT';
  const isInverted = frame.photometric === 'MONOCHROME1';
  for (let at = 0; at < pixels.length; at++) {
    const light = shade(valueAt(at), window, curve);
    pixels[at] = 255 * (isInverted ? 1 - light : light);
  }
  const stored = spell(frame.sample(pixel, 0), frame.isSingle);
  const isScaled = !table && (slope !== 1 || intercept !== 0);
  if (table) notes.push(`Values come from the file’s lookup table: this pixel is stored as ${stored}.`);
  if (!own && !chosen)
    notes.push(
      `${itemOf(settings, WINDOW_TABLE) ? 'The file’s table of greys is not applied' : 'The file names no window'}, so the greys span this frame’s values.`,
    );
  if (set.some(({ tag }) => (tag & 0xffe1ffff) === OVERLAY_DATA)) notes.push('Overlays are not drawn.');
  if (isInverted) notes.push('Higher values are darker, as the file says (MONOCHROME1).');
  return {
    pixels,
    window,
    range: [low, high],
    value: table || isScaled ? spell(Number(valueAt(pixel).toPrecision(15))) : stored,
    ...(isScaled && { scaled: { stored, slope, intercept } }),
    notes,
  };
}

function coloursOf(
  set: DataSet,
  { photometric, bits, sample }: Frame,
): (pixel: number, channel: number) => number {
  if (photometric === 'PALETTE COLOR') {
    const tables = [0, 1, 2].map((at) => lookupTable(set, PALETTE_DESCRIPTOR + at, PALETTE_DATA + at));
    return (pixel, channel) => {
      const table = tables[channel] as (typeof tables)[number];
      return table.of(sample(pixel, 0)) / (table.bits > 8 ? 257 : 1);
    };
  }
  const scale = 255 / (2 ** bits - 1);
  if (photometric === 'RGB') return (pixel, channel) => sample(pixel, channel) * scale;
  return (pixel, channel) => {
    const [blue, red] = [sample(pixel, 1) * scale - 128, sample(pixel, 2) * scale - 128];
    const tint =
      channel === 0 ? 1.402 * red : channel === 2 ? 1.772 * blue : -0.344136 * blue - 0.714136 * red;
    return sample(pixel, 0) * scale + tint;
  };
}

/** The frame `number` of a file, and the value of one `pixel`. */
export function paint(
  set: DataSet,
  number: number,
  frame: Frame,
  pixel: number,
  window?: GreyWindow,
): Picture {
  const { photometric, sample } = frame;
  if (photometric.startsWith('MONOCHROME')) return paintGrey(set, number, frame, pixel, window);
  const colour = coloursOf(set, frame);
  const pixels = new Uint8ClampedArray(3 * frame.width * frame.height);
  for (let at = 0; at < pixels.length; at++) pixels[at] = colour(Math.floor(at / 3), at % 3);
  const samples = photometric === 'PALETTE COLOR' ? 1 : 3;
  const stored = Array.from({ length: samples }, (_, channel) => sample(pixel, channel));
  return {
    pixels,
    window: null,
    range: rangeOf((pixels.length / 3) * samples, (at) => sample(Math.floor(at / samples), at % samples)),
    value: stored.join(', '),
    notes: photometric === 'RGB' ? [] : [`Colours are stored as ${photometric}, and so is the value.`],
  };
}
