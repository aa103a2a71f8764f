import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { joinPath } from '@shared/paths';
import { packXz } from '../../formats/xz';
import { commitTree } from '../../git/commit';
import { isAncestor } from '../../git/merge-base';
import { readHead, recordableCommit } from '../../git/refs';
import { updateRefs } from '../../git/update-ref';
import type { Dataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { formatRunMessage, type RecordFields, recordJson } from '../../model/runs/record';
import { runSettings } from '../../model/runs/settings';
import { sidecarFolder, sidecarId } from '../../model/runs/sidecar';
import { unsavedPaths } from '../../model/status/clean';
import { entryAt, writeAtomically } from '../../system/files';
import { saveDataset } from '../save/save';

export interface FinishedRun {
  message: string;
  fields: RecordFields;
  /** Everything, if left out. */
  paths?: string[];
  sidecar?: boolean;
  /** Where the dataset stood when the command started. */
  before?: { commit: string | null; branch: string | null };
}

/** Saves through subdatasets, and throws if any part failed. */
export async function saveOrThrow(dataset: Dataset, message: string, paths?: string[]): Promise<void> {
  if (paths?.length === 0) return;
  const { failures } = await saveDataset({ dataset: dataset.root, message, paths, recursive: true });
  // A command may declare an output that the dataset ignores.
  const failure = failures.find(({ code }) => code !== 'ignored');
  if (failure)
    throw LadingError.from({ ...failure, message: `${failure.path} was not saved. ${failure.message}` });
}

async function writeSidecar(dataset: Dataset, fields: RecordFields): Promise<string> {
  const path = joinPath(await sidecarFolder(dataset), sidecarId(fields));
  // Refuses a folder that is a link.
  await locate(dataset, path);
  const file = join(dataset.root, path);
  if (!entryAt(file)) await writeAtomically(file, packXz(Buffer.from(`${recordJson(fields, 0)}\n`)));
  return path;
}

/** Whether the command made commits of its own, on top of where it started. */
async function committedItself(dataset: Dataset, { before }: FinishedRun): Promise<boolean> {
  const [head, now] = await Promise.all([readHead(dataset), recordableCommit(dataset)]);
  if (!before || now === before.commit) return false;
  if (head.branch !== before.branch) {
    throw new LadingError(
      'branch-switched',
      'The command switched to another branch, so its run was not recorded.',
    );
  }
  if (head.adjusted || !before.commit) return false;
  return isAncestor(dataset, before.commit, 'HEAD');
}

/** Commits a run's results under its record. Returns the commit, or `null` if there was nothing to save. */
export async function saveRun(dataset: Dataset, run: FinishedRun): Promise<string | null> {
  const start = await recordableCommit(dataset);
  const merge = await committedItself(dataset, run);
  const wanted = run.sidecar ?? (await runSettings(dataset)).flag('datalad.run.record-sidecar');
  const anyChange = async (): Promise<boolean> =>
    merge || (run.paths ?? (await unsavedPaths(dataset))).length > 0;
  const sidecar = wanted && (await anyChange()) ? await writeSidecar(dataset, run.fields) : null;
  const text = formatRunMessage(run.message, sidecar ? sidecarId(run.fields) : run.fields);
  const paths = run.paths && [...run.paths, ...(sidecar ? [sidecar] : [])];
  await saveOrThrow(dataset, merge ? 'Remaining changes after command execution' : text, paths);
  if (merge) {
    // As DataLad 1.6 does: the record goes on a merge of before and after, so that it spans all of the command's commits.
    const commit = await commitTree(dataset, 'HEAD^{tree}', [run.before?.commit ?? '', 'HEAD'], text);
    await updateRefs(dataset, { HEAD: commit }, { reason: 'run' });
  }
  const end = await recordableCommit(dataset);
  return end === start ? null : end;
}
