import { covers } from '@shared/paths';
import { keyLogPath, readBranchFiles } from '../../annex/branch';
import { parsePresenceLog, parseRemoteSettings, parseUuidLog } from '../../annex/logs';
import { presenceOf, storedKeys } from '../../annex/objects';
import { type AnnexedFile, describeFiles, isAnnexed } from '../../annex/tracked-files';
import { GITLINK, type GitEntry, treeEntries } from '../../git/objects';
import type { Dataset } from '../../model/dataset';
import type { Remote } from '../../model/siblings/configured';
import type { PushOptions, PushScope } from './push-scopes';

/** The content that a push of one dataset is about, and what the git-annex branch says of it. */
export interface SelectedContent {
  /** Keys that are here, each with a path to report it by: the key itself for an old version. */
  present: Map<string, string>;
  absent: AnnexedFile[];
  holders(key: string): string[];
  wanted(remote: Remote): string;
  specialSettings(remote: Remote): Record<string, string>;
}

export function annexedIn(dataset: Dataset, entries: GitEntry[]): Promise<AnnexedFile[]> {
  const blobs = entries.filter(({ mode }) => mode !== GITLINK);
  return describeFiles(dataset, blobs).then((files) => files.filter(isAnnexed));
}

export async function committedEntries(dataset: Dataset, commit: string | null): Promise<GitEntry[]> {
  return commit ? treeEntries(dataset, commit, true) : [];
}

/** `entries` are those of the commit that is pushed: only what was saved is published. */
export async function selectContent(
  scope: PushScope,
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
    data === 'none' ? [] : ['preferred-content.log', 'remote.log', ...logPaths],
  );
  const rules = parseUuidLog(logs.get('preferred-content.log'));
  const specials = parseUuidLog(logs.get('remote.log'));
  return {
    present,
    absent,
    holders: (key) => parsePresenceLog(logs.get(keyLogPath(key, '.log'))),
    wanted: ({ uuid = '' }) => rules.get(uuid)?.trim() ?? '',
    specialSettings: ({ uuid = '' }) => parseRemoteSettings(specials.get(uuid) ?? ''),
  };
}

/** Whether the location log says that any of `remotes` holds the key. */
export function isHeldBy(content: SelectedContent, key: string, remotes: Remote[]): boolean {
  const holders = content.holders(key);
  return remotes.some(({ uuid }) => uuid !== undefined && holders.includes(uuid));
}
