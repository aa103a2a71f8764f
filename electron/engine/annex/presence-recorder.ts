import type { WorkTree } from '../git/repository';
import { uncancellable } from '../runtime/task';
import { keyLogPath, readBranchFiles } from './branch';
import { mergeLines, suitsBulk } from './log-lines';
import { parsePresenceLog, timeAfter } from './logs';
import { mergeAnnexBranches } from './merge';
import { recordPresent } from './urls';

const RECORD_EVERY_MS = 60_000;

async function recordNow(dataset: WorkTree, uuid: string, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  if (!(await suitsBulk(dataset, keys.length))) {
    await recordPresent(dataset, uuid, keys);
    // It leaves its lines in the journal, which a transfer by git-annex would commit.
    return mergeAnnexBranches(dataset);
  }
  const paths = keys.map((key) => keyLogPath(key, '.log'));
  const logs = await readBranchFiles(dataset, paths);
  const lines = paths.flatMap((path): [string, string[]][] => {
    const log = logs.get(path);
    return parsePresenceLog(log).includes(uuid) ? [] : [[path, [`${timeAfter(log, uuid)} 1 ${uuid}`]]];
  });
  await mergeLines(dataset, new Map(lines), 'update', logs);
}

/**
 * Runs `work`, which names each key once the holder `uuid` has it. git-annex records those once a minute, and the last
 * ones however `work` ends. A key may hold no space.
 */
export async function recordingPresent<T>(
  dataset: WorkTree,
  uuid: string,
  work: (record: (key: string) => void) => Promise<T>,
): Promise<T> {
  const waiting: string[] = [];
  let recording = Promise.resolve();
  const recordWaiting = (): Promise<void> => {
    // What has failed is still waiting, so only the last try counts.
    recording = recording
      .catch(() => {})
      .then(async () => {
        const keys = [...waiting];
        await uncancellable(() => recordNow(dataset, uuid, keys));
        waiting.splice(0, keys.length);
      });
    return recording;
  };
  const timer = setInterval(() => recordWaiting().catch(() => {}), RECORD_EVERY_MS);
  try {
    return await work((key) => waiting.push(key));
  } finally {
    clearInterval(timer);
    await recordWaiting();
  }
}
