import type { Streamed } from '@shared/contract/preview';
import { baseName } from '@shared/paths';
import { LRUCache } from 'lru-cache';
import type { PreviewedFile } from '../../formats/bytes';
import { type KeptBlocks, RangedBytes } from '../../formats/ranges';
import { throwIfCancelled } from '../../runtime/task';
import { withoutAskingForTrust } from '../trust/trust';
import { FarContent, type Reading } from './far-content';
import { type AnnexedPath, annexedPath, type NamedFile } from './sources';

const KEPT = { ttl: 600_000, updateAgeOnGet: true };
const readings = new LRUCache<string, Reading>({ ...KEPT, max: 100 });
/** In memory only, since none of it is verified. */
const blocks = new LRUCache<string, Buffer>({
  ...KEPT,
  ttlAutopurge: true,
  maxSize: 128e6,
  sizeCalculation: (block) => block.length,
});

const idOf = ({ dataset, key }: AnnexedPath): string => `${dataset.root}\0${key}`;

export function readingOf(file: AnnexedPath): Reading | undefined {
  return readings.get(idOf(file));
}

/** Blocks belong to one reading, so that none is shown without its source. */
const numbers = new WeakMap<Reading, number>();
let lastNumber = 0;

function blocksOf(reading: Reading): KeptBlocks {
  const number = numbers.get(reading) ?? ++lastNumber;
  numbers.set(reading, number);
  return {
    get: (index) => blocks.get(`${number} ${index}`),
    set: (index, block) => void blocks.set(`${number} ${index}`, block),
  };
}

async function readFar<T>(
  file: AnnexedPath,
  use: (file: PreviewedFile) => Promise<T>,
): Promise<T & { streamed: Streamed }> {
  const reading = readingOf(file) ?? { fetched: 0 };
  readings.set(idOf(file), reading);
  const content = new FarContent(file, reading);
  try {
    const size = await content.size();
    const far = new RangedBytes(size, (start, length) => content.range(start, length), blocksOf(reading));
    let isOver = false;
    const read = async (offset: number, length: number): Promise<Buffer> => {
      throwIfCancelled();
      return isOver ? Buffer.alloc(0) : far.read(offset, length);
    };
    const name = baseName(file.path);
    const outcome = use({ origin: file.dataset.root, stamp: file.key, name, size, far, read });
    await outcome.catch(() => {});
    // A reader may take a failed read for one unreadable part of the file, and a decompressor may be reading ahead.
    const { failure } = far;
    isOver = true;
    await far.settled();
    if (failure) throw failure.error;
    const streamed = { source: reading.source ?? null, bytes: content.fetched, verified: false as const };
    return { ...(await outcome), streamed };
  } finally {
    await content.close();
  }
}

/** Runs `use` on the content of a file that is not here, of which only what it reads is fetched. */
export async function withFarFile<T>(
  named: NamedFile,
  use: (file: PreviewedFile) => Promise<T>,
): Promise<T & { streamed: Streamed }> {
  const file = await annexedPath(named);
  return withoutAskingForTrust(() => readFar(file, use));
}
