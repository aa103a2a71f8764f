import { commitFiles } from '../git/commit';
import { type Config, readConfig } from '../git/config';
import type { WorkTree } from '../git/repository';
import { updateRefs } from '../git/update-ref';
import { uncancellable } from '../runtime/task';
import { readBranchFiles, tuningOf } from './branch';
import { mergeAnnexBranches } from './merge';
import { branchPath, TUNING_LOG } from './tuning';

const INCOMING = 'refs/remotes/lading-copy/git-annex';
/** For fewer keys, git-annex's own commands are as quick. */
const WORTH_IT_FROM = 50;

/** The time of a line that is written now. */
export const logTime = (): string => `${Math.floor(Date.now() / 1000)}s`;

/** Hands lines, by the path of their log, to git-annex as if a sibling's branch had them, and lets it merge them into its own. */
export async function mergeLines(
  dataset: WorkTree,
  lines: Map<string, string[]>,
  message: string,
): Promise<void> {
  const [present, tuning] = await Promise.all([
    readBranchFiles(dataset, [...lines.keys(), TUNING_LOG]),
    tuningOf(dataset),
  ]);
  const files = [...lines].flatMap(([path, offered]): [string, string][] => {
    const old = new Set(present.get(path)?.split('\n'));
    const fresh = [...new Set(offered)].filter((line) => !old.has(line));
    return fresh.length > 0 ? [[branchPath(path, tuning), `${fresh.join('\n')}\n`]] : [];
  });
  if (files.length === 0) return;
  // git-annex merges only a branch that is tuned as its own is.
  const differences = present.get(TUNING_LOG);
  if (differences) files.push([TUNING_LOG, differences]);
  try {
    await commitFiles(dataset, INCOMING, message, new Map(files));
    await mergeAnnexBranches(dataset, { force: true });
  } finally {
    await uncancellable(() => updateRefs(dataset, { [INCOMING]: null }));
  }
}

/** Whether so many new logs are better written by `mergeLines`, and nothing asks git-annex to write them in its own way. */
export async function suitsBulk(dataset: WorkTree, keys: number, known?: Config): Promise<boolean> {
  if (keys < WORTH_IT_FROM || process.env.GIT_ANNEX_VECTOR_CLOCK) return false;
  const config = known ?? (await readConfig(dataset));
  const isPrivate = config
    .keys()
    .some((key) => /^annex\.private$|\.annex-private$/.test(key) && config.flag(key));
  return !isPrivate && config.flag('lading.direct', true) && config.flag('annex.merge-annex-branches', true);
}
