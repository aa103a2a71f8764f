import { gitFields } from '../../git/git';
import type { Dataset } from '../../model/dataset';
import { parseRawLog } from '../../model/lineage/raw-log';
import type { Change } from '../../model/lineage/snapshot';
import type { Part } from './formats';

/** What each part changed against its base, by commit, from one process. */
export async function changesOf(
  dataset: Dataset,
  parts: Pick<Part, 'base' | 'commit'>[],
): Promise<Map<string, Change[]>> {
  const input = parts.map(({ commit, base }) => `${commit} ${base}\n`).join('');
  const args = ['diff-tree', '--stdin', '-r', '-z', '--raw', '--no-renames', '--ignore-submodules=none'];
  return new Map(
    parseRawLog(await gitFields(dataset, args, { input })).map(({ commit, changes }) => [commit, changes]),
  );
}
