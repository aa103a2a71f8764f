import type { Parsed, Result } from '@shared/contract';
import type { Slice } from '@shared/contract/preview';
import { LRUCache } from 'lru-cache';
import { type Bytes, type PreviewedFile, readExactly, toBase64, withUnpacked } from '../../formats/bytes';
import { type Axis, type Nifti, readNifti, type Triple } from '../../formats/nifti';
import { product, spell, viewOf } from '../../formats/numbers';
import { withFile } from '../../operations/preview/with-file';

const KEPT_BYTES = 128e6;
const RANGE_SAMPLES = 50_000;
const UNITS = ['', 'm', 'mm', 'µm'];

/** Moving through a volume must not unpack it again for each step. */
const keptPlanes = new LRUCache<string, Buffer[]>({
  max: 1,
  ttl: 60_000,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

async function* planesOf(
  file: PreviewedFile,
  bytes: Bytes,
  { header, sides, shape, type, format }: Nifti,
  volume: number,
): AsyncGenerator<Buffer> {
  const key = `${volume} ${file.origin} ${file.stamp}`;
  const kept = keptPlanes.get(key);
  if (kept) return yield* kept;
  const size = sides[0] * sides[1] * type.size;
  const offset = Math.max(header.vox_offset, format === 'NIfTI-1' ? 352 : 544) + volume * size * sides[2];
  const planes: Buffer[] = [];
  // A gzipped series is read from its start, and its volumes pack about equally well.
  file.far?.afford(bytes === file ? size * sides[2] : (file.size * (volume + 1)) / product(shape.slice(3)));
  // One read is fetched in parallel, and with nothing after its end.
  if (file.far && bytes === file) await file.read(offset, size * sides[2]);
  for (let k = 0; k < sides[2]; k++) {
    const plane = await readExactly(bytes, offset + k * size, size);
    if (size * sides[2] <= KEPT_BYTES) planes.push(plane);
    yield plane;
  }
  if (planes.length > 0) keptPlanes.set(key, planes);
}

interface Cuts {
  /** By the stored axis that is fixed; the lower of the other two runs fastest. */
  cuts: [Float64Array, Float64Array, Float64Array];
  /** Values from all over the volume. */
  sample: number[];
  /** The chosen voxel, before it is scaled. */
  stored: number | bigint;
}

const scaleOf = ({ scl_slope, scl_inter }: Nifti['header']): [slope: number, intercept: number] =>
  scl_slope ? [scl_slope, scl_inter || 0] : [1, 0];

async function cutPlanes(
  planes: AsyncIterable<Buffer>,
  { header, sides, type }: Nifti,
  voxel: Triple,
): Promise<Cuts> {
  const [ni, nj, nk] = sides;
  const cuts: Cuts['cuts'] = [
    new Float64Array(nj * nk),
    new Float64Array(ni * nk),
    new Float64Array(ni * nj),
  ];
  const [slope, intercept] = scaleOf(header);
  const sample: number[] = [];
  const step = Math.ceil(product(sides) / RANGE_SAMPLES) | 1;
  let k = 0;
  let stored: number | bigint = Number.NaN;
  for await (const plane of planes) {
    const view = viewOf(plane);
    const valueAt = (index: number): number =>
      Number(type.read(view, index * type.size, header.littleEndian)) * slope + intercept;
    for (let j = 0; j < nj; j++) cuts[0][j + k * nj] = valueAt(voxel[0] + j * ni);
    for (let i = 0; i < ni; i++) cuts[1][i + k * ni] = valueAt(i + voxel[1] * ni);
    if (k === voxel[2]) for (let index = 0; index < ni * nj; index++) cuts[2][index] = valueAt(index);
    if (k === voxel[2]) stored = type.read(view, (voxel[0] + voxel[1] * ni) * type.size, header.littleEndian);
    for (let index = k % step; index < ni * nj; index += step) sample.push(valueAt(index));
    k++;
  }
  return { cuts, sample, stored };
}

/** Leaves out the extreme half percent, unless that is all there is, as in a small mask. */
function displayRange({ cuts, sample }: Cuts): [number, number] {
  const sorted = Float64Array.from(sample.filter(Number.isFinite)).sort();
  const margin = Math.floor(sorted.length / 200);
  let [low, high] = [sorted[margin] ?? 0, sorted.at(-1 - margin) ?? 0];
  if (low < high) return [low, high];
  for (const values of [sorted, ...cuts]) {
    for (const value of values)
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

function paint(
  cut: Float64Array,
  sides: Triple,
  across: Axis,
  up: Axis,
  [low, high]: [number, number],
): Slice {
  const [width, height] = [sides[across.stored], sides[up.stored]];
  const [stepX, stepY] = across.stored < up.stored ? [1, width] : [height, 1];
  const pixels = new Uint8ClampedArray(width * height);
  for (let y = 0; y < height; y++) {
    const row = (up.reversed ? y : height - 1 - y) * stepY;
    for (let x = 0; x < width; x++) {
      const value = cut[row + (across.reversed ? width - 1 - x : x) * stepX] as number;
      pixels[y * width + x] = (255 * (value - low)) / (high - low || 1);
    }
  }
  return { width, height, pixels: toBase64(pixels) };
}

async function sliceVolume(
  file: PreviewedFile,
  bytes: Bytes,
  params: Parsed<'preview.slices'>,
): Promise<Result<'preview.slices'>> {
  const nifti = await readNifti(bytes);
  const { header, sides, axes, shape } = nifti;
  const each = (value: (axis: Axis, world: number) => number): Triple => axes.map(value) as Triple;
  const voxelSize = each((_, stored) => Number(Math.abs(header.pixDims[stored + 1] || 1).toPrecision(6)));
  const at = each(({ stored }, world) =>
    Math.min(sides[stored] - 1, params.at?.[world] ?? sides[stored] >> 1),
  );
  const voxel: Triple = [0, 0, 0];
  for (const [world, { stored, reversed }] of axes.entries())
    voxel[stored] = reversed ? sides[stored] - 1 - (at[world] ?? 0) : (at[world] ?? 0);
  const volumes = product(shape.slice(3));
  const found = await cutPlanes(
    planesOf(file, bytes, nifti, Math.min(params.volume, volumes - 1)),
    nifti,
    voxel,
  );
  const range = displayRange(found);
  const [slope, intercept] = scaleOf(header);
  const isScaled = slope !== 1 || intercept !== 0;
  const stored = spell(found.stored, nifti.type.name === 'float32');
  const [right, front, top] = axes;
  const views = [
    [right, front, top],
    [front, right, top],
    [top, right, front],
  ] as const;
  return {
    format: nifti.format,
    type: nifti.type.name,
    shape,
    voxelSize,
    unit: UNITS[header.xyzt_units & 7] ?? '',
    orientation: nifti.orientation,
    description: header.description,
    volumes,
    size: each(({ stored }) => sides[stored]),
    spacing: each(({ stored }) => voxelSize[stored]),
    at,
    voxel,
    world: each((_, world) =>
      [...voxel, 1].reduce((sum, part, column) => sum + part * (header.affine[world]?.[column] || 0), 0),
    ),
    value: isScaled ? spell(Number(found.stored) * slope + intercept) : stored,
    ...(isScaled && { scaled: { stored, slope, intercept } }),
    range,
    slices: views.map(([fixed, across, up]) => paint(found.cuts[fixed.stored], sides, across, up, range)),
  };
}

export function cutSlices(params: Parsed<'preview.slices'>): Promise<Result<'preview.slices'>> {
  return withFile(params, (file) => withUnpacked(file, (bytes) => sliceVolume(file, bytes, params)));
}
