import type { WorkTree } from '../git/repository';
import { keyLogPath, readBranchFiles } from './branch';
import { parseTimedLog } from './logs';

/** A file of 1 TB in chunks of 1 MB has this many. Of one with more, only git-annex is asked. */
const MOST_CHUNKS = 1_100_000;
const MOST_SPLITTINGS = 4;

/** The keys of the chunks in which a remote holds a key, by the chunk log. One list for each chunk size that was used. */
export function chunkKeys(log: string | undefined, key: string, uuid: string): string[][] {
  const cut = key.indexOf('--');
  const own = [...parseTimedLog(log)].filter(
    ([subject, value]) => subject.startsWith(`${uuid}:`) && value !== '0',
  );
  return own.slice(0, MOST_SPLITTINGS).flatMap(([subject, value]) => {
    const size = subject.slice(uuid.length + 1);
    const count = /^\d+$/.test(size) && /^\d+$/.test(value) ? Number(value) : 0;
    if (count === 0 || count > MOST_CHUNKS) return [];
    return [
      Array.from({ length: count }, (_, at) => `${key.slice(0, cut)}-S${size}-C${at + 1}${key.slice(cut)}`),
    ];
  });
}

export async function readChunkKeys(
  dataset: WorkTree,
  uuid: string,
  keys: string[],
): Promise<Map<string, string[][]>> {
  const logs = await readBranchFiles(
    dataset,
    keys.map((key) => keyLogPath(key, '.log.cnk')),
  );
  return new Map(keys.map((key) => [key, chunkKeys(logs.get(keyLogPath(key, '.log.cnk')), key, uuid)]));
}
