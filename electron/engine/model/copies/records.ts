import { parsePresenceLog, parseUuidLog } from '../../annex/logs';
import { readObjects } from '../../git/objects';
import { diffTrees } from '../../git/trees';
import type { Clone } from '../siblings/clone';
import { countCommits } from '../siblings/commits';
import { gitSiblings } from '../siblings/configured';
import { ANNEX_BRANCH } from '../siblings/refspecs';

const WORTH_KEEPING = /^remote\.log$|\/.*\.log(\.(web|met|rmt|rmet|cid|cnk))?$/;

/** Rules and trust: a line is about the repository whose uuid starts it, or about all. */
const RULES = /^(trust|group|(preferred|required|group-preferred)-content|numcopies|mincopies|config)\.log$/;

/** What a file of the git-annex branch states, without the times at which it was stated. */
function statements(path: string, text: string): string[] {
  if (path === 'remote.log') return [...parseUuidLog(text).keys()];
  if (RULES.test(path))
    return text.split('\n').flatMap((line) => line.replace(/^[\d.]+s | timestamp=\S+$/g, '') || []);
  if (/\.log(\.web)?$/.test(path)) return parsePresenceLog(text);
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.replace(/^\S+ /, ''));
}

/**
 * How many files of the git-annex branch say something that none of the `published` tips of that branch says: where
 * else content is, URLs, metadata, special remotes, rules. Without them, content on a special remote cannot be found again.
 */
export async function unsharedRecords(
  { dataset, refs, config, siblings }: Clone,
  published: string[],
): Promise<number> {
  const local = refs.get(ANNEX_BRANCH);
  if (!local || (published.length > 0 && (await countCommits(dataset, [local], published)) === 0)) return 0;
  const changes = await diffTrees(dataset, published[0] ?? null, local);
  const paths = changes
    .flatMap(({ path, after }) => (after ? [path] : []))
    .filter((path) => (WORTH_KEEPING.test(path) || RULES.test(path)) && !path.includes('\n'));
  const [ours = [], ...theirs] = await Promise.all(
    [local, ...published].map((tip) =>
      readObjects(
        dataset,
        paths.map((path) => `${tip}:${path}`),
      ),
    ),
  );
  // This clone's own copies end with it, and a git sibling knows what it holds.
  const selfEvident = new Set([config.get('annex.uuid'), ...gitSiblings(siblings).map(({ uuid }) => uuid)]);
  return paths.filter((path, index) => {
    const known = new Set(theirs.flatMap((files) => statements(path, files[index]?.toString() ?? '')));
    const text = ours[index]?.toString();
    // A file that the branch lists and git cannot read may say anything.
    return (
      text === undefined ||
      statements(path, text).some(
        (said) =>
          !known.has(said) && !selfEvident.has(said) && !said.startsWith(`${config.get('annex.uuid')} `),
      )
    );
  }).length;
}
