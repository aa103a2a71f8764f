import { GITLINK } from '../../git/objects';
import { type Dataset, datasetId } from '../../model/dataset';
import { locate } from '../../model/locate';
import { type ChangedFile, changedBy } from '../../model/runs/changed';
import { type Commit, type LoggedCommit, type Run, readCommits } from '../../model/runs/list';
import { absentSidecars, belongsTo, foreignRecord } from '../../model/runs/rerun-plan';
import { withWriteLock } from '../../model/write-lock';
import { type Performance, perform } from './perform';
import { ownSupply, type Supply } from './supply';

/** What a run changed, after installing the subdatasets that it wrote into. */
export async function changedInstalling(
  dataset: Dataset,
  run: Commit,
  supply: Supply,
): Promise<ChangedFile[]> {
  for (;;) {
    const changed = await changedBy(dataset, run);
    const missing: string[] = [];
    for (const { path, mode } of changed)
      if (mode === GITLINK && (await locate(dataset, path)).missing) missing.push(path);
    if (missing.length === 0) return changed;
    await supply.install(missing);
  }
}

/** The files that a run wrote. A rerun commits only those that differed, so the runs that it repeats count too. */
export async function filesWritten(dataset: Dataset, run: Run, supply: Supply): Promise<string[]> {
  const ids = run.record.chain.filter((id) => /^[0-9a-f]{40,64}$/.test(id));
  const earlier = await readCommits(dataset, { tips: ids, noWalk: true, ignoreMissing: true });
  const paths = new Set<string>();
  for (const commit of [run, ...earlier])
    for (const { path, state, mode } of await changedInstalling(dataset, commit, supply))
      if (state !== 'deleted' && mode !== GITLINK) paths.add(path);
  return [...paths];
}

/**
 * Runs one record again on top of HEAD. Returns the new commit, or `null` if the results are the same.
 * The caller has checked that the dataset is clean.
 */
export function rerunOne(
  dataset: Dataset,
  run: Run,
  how: Pick<Performance, 'message' | 'explicit' | 'unsaved' | 'tally'> = {},
): Promise<string | null> {
  return withWriteLock(dataset, async () => {
    if (!belongsTo(await datasetId(dataset), run)) throw foreignRecord();
    const wrote = await filesWritten(dataset, run, ownSupply(dataset));
    return perform(dataset, run.record, {
      ...how,
      message: how.message || run.message,
      sidecar: false,
      rerun: { chain: [...run.record.chain, run.commit], exit: run.record.exit, wrote },
    });
  });
}

export function getSidecars(dataset: Dataset, commits: LoggedCommit[]): Promise<void> {
  return ownSupply(dataset).get(absentSidecars(commits));
}
