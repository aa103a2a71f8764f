import type { WorkTree } from '../git/repository';
import { keyLogPath, readBranchFiles } from './branch';
import { parsePresenceLog } from './logs';

/** For each key, the archives that datalad-archives would unpack it from. An archive may lie in another. */
export async function archivesOf(dataset: WorkTree, keys: string[]): Promise<Map<string, string[]>> {
  const archives = new Map<string, string[]>();
  for (let level = keys; level.length > 0; ) {
    const logs = await readBranchFiles(
      dataset,
      level.map((key) => keyLogPath(key, '.log.web')),
    );
    for (const key of level) {
      const urls = parsePresenceLog(logs.get(keyLogPath(key, '.log.web')));
      archives.set(
        key,
        urls.flatMap(
          (url) =>
            /^:?dl\+archive:(.+?)#path=/.exec(url)?.[1] ?? /^:?dl\+archive:([^/#]+)\//.exec(url)?.[1] ?? [],
        ),
      );
    }
    level = [...new Set(level.flatMap((key) => archives.get(key) ?? []))].filter((key) => !archives.has(key));
  }
  return archives;
}
