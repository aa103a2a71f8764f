import type { WorkTree } from '../git/repository';
import { keyLogPath, readBranchFiles } from './branch';
import { parsePresenceLog } from './logs';
import { parseMetadataLog, valuesOf } from './metadata';

async function readEach<T>(
  dataset: WorkTree,
  keys: string[],
  suffix: string,
  parse: (log: string) => T,
): Promise<Map<string, T>> {
  const keyAt = new Map(keys.map((key) => [keyLogPath(key, suffix), key]));
  const logs = await readBranchFiles(dataset, [...keyAt.keys()]);
  return new Map([...logs].map(([path, log]) => [keyAt.get(path) ?? '', parse(log)]));
}

/** By key, as recorded: a leading colon marks a URL that a special remote claimed. Keys without a log are left out. */
export function readUrlLogs(dataset: WorkTree, keys: string[]): Promise<Map<string, string[]>> {
  return readEach(dataset, keys, '.log.web', parsePresenceLog);
}

/** By key, the names and versions under which the S3 remote with this uuid has stored it. */
export function readS3Versions(
  dataset: WorkTree,
  keys: string[],
  uuid: string,
): Promise<Map<string, { name: string; version: string }[]>> {
  return readEach(dataset, keys, '.log.rmet', (log) =>
    valuesOf(parseMetadataLog(log), `${uuid}:V`).flatMap((value) => {
      const cut = value.indexOf('#');
      return cut > 0 ? { version: value.slice(0, cut), name: value.slice(cut + 1) } : [];
    }),
  );
}
