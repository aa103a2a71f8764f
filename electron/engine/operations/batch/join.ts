import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { annex } from '../../annex/annex';
import { git, gitText } from '../../git/git';
import { GITLINK, readObjects } from '../../git/objects';
import { readHead, recordableCommit } from '../../git/refs';
import { installedAt } from '../../model/subdatasets';
import { addedModules, isMergedBelow, MODULES } from './clashes';
import type { Delivery, Target } from './collect';

/** Their ids must fit on a Windows command line. */
const MOST_PARENTS = 500;

/** The jobs' changes, as lines of `update-index --index-info`. */
async function indexLines(
  target: Target,
  deliveries: Delivery[],
  targets: Target[],
  head: string,
): Promise<string> {
  const { dataset } = target;
  const lines = new Map<string, string>();
  let modules: string | undefined;
  for (const change of deliveries.flatMap(({ changes }) => changes)) {
    const { path, after } = change;
    const added = path === MODULES ? await addedModules(target, change) : null;
    const child = isMergedBelow(target, change, targets) && installedAt(dataset, path);
    if (added !== null) {
      modules ??= (await readObjects(dataset, [`${head}:${MODULES}`]))[0]?.toString() ?? '';
      if (!modules.includes(added)) modules += added;
    } else if (!child) lines.set(path, after ? `${after.mode} ${after.id}` : `0 ${'0'.repeat(head.length)}`);
    else if (!lines.has(path)) lines.set(path, `${GITLINK} ${await recordableCommit(child)}`);
  }
  if (modules !== undefined) {
    lines.set(
      MODULES,
      `100644 ${await gitText(dataset, ['hash-object', '-w', '--stdin'], { input: modules })}`,
    );
  }
  return [...lines].map(([path, line]) => `${line}\t${path}\0`).join('');
}

/** The jobs' paths are known not to clash, so the tree is put together directly: git's octopus would take a step for each. */
async function mergeCommit(
  target: Target,
  deliveries: Delivery[],
  targets: Target[],
  head: string,
  message: string,
): Promise<string> {
  const { dataset } = target;
  const env = { GIT_INDEX_FILE: join(dataset.gitDir, `lading-merge-${randomUUID()}`) };
  try {
    await gitText(dataset, ['read-tree', head], { env });
    const input = await indexLines(target, deliveries, targets, head);
    await gitText(dataset, ['update-index', '-z', '--index-info'], { env, input });
    const tree = await gitText(dataset, ['write-tree'], { env });
    const parents = [head, ...deliveries.map(({ commit }) => commit)].flatMap((commit) => ['-p', commit]);
    return await gitText(dataset, ['commit-tree', ...parents, tree], { input: message });
  } finally {
    await rm(env.GIT_INDEX_FILE, { force: true });
  }
}

/** Merges those deliveries that the dataset does not have yet. Its subdatasets must have been done. */
export async function joinInto(
  target: Target,
  deliveries: Delivery[],
  targets: Target[],
  message: string,
): Promise<void> {
  const { dataset } = target;
  const start = (await recordableCommit(dataset)) ?? '';
  const input = [`^${start}`, ...deliveries.map(({ commit }) => commit), ''].join('\n');
  const unmerged = new Set((await gitText(dataset, ['rev-list', '--stdin'], { input })).split('\n'));
  const fresh = deliveries.filter(({ commit }) => unmerged.delete(commit));
  const [only] = fresh;
  if (!only) return;
  let head = start;
  if (
    fresh.length === 1 &&
    only.base === start &&
    target.prefix !== '' &&
    targets.every((other) => !other.prefix.startsWith(`${target.prefix}/`))
  ) {
    head = only.commit;
  } else
    while (fresh.length > 0)
      head = await mergeCommit(target, fresh.splice(0, MOST_PARENTS), targets, head, message);
  if ((await readHead(dataset)).adjusted) await annex(dataset, ['merge', head]);
  else await git(dataset, ['merge', '--quiet', '--ff-only', '--no-autostash', head]);
}
