import { mergeAnnexBranches } from '../../annex/merge';
import { autoEnableRemotes } from '../../annex/special-remotes';
import { readConfig, setConfig } from '../../git/config';
import { fetchRefs } from '../../git/fetch';
import { resolveCommit } from '../../git/refs';
import { addRemote, removeRemote } from '../../git/remote';
import { trackingPrefix } from '../../git/remote-settings';
import type { Dataset } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { holdsHistory, isSiblingName, readConfiguredSiblings } from '../../model/siblings/configured';
import { isEnabled, readSiblings, type Sibling } from '../../model/siblings/siblings';
import { retrying } from '../../runtime/retry';
import { uncancellable } from '../../runtime/task';
import { explainFailure } from '../../system/tool-errors';
import { withConnection } from '../fetch/refresh-refs';

/** A git repository whose address the dataset's own logs hand to every clone. */
export const isGitType = ({ special, trust }: Sibling): boolean =>
  special?.type === 'git' && trust !== 'dead';

/** The special remotes that the user has removed from this clone, by the uuids of their entries in the log. */
const REMOVED = 'lading.removed-remote';

const enablesItself = ({ special }: Sibling): boolean =>
  /^(true|yes)$/i.test(special?.settings.autoenable ?? '');

/** Before a sibling is removed: keeps a later get from enabling it again unasked. */
export async function noteRemoval({ dataset, config }: Clone, name: string): Promise<void> {
  const sibling = (await readSiblings(dataset, config)).all.find((one) => one.name === name);
  if (!sibling?.special || !enablesItself(sibling)) return;
  await setConfig(dataset, { [REMOVED]: [...new Set([...config.all(REMOVED), sibling.special.configUuid])] });
}

async function removedByUser(dataset: Dataset): Promise<Sibling[]> {
  const config = await readConfig(dataset);
  const removed = config.all(REMOVED);
  if (removed.length === 0) return [];
  const { all } = await readSiblings(dataset, config);
  return all.filter((one) => wasLeftDisabled(one, all) && removed.includes(one.special?.configUuid ?? ''));
}

/** git-annex enables all or none, so those that the user has removed are removed again. */
async function autoEnableExcept(dataset: Dataset, removed: Sibling[]): Promise<string> {
  try {
    return await autoEnableRemotes(dataset);
  } finally {
    await uncancellable(async () => {
      const now = await readConfiguredSiblings(dataset);
      for (const { name } of removed) if (now.has(name)) await removeRemote(dataset, name);
    });
  }
}

/** `git annex init` tries once to enable what asks for it. A folder's place has to come from the user. */
export function wasLeftDisabled(sibling: Sibling, all: Sibling[]): boolean {
  const { name, special, trust } = sibling;
  return (
    !isEnabled(sibling) &&
    enablesItself(sibling) &&
    special?.type !== 'directory' &&
    trust !== 'dead' &&
    isSiblingName(name) &&
    !all.some((other) => isEnabled(other) && other.name === name)
  );
}

export async function enableAgain(dataset: Dataset, { name, special }: Sibling): Promise<boolean> {
  const isThere = async (): Promise<boolean> => (await readConfiguredSiblings(dataset)).has(name);
  if (await isThere()) return true;
  const removed = await removedByUser(dataset);
  if (removed.some((one) => one.name === name)) return false;
  const location = special?.type === 'git' ? special.settings.location : undefined;
  // That is all that git-annex does for one of these.
  if (location) await addRemote(dataset, name, location);
  else
    await retrying(async () => {
      const said = await autoEnableExcept(dataset, removed);
      if (await isThere()) return;
      const isOfAnother = (line: string): boolean =>
        line.includes('git-annex-remote-') && !line.includes(`git-annex-remote-${special?.type}`);
      throw explainFailure(
        said
          .split('\n')
          .filter((line) => !isOfAnother(line))
          .join('\n'),
      );
    });
  return true;
}

/** Takes in what a git sibling knows of where content is. Returns whether there was any news. */
export async function fetchLocations(dataset: Dataset, sibling: Sibling): Promise<boolean> {
  if (!holdsHistory(sibling)) return false;
  const ref = `${trackingPrefix(sibling.name)}git-annex`;
  const before = await resolveCommit(dataset, ref);
  await withConnection(await readClone(dataset), sibling, sibling.address, (env) =>
    fetchRefs(dataset, sibling.name, { refspecs: [`+refs/heads/git-annex:${ref}`], quiet: true, env }),
  );
  if ((await resolveCommit(dataset, ref)) === before) return false;
  await mergeAnnexBranches(dataset);
  return true;
}
