import { isNIFTI1, isNIFTI2, NIFTI1, NIFTI2 } from 'nifti-reader-js';
import type { Bytes } from './bytes';
import { NUMBERS, type NumberType, product } from './numbers';
import { Damage, tooLarge, unsupported } from './refusals';

export type Triple = [number, number, number];

const MAX_SIDE = 4096;
const MAX_VOLUME = 1e9;

const magnitude = (name: string, part: NumberType): NumberType => ({
  name,
  size: 2 * part.size,
  read: (view, at, little) =>
    Math.hypot(Number(part.read(view, at, little)), Number(part.read(view, at + part.size, little))),
});
const brightness = (name: string, size: number): NumberType => ({
  name,
  size,
  read: (view, at) => Math.round((view.getUint8(at) + view.getUint8(at + 1) + view.getUint8(at + 2)) / 3),
});

const TYPES: Record<number, NumberType> = {
  2: NUMBERS.uint8,
  4: NUMBERS.int16,
  8: NUMBERS.int32,
  16: NUMBERS.float32,
  32: magnitude('complex64, as magnitude', NUMBERS.float32),
  64: NUMBERS.float64,
  128: brightness('RGB, as brightness', 3),
  256: NUMBERS.int8,
  512: NUMBERS.uint16,
  768: NUMBERS.uint32,
  1024: NUMBERS.int64,
  1280: NUMBERS.uint64,
  1792: magnitude('complex128, as magnitude', NUMBERS.float64),
  2304: brightness('RGBA, as brightness', 4),
};

/** The stored axis that runs along one axis of the head. */
export interface Axis {
  stored: 0 | 1 | 2;
  reversed: boolean;
}

export interface Nifti {
  header: NIFTI1 | NIFTI2;
  format: string;
  type: NumberType;
  shape: number[];
  sides: Triple;
  /** To the right, the front and the top. */
  axes: [Axis, Axis, Axis];
  orientation: string | null;
}

/** Pairs the axes in the order of how nearly they agree, which suits oblique scans too. */
function nearestAxes(affine: number[][]): [Axis, Axis, Axis] {
  const all = [0, 1, 2] as const;
  const pairs = all.flatMap((stored) => {
    const direction = all.map((world) => affine[world]?.[stored] ?? 0);
    return all.map((world) => ({
      world,
      stored,
      share: (direction[world] ?? 0) / Math.hypot(...direction) || 0,
    }));
  });
  const axes: Axis[] = [];
  for (const { world, stored, share } of pairs.sort((a, b) => Math.abs(b.share) - Math.abs(a.share))) {
    if (!axes[world] && !axes.some((axis) => axis.stored === stored))
      axes[world] = { stored, reversed: share < 0 };
  }
  return axes as [Axis, Axis, Axis];
}

/** The sform, else the qform, as nibabel chooses. The library prefers the higher code, and ignores a NIfTI-2 qform. */
function affineOf(header: NIFTI1 | NIFTI2, start: DataView): number[][] {
  const { littleEndian, quatern_b, quatern_c, quatern_d, qoffset_x, qoffset_y, qoffset_z } = header;
  if (header.sform_code > 0) {
    const [offset, { read, size }] =
      header instanceof NIFTI1 ? [280, NUMBERS.float32] : [400, NUMBERS.float64];
    return [0, 4, 8].map((row) =>
      [0, 1, 2, 3].map((at) => read(start, offset + (row + at) * size, littleEndian)),
    );
  }
  if (header.qform_code <= 0)
    return [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
      [0, 0, 1, 0],
    ];
  const [handedness = 1, dx = 1, dy = 1, dz = 1] = header.pixDims;
  return new NIFTI1().convertNiftiQFormToNiftiSForm(
    quatern_b,
    quatern_c,
    quatern_d,
    qoffset_x,
    qoffset_y,
    qoffset_z,
    dx,
    dy,
    dz,
    handedness,
  );
}

export async function readNifti(bytes: Bytes): Promise<Nifti> {
  const start = new Uint8Array(544);
  start.set(await bytes.read(0, 540));
  const first = isNIFTI1(start.buffer);
  if (!first && !isNIFTI2(start.buffer)) throw new Damage('it has no NIfTI header');
  // With this flag cleared, the library does not look for extensions, which are not among these bytes.
  if (first) start.fill(0, 348);
  const header = first ? new NIFTI1() : new NIFTI2();
  try {
    header.readHeader(start.buffer);
  } catch {
    throw new Damage('its header is impossible');
  }
  const [rank = 0, ...dims] = header.dims;
  const shape = dims.slice(0, rank);
  if (rank < 1 || rank > 7 || shape.some((side) => side < 1) || !(header.vox_offset >= 0))
    throw new Damage('its header is impossible');
  if (header.intent_code >= 3000 && header.intent_code < 3100)
    throw unsupported('CIFTI files, which hold surfaces and not a volume');
  const type = TYPES[header.datatypeCode];
  if (!type) throw unsupported(`NIfTI data of type ${header.datatypeCode}`);
  const sides: Triple = [shape[0] ?? 1, shape[1] ?? 1, shape[2] ?? 1];
  if (Math.max(...sides) > MAX_SIDE || product(sides) * type.size > MAX_VOLUME)
    throw tooLarge(`This image has ${sides.join(' × ')} voxels`);
  const oriented = header.qform_code > 0 || header.sform_code > 0;
  header.affine = affineOf(header, new DataView(start.buffer));
  const axes = nearestAxes(header.affine);
  const letters = axes.map(({ stored, reversed }, world) => ({
    stored,
    letter: (reversed ? 'LPI' : 'RAS').charAt(world),
  }));
  const orientation = letters
    .sort((a, b) => a.stored - b.stored)
    .map(({ letter }) => letter)
    .join('');
  return {
    header,
    format: first ? 'NIfTI-1' : 'NIfTI-2',
    type,
    shape,
    sides,
    axes,
    orientation: oriented ? orientation : null,
  };
}
