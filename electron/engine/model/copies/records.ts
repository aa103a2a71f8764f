import { parsePresenceLog, parseUuidLog } from '../../annex/logs';
import { gitFields } from '../../git/git';
import { readObjects } from '../../git/objects';
import type { Clone } from '../siblings/clone';
import { countCommits } from '../siblings/commits';
import { ANNEX_BRANCH } from '../siblings/refspecs';

const WORTH_KEEPING = /^remote\.log$|\/.*\.log(\.(web|met|rmt|rmet|cid|cnk))?$/;

/** What a file of the git-annex branch states, without the times at which it was stated. */
function statements(path: string, text: string): string[] {
  if (path === 'remote.log') return [...parseUuidLog(text).keys()];
  if (/\.log(\.web)?$/.test(path)) return parsePresenceLog(text);
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.replace(/^\S+ /, ''));
}

/**
 * How many files of the git-annex branch say something that none of the `published` tips of that branch says: where
 * else content is, URLs, metadata, special remotes. Without them, content on a special remote cannot be found again.
 */
export async function unsharedRecords(
  { dataset, refs, config, remotes }: Clone,
  published: string[],
): Promise<number> {
  const local = refs.get(ANNEX_BRANCH);
  if (!local || (published.length > 0 && (await countCommits(dataset, [local], published)) === 0)) return 0;
  const listing = published[0]
    ? ['diff-tree', '-r', '--no-renames', '--diff-filter=d', '--name-only', '-z', published[0], local]
    : ['ls-tree', '-r', '--name-only', '-z', local];
  const paths = (await gitFields(dataset, listing)).filter(
    (path) => WORTH_KEEPING.test(path) && !path.includes('\n'),
  );
  const [ours = [], ...theirs] = await Promise.all(
    [local, ...published].map((tip) =>
      readObjects(
        dataset,
        paths.map((path) => `${tip}:${path}`),
      ),
    ),
  );
  // This clone's own copies end with it, and a git sibling knows what it holds.
  const selfEvident = new Set([
    config.get('annex.uuid'),
    ...[...remotes.values()].flatMap(({ url, uuid }) => (url ? [uuid] : [])),
  ]);
  return paths.filter((path, index) => {
    const known = new Set(theirs.flatMap((files) => statements(path, files[index]?.toString() ?? '')));
    return statements(path, ours[index]?.toString() ?? '').some(
      (said) => !known.has(said) && !selfEvident.has(said),
    );
  }).length;
}
