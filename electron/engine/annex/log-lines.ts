import { join } from 'node:path';
import { commitFiles } from '../git/commit';
import { type Config, readConfig } from '../git/config';
import { resolveCommit } from '../git/refs';
import type { WorkTree } from '../git/repository';
import { updateRefs } from '../git/update-ref';
import { uncancellable } from '../runtime/task';
import { namesIn } from '../system/files';
import { readBranchFiles, tuningOf } from './branch';
import { mergeAnnexBranches } from './merge';
import { branchPath } from './tuning';

const INCOMING = 'refs/remotes/lading-copy/git-annex';
/** For fewer keys, git-annex's own commands are as quick. */
const WORTH_IT_FROM = 50;

/** The time of a line that is written now. */
export const logTime = (): string => `${Math.floor(Date.now() / 1000)}s`;

/**
 * Hands lines, by the path of their log, to git-annex as if a sibling's branch had them, and lets it merge them into its
 * own. `known` has those logs, if they have been read.
 */
export async function mergeLines(
  dataset: WorkTree,
  lines: Map<string, string[]>,
  message: string,
  known?: Map<string, string>,
): Promise<void> {
  const [present, tuning, tip] = await Promise.all([
    known ?? readBranchFiles(dataset, [...lines.keys()]),
    tuningOf(dataset),
    resolveCommit(dataset, 'refs/heads/git-annex'),
  ]);
  // A log that has its old lines too needs no merging, which is much quicker. Private ones must stay out of the branch.
  const keepsOld = (await namesIn(join(dataset.commonDir, 'annex', 'journal-private'))).length === 0;
  const files = [...lines].flatMap(([path, offered]): [string, string][] => {
    const old = new Set(present.get(path)?.split('\n').filter(Boolean));
    const fresh = [...new Set(offered)].filter((line) => !old.has(line));
    const all = keepsOld ? [...old, ...fresh] : fresh;
    return fresh.length > 0 ? [[branchPath(path, tuning), `${all.join('\n')}\n`]] : [];
  });
  if (files.length === 0) return;
  try {
    await commitFiles(dataset, INCOMING, message, new Map(files), tip ?? undefined);
    await mergeAnnexBranches(dataset, { force: true });
  } finally {
    await uncancellable(() => updateRefs(dataset, { [INCOMING]: null }));
  }
}

/** Whether so many keys' logs are better written by `mergeLines`, and nothing asks git-annex to write them in its own way. */
export async function suitsBulk(dataset: WorkTree, keys: number, known?: Config): Promise<boolean> {
  if (keys < WORTH_IT_FROM || process.env.GIT_ANNEX_VECTOR_CLOCK) return false;
  const config = known ?? (await readConfig(dataset));
  const isPrivate = config
    .keys()
    .some((key) => /^annex\.private$|\.annex-private$/.test(key) && config.flag(key));
  return !isPrivate && config.flag('lading.direct', true) && config.flag('annex.merge-annex-branches', true);
}
