import type { Report } from '@shared/contract/common';
import { LadingError, toProblem } from '@shared/errors';
import { plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { requireIdentity } from '../../git/identity';
import { GITLINK } from '../../git/objects';
import { readHead } from '../../git/refs';
import { updateRefs } from '../../git/update-ref';
import type { Dataset } from '../../model/dataset';
import { someNames, unsavedPaths } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import { addTo } from '../../runtime/groups';
import { Tally } from '../../runtime/tally';
import { task, uncancellable } from '../../runtime/task';
import { type Keeping, keepingIn } from '../checkout/aside';
import { type Clash, findClashes, foldersAbove } from './clashes';
import { collect, type Delivery, makeSubdataset, type Target } from './collect';
import { download, takeIn } from './content';
import { attemptOf } from './formats';
import { joinInto } from './join';
import { refresh } from './status';
import { attemptsOf, type BatchRecord, saveBatch, withBatch } from './store';

const branchFor = (batch: BatchRecord, { attempt }: Delivery): string => `batch/${batch.id}/${attempt}`;

async function finishedDeliveries(top: Dataset, batch: BatchRecord): Promise<Delivery[]> {
  const { states } = await refresh(top, batch);
  return [...attemptsOf(batch).values()].flatMap(({ job, round, index }) => {
    if (batch.jobs[job]?.state !== 'finished') return [];
    const attempt = attemptOf(round.name, index);
    const parts = states.get(attempt)?.parts;
    if (!parts)
      throw new LadingError(
        'not-found',
        `The results of ${batch.jobs[job].item} cannot be read yet. Try again shortly.`,
      );
    return parts.map((part, index) => ({ ...part, job, attempt, index, changes: [] }));
  });
}

async function requireRoom(top: Dataset, batch: BatchRecord, deliveries: Delivery[]): Promise<void> {
  const { branch } = await readHead(top);
  if (batch.branch !== null && branch !== batch.branch) {
    throw new LadingError(
      'other-branch',
      `This batch was started on the branch ${batch.branch}. Switch back to it, then merge.`,
    );
  }
  const written = deliveries.flatMap(({ prefix, changes }) =>
    changes.flatMap(({ path, after }) => (after?.mode === GITLINK ? [] : [joinPath(prefix, path)])),
  );
  const touched = new Set(written);
  const inTheWay = (await unsavedPaths(top)).filter(
    (path) => touched.has(path) || foldersAbove(path).some((folder) => touched.has(folder)),
  );
  if (inTheWay.length === 0) return;
  throw new LadingError(
    'dirty-dataset',
    `Nothing was merged: it would overwrite your unsaved ${someNames(inTheWay)}. The results are kept.`,
  );
}

function explain(batch: BatchRecord, clashes: Clash[], delivery: Delivery): LadingError {
  const paths = someNames([...new Set(clashes.map(({ path }) => path))]);
  const rivals = [...new Set(clashes.flatMap(({ rival }) => batch.jobs[rival ?? -1]?.item ?? []))];
  const who =
    rivals.length > 0 ? `so did the job for ${someNames(rivals)}` : 'the dataset has changed there since';
  return new LadingError(
    'merge-conflict',
    `It wrote ${paths}, and ${who}. It was not merged: its results are on the branch ${branchFor(batch, delivery)}.`,
  );
}

async function mergeInto(
  keeping: Keeping,
  batch: BatchRecord,
  targets: Target[],
  deliveries: Delivery[],
  held: Set<number>,
): Promise<void> {
  const { top } = keeping;
  const message = `Merge ${plural(new Set(deliveries.map(({ job }) => job)).size - held.size, 'job')} of the batch "${batch.title}"\n`;
  for (const delivery of deliveries) {
    if (delivery.base || held.has(delivery.job)) continue;
    await takeIn(top, batch, await makeSubdataset(top, batch, delivery), [delivery]);
  }
  for (const target of [...targets].reverse()) {
    await withWriteLock(target.dataset, async () => {
      for (const delivery of target.deliveries.filter(({ job }) => held.has(job))) {
        await updateRefs(target.dataset, { [`refs/heads/${branchFor(batch, delivery)}`]: delivery.commit });
      }
      const free = target.deliveries.filter(({ job }) => !held.has(job));
      await uncancellable(() => joinInto(keeping, target, free, targets, message));
      await takeIn(top, batch, target.dataset, target.deliveries);
    });
  }
}

/** A job counts as merged only once all of it is in, and what the dataset has is passed over: so a second try finishes the first. */
export function mergeFinished(top: Dataset, id: string): Promise<Report> {
  return withBatch(top, id, (batch) =>
    withWriteLock(top, async () => {
      const tally = new Tally();
      await requireIdentity(top);
      task().phase('Fetching the results');
      const deliveries = await finishedDeliveries(top, batch);
      const targets = await collect(top, batch, deliveries);
      if (deliveries.length > 0) await requireRoom(top, batch, deliveries);
      await download(top, batch, deliveries);
      const clashes = new Map<number, Clash[]>();
      for (const target of targets) {
        const found = await findClashes(target, targets);
        for (const clash of found.clashes) addTo(clashes, clash.job, clash);
        if (found.alike.length > 0)
          tally.note(`Several jobs wrote ${someNames(found.alike)}, all with the same content.`);
      }
      task().phase('Merging');
      await mergeInto(
        keepingIn(top, 'Replaced by the results of a batch', tally),
        batch,
        targets,
        deliveries,
        new Set(clashes.keys()),
      );
      const tops = new Map(targets[0]?.deliveries.map((delivery) => [delivery.job, delivery]));
      batch.jobs = batch.jobs.map((status, job) => {
        if (status.state !== 'finished') return status;
        const [own, delivery] = [clashes.get(job), tops.get(job)];
        if (own && delivery) {
          const cause = toProblem(explain(batch, own, delivery));
          tally.failures.push({ path: status.item, ...cause });
          return { ...status, state: 'conflict', cause };
        }
        if (delivery) tally.done++;
        else tally.skipped++;
        return { ...status, state: 'merged' };
      });
      await uncancellable(() => saveBatch(top, batch));
      tally.note(`Merged ${plural(tally.done, 'job')}.`);
      if (tally.skipped > 0) tally.note(`${plural(tally.skipped, 'job')} changed nothing.`);
      return tally.report();
    }),
  );
}
