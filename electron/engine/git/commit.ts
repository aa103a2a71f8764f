import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parentPath } from '@shared/paths';
import { annex } from '../annex/annex';
import type { Dataset } from '../datasets/dataset';
import { uncancellable } from '../jobs/task';
import { git, gitFields } from './git';
import { porcelain } from './porcelain';
import { readHead, resolveCommit } from './refs';

/** What is staged, each as a line of `update-index --index-info`; mode 0 removes. */
async function stagedChanges(dataset: Dataset): Promise<{ path: string; line: string }[]> {
  const fields = await gitFields(dataset, ['diff', '--cached', '--raw', '-z', '--no-renames', '--no-abbrev']);
  const changes = [];
  for (let at = 0; at < fields.length; at += 2) {
    const [, mode, , id] = (fields[at] ?? '').split(' ');
    const path = fields[at + 1] ?? '';
    changes.push({ path, line: `${mode} ${id}\t${path}\0` });
  }
  return changes;
}

function covers(paths: Set<string>, path: string): boolean {
  return paths.has(path) || (path !== '' && covers(paths, parentPath(path)));
}

/** Carries commits made on an adjusted branch over to the branch that it derives from. */
export async function propagateAdjusted(dataset: Dataset): Promise<void> {
  const { branch, adjusted } = await readHead(dataset);
  if (!adjusted) return;
  const synced = `refs/heads/synced/${branch}`;
  const existed = await resolveCommit(dataset, synced);
  await annex(dataset, [
    'sync',
    '--no-push',
    '--no-pull',
    '--no-commit',
    '--no-resolvemerge',
    '--no-content',
  ]);
  if (!existed) await git(dataset, ['update-ref', '-d', synced]);
}

/**
 * Commits what is staged, or only the part at or under `paths`; the rest stays staged. Returns whether there was any.
 * `git commit -- <paths>` will not do: it reads the work tree again, and would record a subdataset's adjusted HEAD.
 */
export async function commitStaged(dataset: Dataset, message: string, paths?: string[]): Promise<boolean> {
  const staged = await stagedChanges(dataset);
  const chosen = new Set(paths ?? ['']);
  const wanted = staged.filter(({ path }) => covers(chosen, path));
  if (wanted.length === 0) return false;
  const scratch = join(dataset.gitDir, `lading-commit-${randomUUID()}`);
  const env: Record<string, string> =
    wanted.length < staged.length ? { GIT_INDEX_FILE: `${scratch}.index` } : {};
  await uncancellable(async () => {
    try {
      if (env.GIT_INDEX_FILE) {
        await git(dataset, ['read-tree', (await resolveCommit(dataset, 'HEAD')) ?? '--empty'], { env });
        await git(dataset, ['update-index', '-z', '--index-info'], {
          env,
          input: wanted.map(({ line }) => line).join(''),
        });
      }
      await writeFile(scratch, message);
      await porcelain(
        dataset,
        (client) => client.raw(['commit', '--cleanup=whitespace', '--file', scratch]),
        env,
      );
    } finally {
      await rm(scratch, { force: true });
      await rm(`${scratch}.index`, { force: true });
    }
    await propagateAdjusted(dataset);
  });
  return true;
}
