import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { ensureAnnex } from '../../annex/init';
import { forgetAnnexHistory, mergeAnnexBranches } from '../../annex/merge';
import { fetchRefs } from '../../git/fetch';
import { requireBranchesFree } from '../../git/linked-work-trees';
import { pushAll } from '../../git/push';
import { listRefs, resolveCommit } from '../../git/refs';
import { commitCount } from '../../git/rev-list';
import { type Dataset, openDataset } from '../../model/dataset';
import { holdsHistory, readConfiguredSiblings } from '../../model/siblings/configured';
import { isEnabled, readSiblings } from '../../model/siblings/siblings';
import { withWriteLock } from '../../model/write-lock';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';

const BRANCH = 'refs/heads/git-annex';
const trackingRef = (sibling: string): string => `refs/remotes/${sibling}/git-annex`;

async function lengthOf(dataset: Dataset): Promise<number> {
  const tip = await resolveCommit(dataset, BRANCH);
  return tip ? commitCount(dataset, { tips: [tip] }) : 0;
}

export async function annexHistory(
  params: Parsed<'housekeeping.history'>,
): Promise<Result<'housekeeping.history'>> {
  const dataset = openDataset(params.dataset);
  const [commits, known, refs] = await Promise.all([
    lengthOf(dataset),
    readSiblings(dataset),
    listRefs(dataset),
  ]);
  const siblings = known.all
    .filter(isEnabled)
    .map(({ name }) => name)
    .filter((name) => refs.has(trackingRef(name)));
  return { commits, dead: known.holders().filter(({ trust }) => trust === 'dead').length, siblings };
}

/** What a sibling knows is merged before the squash, and the lease refuses if it has learnt more since. */
async function squash(
  dataset: Dataset,
  { dropDead, siblings = [] }: Parsed<'housekeeping.squash'>,
  tally: Tally,
): Promise<void> {
  if (!(await ensureAnnex(dataset)))
    throw new LadingError('no-annex', 'This dataset has no git-annex branch.');
  await requireBranchesFree(dataset, ['git-annex']);
  const configured = await readConfiguredSiblings(dataset);
  const leases = new Map<string, string | null>();
  for (const name of siblings) {
    if (!holdsHistory(configured.get(name)))
      throw new LadingError('not-found', `There is no sibling "${name}" with a git history.`);
    task().phase(`Fetching from ${name}`);
    await fetchRefs(dataset, name, { refspecs: [`+${BRANCH}:${trackingRef(name)}`] });
    leases.set(name, await resolveCommit(dataset, trackingRef(name)));
  }
  const before = await lengthOf(dataset);
  task().phase('Squashing');
  await mergeAnnexBranches(dataset, { force: true });
  await forgetAnnexHistory(dataset, { dropDead });
  tally.done++;
  tally.note(`The git-annex branch had ${plural(before, 'commit')} and now has ${await lengthOf(dataset)}.`);
  for (const [name, lease] of leases) {
    task().phase(`Pushing to ${name}`);
    await tally.attempt(name, async () => {
      await pushAll(dataset, name, [`${BRANCH}:${BRANCH}`], { leases: new Map([[BRANCH, lease ?? '']]) });
      tally.note(`Replaced the git-annex branch of ${name}.`);
    });
  }
}

export async function squashHistory(
  params: Parsed<'housekeeping.squash'>,
): Promise<Result<'housekeeping.squash'>> {
  const dataset = openDataset(params.dataset);
  const tally = new Tally();
  await withWriteLock(dataset, () => squash(dataset, params, tally));
  return tally.report();
}
