import { git } from './git';
import type { Repository } from './repository';

export interface UpdateOptions {
  /** For the reflog. */
  reason?: string;
  /** Changes a symbolic ref itself, and not the ref that it names. For HEAD, that detaches it. */
  noDeref?: boolean;
  /** Nothing changes unless these refs still have these ids. */
  from?: Record<string, string>;
}

/** Sets refs, by their full names, all at once or not at all. `null` deletes one. */
export async function updateRefs(
  repository: Repository,
  refs: Record<string, string | null>,
  { reason, noDeref, from = {} }: UpdateOptions = {},
): Promise<void> {
  const lines = Object.entries(refs).map(([ref, id]) => {
    const old = from[ref] ? ` ${from[ref]}` : '';
    return id === null ? `delete ${ref}${old}\n` : `update ${ref} ${id}${old}\n`;
  });
  if (lines.length === 0) return;
  const flags = [...(reason ? ['-m', reason] : []), ...(noDeref ? ['--no-deref'] : [])];
  await git(repository, ['update-ref', ...flags, '--stdin'], { input: lines.join('') });
}

/** Makes HEAD name a branch. The index and the files stay as they are. */
export async function attachHead(repository: Repository, branch: string, reason?: string): Promise<void> {
  await git(repository, ['symbolic-ref', ...(reason ? ['-m', reason] : []), 'HEAD', `refs/heads/${branch}`]);
}
