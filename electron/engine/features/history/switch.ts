import type { Parsed, Result } from '@shared/contract';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { propagateAdjusted } from '../../annex/adjusted';
import { addBranch } from '../../git/branch';
import { requireBranchesFree } from '../../git/linked-work-trees';
import { GITLINK } from '../../git/objects';
import { listRefs, readHead, resolveCommit } from '../../git/refs';
import { commitIds } from '../../git/rev-list';
import { diffTrees } from '../../git/trees';
import { requireFinished } from '../../git/unfinished';
import { attachHead, updateRefs } from '../../git/update-ref';
import { type Dataset, openDataset } from '../../model/dataset';
import { RESERVED } from '../../model/ref-names';
import { installedAt } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { type Keeping, keepingIn } from '../../operations/checkout/aside';
import { adjustedFor, advanceBranch, checkOut, planCheckout } from '../../operations/checkout/checkout';
import { Tally } from '../../runtime/tally';

/** Commits made without a branch would be out of reach once HEAD leaves them. */
async function requireKept(dataset: Dataset): Promise<void> {
  const [alone] = await commitIds(dataset, { tips: ['HEAD'], exceptNamed: true, limit: 1 });
  if (!alone) return;
  const name = `kept-${alone.slice(0, 8)}`;
  throw new LadingError(
    'unkept-commits',
    'What was saved here is on no branch, and switching would leave it behind.',
    {
      fix: fixBy('Keep it on a branch', 'history.createBranch', { dataset: dataset.root, name }),
    },
  );
}

async function switchBranch(
  keeping: Keeping,
  dataset: Dataset,
  name: string,
  commit: string,
  tracks?: string,
): Promise<void> {
  const { adjusted } = await readHead(dataset);
  const shown = adjusted ? `adjusted/${name}${adjusted.slice(adjusted.lastIndexOf('('))}` : name;
  await requireBranchesFree(dataset, [name, shown]);
  // An adjusted branch from before may hold commits of its own, so it is entered as it is and then brought up to date.
  const earlier = adjusted && (await resolveCommit(dataset, `refs/heads/${shown}`));
  const target = earlier || (await adjustedFor(dataset, commit));
  await checkOut(keeping, await planCheckout(dataset, target), async () => {
    if (tracks) await addBranch(dataset, name, tracks, { track: true });
    if (adjusted && !earlier)
      await updateRefs(
        dataset,
        { [`refs/heads/${shown}`]: target, [`refs/basis/${shown}`]: commit },
        { reason: 'switch' },
      );
    await attachHead(dataset, shown, `checkout: moving to ${shown}`);
  });
  if (!earlier) return;
  await propagateAdjusted(dataset);
  await advanceBranch(
    keeping,
    dataset,
    (await resolveCommit(dataset, `refs/heads/${name}`)) ?? commit,
    'switch',
  );
}

async function switchTag(keeping: Keeping, dataset: Dataset, name: string, commit: string): Promise<void> {
  if ((await readHead(dataset)).adjusted) {
    throw new LadingError(
      'needs-branch',
      'On an adjusted branch, files can only be shown through a branch.',
      {
        fix: fixBy('Make one from the tag', 'history.createBranch', {
          dataset: dataset.root,
          name: `from-${name}`,
          revision: commit,
          switch: true,
        }),
      },
    );
  }
  await checkOut(keeping, await planCheckout(dataset, commit), () =>
    updateRefs(dataset, { HEAD: commit }, { noDeref: true, reason: `checkout: moving to ${name}` }),
  );
}

async function switchLocked(
  keeping: Keeping,
  dataset: Dataset,
  { name, kind }: Parsed<'history.switch'>,
): Promise<void> {
  requireFinished(dataset);
  await propagateAdjusted(dataset);
  const refs = [...(await listRefs(dataset)).keys()];
  const local = kind !== 'tag' && refs.find((ref) => ref === `refs/heads/${name}`);
  const tag = kind !== 'branch' && refs.find((ref) => ref === `refs/tags/${name}`);
  const fetched =
    kind !== 'tag' && refs.find((ref) => ref.replace(/^refs\/remotes\/[^/]+\//, '\0') === `\0${name}`);
  const ref = local || tag || fetched;
  const commit = ref && !RESERVED.test(name) && (await resolveCommit(dataset, ref));
  if (!commit)
    throw new LadingError(
      'no-such-revision',
      `There is no ${kind ?? 'branch or tag'} "${name}" to switch to.`,
    );
  if ((await readHead(dataset)).branch === null && commit !== (await resolveCommit(dataset, 'HEAD')))
    await requireKept(dataset);
  if (ref === tag) await switchTag(keeping, dataset, name, commit);
  else await switchBranch(keeping, dataset, name, commit, ref === local ? undefined : ref);
}

export function switchTo(params: Parsed<'history.switch'>): Promise<Result<'history.switch'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    const tally = new Tally();
    const left = await resolveCommit(dataset, 'HEAD');
    await switchLocked(keepingIn(dataset, 'Replaced by a switch', tally), dataset, params);
    tally.done++;
    for (const { path, before, after } of await diffTrees(dataset, left, 'HEAD'))
      if ((after ?? before)?.mode === GITLINK && installedAt(dataset, path))
        tally.note(
          `${params.name} records the subdataset ${path} differently. Its files were left as they are.`,
        );
    return tally.report();
  });
}
