import type { Parsed, Result } from '@shared/contract';
import { kindsOf } from '../../model/census';
import { addKind, addKindsOf, type Kinds } from '../../model/file-kinds';
import { childrenOf, isRefusedByGit, readableMember, walkHierarchy } from '../../model/hierarchy';
import type { Member } from '../../model/subdatasets';
import { openTreeSource } from '../../model/tree-source';

type Visit = Member & { isLeaf?: boolean };

export async function countKinds(params: Parsed<'dataset.kinds'>): Promise<Result<'dataset.kinds'>> {
  const source = await openTreeSource(params);
  const kinds: Kinds = new Map();
  const visit = async (member: Visit): Promise<void> => {
    const own = await kindsOf(member.dataset).catch((error) => {
      if (!isRefusedByGit(member, error)) throw error;
    });
    member.isLeaf = !own?.gitlinks;
    for (const [kind, { files, bytes }] of own?.kinds ?? []) addKind(kinds, kind, files, bytes);
  };
  if (source.commit) addKindsOf(kinds, await source.files());
  else
    await walkHierarchy<Visit>([{ dataset: source.dataset, prefix: '' }], {
      visit,
      children: async (member) => (member.isLeaf ? [] : childrenOf(member)),
      enter: readableMember,
    });
  const all = [...kinds].map(([kind, amount]) => ({ kind, ...amount }));
  return { kinds: all.sort((a, b) => b.bytes - a.bytes || b.files - a.files || (a.kind < b.kind ? -1 : 1)) };
}
