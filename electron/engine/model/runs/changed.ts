import { joinPath } from '@shared/paths';
import { gitFields, gitText } from '../../git/git';
import { GITLINK } from '../../git/objects';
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
  const base = from ?? (await gitText(dataset, ['hash-object', '-t', 'tree', '--stdin'], { input: '' }));
  const fields = await gitFields(dataset, ['diff-tree', '-r', '-z', '--raw', '--no-renames', base, to, '--']);
  const files: ChangedFile[][] = [];
  for (let at = 0; at < fields.length; at += 2) {
    const [oldMode, mode = '', oldId, id = '', letter] = (fields[at] ?? '').slice(1).split(' ');
    const own = fields[at + 1] ?? '';
    const path = joinPath(prefix, own);
    const inner = mode === GITLINK ? installedAt(dataset, own) : null;
    const inside =
      inner && (await between(inner, path, oldMode === GITLINK ? oldId : undefined, id).catch(() => null));
    const state = letter === 'A' ? 'added' : letter === 'D' ? 'deleted' : 'modified';
    files.push(inside ?? [{ path, state, dataset, mode, id }]);
  }
  return files.flat();
}

/** The files that a commit changed against its first parent, through installed subdatasets. */
export function changedBy(dataset: Dataset, { commit, parents }: Commit): Promise<ChangedFile[]> {
  return between(dataset, '', parents[0], commit);
}
