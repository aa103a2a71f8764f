import { joinPath } from '@shared/paths';
import { GITLINK } from '../../git/objects';
import { ifCommitsKnown } from '../../git/refs';
import { diffTrees } from '../../git/trees';
import type { Dataset } from '../dataset';
import { installedAt } from '../subdatasets';
import type { Commit } from './list';

export interface ChangedFile {
  /** From the top dataset. */
  path: string;
  state: 'added' | 'modified' | 'deleted';
  /** The dataset that holds it, and what the commit has there. A gitlink is a subdataset that cannot be looked into. */
  dataset: Dataset;
  mode: string;
  id: string;
}

async function between(
  dataset: Dataset,
  prefix: string,
  from: string | undefined,
  to: string,
): Promise<ChangedFile[]> {
  const files: ChangedFile[][] = [];
  for (const { path: own, before, after } of await diffTrees(dataset, from ?? null, to)) {
    const path = joinPath(prefix, own);
    const { mode = '000000', id = '' } = after ?? {};
    const inner = mode === GITLINK ? installedAt(dataset, own) : null;
    const old = before?.mode === GITLINK ? before.id : undefined;
    const inside =
      inner && (await ifCommitsKnown(inner, old ? [old, id] : [id], () => between(inner, path, old, id)));
    const state = !before ? 'added' : after ? 'modified' : 'deleted';
    files.push(inside ?? [{ path, state, dataset, mode, id }]);
  }
  return files.flat();
}

/** The files that a commit changed against its first parent, through installed subdatasets. */
export function changedBy(dataset: Dataset, { commit, parents }: Commit): Promise<ChangedFile[]> {
  return between(dataset, '', parents[0], commit);
}
