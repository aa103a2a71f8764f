import { covers } from '@shared/paths';
import { keyLogPath, readBranchFiles } from '../../annex/branch';
import { parsePresenceLog, parseUuidLog } from '../../annex/logs';
import { presenceOf, storedKeys } from '../../annex/objects';
import { type AnnexedFile, describeFiles, isAnnexed } from '../../annex/tracked-files';
import { GITLINK, type GitEntry, treeEntries } from '../../git/objects';
import type { Dataset } from '../../model/dataset';
import type { Clone } from '../../model/siblings/clone';
import type { ConfiguredSibling } from '../../model/siblings/configured';
import { type Holder, joinLogs, SIBLING_LOGS, type Sibling } from '../../model/siblings/siblings';
import type { PushOptions, PushScope } from './push-scopes';

/** The content that a push of one dataset is about, and what the git-annex branch says of it. */
export interface SelectedContent {
  /** Keys that are here, each with a path to report it by: the key itself for an old version. */
  present: Map<string, string>;
  absent: AnnexedFile[];
  holders(key: string): string[];
  wanted(sibling: ConfiguredSibling): string;
  /** Adds what the logs say of a sibling, which were read along with the rest. */
  describe(sibling: ConfiguredSibling): Sibling;
  holder(uuid: string): Holder;
}

export function annexedIn(dataset: Dataset, entries: GitEntry[]): Promise<AnnexedFile[]> {
  const blobs = entries.filter(({ mode }) => mode !== GITLINK);
  return describeFiles(dataset, blobs).then((files) => files.filter(isAnnexed));
}

export async function committedEntries(dataset: Dataset, commit: string | null): Promise<GitEntry[]> {
  return commit ? treeEntries(dataset, commit) : [];
}

/** `entries` are those of the commit that is pushed: only what was saved is published. */
export async function selectContent(
  scope: PushScope,
  clone: Clone,
  entries: GitEntry[],
  data: PushOptions['data'],
): Promise<SelectedContent> {
  const { dataset, changed } = scope;
  const paths = new Set(scope.paths);
  const chosen = entries.filter(({ path }) => covers(paths, path) && (!changed || changed.has(path)));
  const files = data === 'none' ? [] : await annexedIn(dataset, chosen);
  const isHere = await presenceOf(dataset, files);
  const present = new Map(files.flatMap(({ key, path }) => (isHere(key) ? [[key, path]] : [])));
  if (data === 'every-version') {
    // An old version has no path of its own, and may have had several, so paths do not narrow these.
    for (const key of await storedKeys(dataset)) if (!present.has(key)) present.set(key, key);
  }
  const absent = files.filter(({ key }) => !isHere(key));
  const keys = new Set([...present.keys(), ...absent.map(({ key }) => key)]);
  const logPaths = [...keys].map((key) => keyLogPath(key, '.log'));
  const logs = await readBranchFiles(
    dataset,
    data === 'none' ? [] : ['preferred-content.log', ...SIBLING_LOGS, ...logPaths],
  );
  const rules = parseUuidLog(logs.get('preferred-content.log'));
  const { describe, holder } = joinLogs(dataset, clone.config, logs, [...clone.siblings.values()]);

  return {
    present,
    absent,
    holders: (key) => parsePresenceLog(logs.get(keyLogPath(key, '.log'))),
    wanted: ({ uuid = '' }) => rules.get(uuid)?.trim() ?? '',
    describe,
    holder,
  };
}

/** Whether the location log says that any of `siblings` holds the key. */
export function isHeldBy(content: SelectedContent, key: string, siblings: ConfiguredSibling[]): boolean {
  const holders = content.holders(key);
  return siblings.some(({ uuid }) => uuid !== undefined && holders.includes(uuid));
}
