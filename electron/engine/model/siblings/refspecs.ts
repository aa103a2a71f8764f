import { correspondingBranch } from '../../git/refs';
import { trackingPrefix } from '../../git/remote-settings';
import type { Clone } from './clone';
import type { ConfiguredSibling } from './configured';

export const HEADS = 'refs/heads/';
export const ANNEX_BRANCH = 'refs/heads/git-annex';

/** A ref to send: `id` is to become `target` on the sibling. */
export interface Outgoing {
  target: string;
  id: string;
}

export const shortName = (ref: string): string => ref.replace(/^refs\/(heads|tags)\//, '');

/** A branch or tag of the user's, as against those that git-annex keeps for itself. */
export function isUserRef(ref: string): boolean {
  if (!ref.startsWith(HEADS)) return ref.startsWith('refs/tags/');
  const name = shortName(ref);
  return !/^(git-annex$|synced\/|views\/)/.test(name) && correspondingBranch(name) === null;
}

/** The sibling's branches as they were last seen, by their names there. */
export function lastSeen(
  { refs }: Pick<Clone, 'refs'>,
  { name }: Pick<ConfiguredSibling, 'name'>,
): Map<string, string> {
  const prefix = trackingPrefix(name);
  return new Map(
    [...refs].flatMap(([ref, id]) =>
      ref.startsWith(prefix) && ref !== `${prefix}HEAD` ? [[HEADS + ref.slice(prefix.length), id]] : [],
    ),
  );
}

function expand(refspec: string, { refs, head }: Pick<Clone, 'refs' | 'head'>): Outgoing[] {
  const [named = '', renamed] = refspec.replace(/^\+/, '').split(':');
  const source = named === 'HEAD' ? HEADS + head.branch : named;
  const [before = '', after] = source.split('*');
  if (after !== undefined) {
    return [...refs]
      .filter(([ref]) => ref.startsWith(before) && ref.endsWith(after) && isUserRef(ref))
      .map(([ref, id]) => ({
        id,
        target: (renamed || source).replace('*', () => ref.slice(before.length, ref.length - after.length)),
      }));
  }
  const ref = [source, HEADS + source, `refs/tags/${source}`].find((candidate) => refs.has(candidate));
  const id = ref && refs.get(ref);
  if (!ref || !id) return [];
  const target = renamed || ref;
  return [
    { id, target: target.startsWith('refs/') ? target : ref.replace(/^(refs\/[^/]+\/).*/, '$1') + target },
  ];
}

/** The current branch first, since some hosts make the first branch pushed their default. Never the git-annex branch. */
export function outgoingRefs(
  clone: Pick<Clone, 'refs' | 'head'>,
  { defaultRefs }: Pick<ConfiguredSibling, 'defaultRefs'>,
  which: 'current' | 'all',
): Outgoing[] {
  const refspecs = [
    ...(clone.head.branch === null ? [] : ['HEAD']),
    ...defaultRefs,
    ...(which === 'all' ? ['refs/heads/*', 'refs/tags/*'] : []),
  ];
  const outgoing = new Map<string, Outgoing>();
  for (const ref of refspecs.flatMap((refspec) => expand(refspec, clone))) {
    if (ref.target !== ANNEX_BRANCH && !outgoing.has(ref.target)) outgoing.set(ref.target, ref);
  }
  return [...outgoing.values()];
}
