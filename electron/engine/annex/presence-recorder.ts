import { PassThrough } from 'node:stream';
import type { Repository } from '../git/repository';
import { uncancellable } from '../runtime/task';
import { annex } from './annex';
import { mergeAnnexBranches } from './merge';

/**
 * Runs `work`, which names each key once the holder `uuid` has it. git-annex records those meanwhile, on another core,
 * and finishes however `work` ends. A key may hold no space.
 */
export async function recordingPresent<T>(
  repository: Repository,
  uuid: string,
  work: (record: (key: string) => void) => Promise<T>,
): Promise<T> {
  const input = new PassThrough();
  let count = 0;
  const recording = uncancellable(async () => {
    await annex(repository, ['setpresentkey', '--batch'], { input, onLine() {} });
    // It leaves its lines in the journal, which a transfer by git-annex would commit.
    if (count > 0) await mergeAnnexBranches(repository);
  });
  recording.catch(() => {});
  try {
    return await work((key) => {
      count++;
      input.write(`${key} ${uuid} 1\n`);
    });
  } finally {
    input.end();
    await recording;
  }
}
