import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Unused } from '@shared/contract/housekeeping';
import { joinPath } from '@shared/paths';
import { archivesOf } from '../../annex/archive-keys';
import { linkedKey } from '../../annex/links';
import { describeFiles } from '../../annex/tracked-files';
import { gitFields, gitText, readGit } from '../../git/git';
import { inertEnvironment } from '../../git/inert';
import { GITLINK, type GitEntry } from '../../git/objects';
import { listRefs } from '../../git/refs';
import { type Dataset, openDataset } from '../../model/dataset';
import { installedHierarchy } from '../../model/hierarchy';
import { inventoryOf } from '../../model/inventory';
import { counts, otherHolders } from '../../model/siblings/locations';
import { readSiblings } from '../../model/siblings/siblings';
import type { Member } from '../../model/subdatasets';
import { inParallel } from '../../runtime/parallel';
import { ownKeys, storedSize } from './store';

const REGULAR = '100644';

/** The commits of every ref, stash and work tree, without the git-annex branch. One a line. */
async function tipsOf(dataset: Dataset): Promise<string> {
  const refs = [...(await listRefs(dataset))].filter(([name]) => !/\/git-annex$|^refs\/annex\//.test(name));
  const tips = refs.map(([, id]) => id);
  if (refs.some(([name]) => name === 'refs/stash')) {
    // A stash keeps the staged and the untracked files in its parents.
    tips.push(
      ...(await gitText(dataset, ['log', '--walk-reflogs', '--format=%H %P', 'refs/stash', '--'])).split(
        /\s+/,
      ),
    );
  }
  const trees = await gitText(dataset, ['worktree', 'list', '--porcelain']);
  for (const [, id = ''] of trees.matchAll(/^HEAD ([\da-f]+)$/gm)) if (/[^0]/.test(id)) tips.push(id);
  return [...new Set(tips)].map((id) => `${id}\n`).join('');
}

/** The keys of all files in the trees of `tips`, and in the index of every work tree. */
async function keysInUse(dataset: Dataset, tips: string): Promise<string[]> {
  const entries: GitEntry[] = [];
  await readGit(
    dataset,
    [
      'rev-list',
      '--objects',
      '--no-object-names',
      '--no-walk',
      '--indexed-objects',
      '--filter=object:type=blob',
      '--stdin',
    ],
    {
      input: tips,

      onLine: (id) => entries.push({ id, mode: REGULAR, path: '' }),
    },
  );
  return (await describeFiles(dataset, entries)).flatMap(({ key }) => key ?? []);
}

/** Links that are in the work tree but not in the index: a file renamed by hand, or an add that was cut short. */
async function keysUnstaged(dataset: Dataset): Promise<string[]> {
  const paths = await gitFields(dataset, ['ls-files', '--others', '--modified', '-z'], {
    env: await inertEnvironment(dataset),
  });
  return paths.flatMap((path) => linkedKey(join(dataset.root, path)) ?? []);
}

/** The stored keys that nothing uses. Unlike `git annex unused`, it writes nothing and spares archives that files come from. */
export async function unusedKeys(dataset: Dataset): Promise<Set<string>> {
  const unused = await ownKeys(dataset);
  const spare = (keys: Iterable<string | null>): void => {
    for (const key of keys) unused.delete(key ?? '');
  };
  if (unused.size > 0) spare((await inventoryOf(dataset)).map(({ key }) => key));
  if (unused.size === 0) return unused;
  const used = [...(await keysInUse(dataset, await tipsOf(dataset))), ...(await keysUnstaged(dataset))];
  spare(used);
  const { all } = await readSiblings(dataset);
  if (all.some(({ special }) => special?.type === 'datalad-archives'))
    spare((await archivesOf(dataset, used)).keys());
  return unused;
}

type Former = NonNullable<Unused['was']>;

/** For each key, the newest commit that took it away from a file. */
async function formerFiles(dataset: Dataset, keys: Set<string>): Promise<Map<string, Former>> {
  const tips = await tipsOf(dataset);
  const losses = new Map<string, GitEntry & { was: Former }>();
  let commit = { commit: '', subject: '', time: 0 };
  let change: string[] | undefined;
  const onLine = (field: string): void => {
    if (change) {
      const [mode = '', , id = '', , status] = change;
      const was: Former = { ...commit, path: field, how: status === 'D' ? 'deleted' : 'replaced' };
      if (mode !== GITLINK && !losses.has(id)) losses.set(id, { id, mode, path: field, was });
      change = undefined;
    } else if (/^\n?:/.test(field)) change = field.slice(field.indexOf(':') + 1).split(' ');
    else {
      const [id = '', seconds, ...words] = field.trim().split(' ');
      commit = { commit: id, subject: words.join(' '), time: Number(seconds) * 1000 };
    }
  };
  const args = [
    'log',
    '--raw',
    '-z',
    '--no-abbrev',
    '--no-renames',
    '--diff-filter=DMT',
    '--format=%H %ct %s',
    '--date-order',
  ];
  // What only a merge took away is looked for afterwards: a merge repeats each change of the branch that it brings in.
  for (const merges of tips === '' ? [] : [['--no-merges'], ['--merges', '-m']])
    await readGit(dataset, [...args, ...merges, '--no-ext-diff', '--no-textconv', '--stdin'], {
      input: tips,

      separator: '\0',
      onLine,
    });
  const entries = [...losses.values()];
  const former = new Map<string, Former>();
  for (const [index, { key }] of (await describeFiles(dataset, entries)).entries()) {
    const was = entries[index]?.was;
    if (key && was && keys.has(key) && !former.has(key)) former.set(key, was);
  }
  return former;
}

async function unusedIn({ dataset, prefix }: Member): Promise<Unused[]> {
  const keys = await unusedKeys(dataset);
  if (keys.size === 0) return [];
  const [former, holders] = await Promise.all([formerFiles(dataset, keys), otherHolders(dataset, keys)]);
  return [...keys].map((key) => {
    const was = former.get(key);
    return {
      subdataset: prefix,
      key,
      size: storedSize(dataset, key),
      copies: holders.get(key)?.filter(counts).length ?? 0,
      was: was ? { ...was, path: joinPath(prefix, was.path) } : null,
    };
  });
}

export async function listUnused(
  params: Parsed<'housekeeping.unused'>,
): Promise<Result<'housekeeping.unused'>> {
  const found = await inParallel(await installedHierarchy(openDataset(params.dataset)), unusedIn);
  return { unused: found.flat().sort((a, b) => b.size - a.size || a.key.localeCompare(b.key)) };
}
