import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Verdict } from '@shared/contract/run';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { isWithin, joinPath } from '@shared/paths';
import { escapeBraces } from '@shared/run-text';
import { ignoredFiles } from '../../git/ls-files';
import { GITLINK, indexEntries } from '../../git/objects';
import { requireCommit } from '../../git/refs';
import { type Dataset, datasetId, openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import type { ChangedFile } from '../../model/runs/changed';
import { pathsOf } from '../../model/runs/globs';
import { type Run, readCommits, readRun } from '../../model/runs/list';
import { belongsTo, foreignRecord } from '../../model/runs/rerun-plan';
import { sidecarFolder } from '../../model/runs/sidecar';
import { withWritable } from '../../operations/run/outputs';
import { commandFailed } from '../../operations/run/perform';
import { prepare } from '../../operations/run/prepare';
import { changedInstalling, filesWritten, getSidecars } from '../../operations/run/rerun';
import { Throwaway } from '../../operations/run/throwaway';
import { inParallel } from '../../runtime/parallel';
import { isInteractive } from '../../runtime/prompts';
import { task, throwIfCancelled } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { compare } from './compare';
import { keepOutputs } from './keep-outputs';

/** Each file at or under `paths`, with a value that changes when it is written. */
function snapshot({ root }: Dataset, paths: string[]): Map<string, string> {
  const stamps = new Map<string, string>();
  const visit = (path: string): void => {
    const entry = entryAt(join(root, path));
    if (!entry) return;
    if (!entry.isDirectory()) stamps.set(path, `${entry.size}:${entry.mtimeMs}`);
    else for (const name of readdirSync(join(root, path))) if (name !== '.git') visit(joinPath(path, name));
  };
  for (const path of paths) visit(path);
  return stamps;
}

/** A command that names the dataset by its absolute path must not write there. */
function redirected(cmd: string, original: Dataset, clone: Dataset): string {
  const [first = '', ...rest] = cmd.split(escapeBraces(original.root));
  return rest.reduce(
    (done, next) => done + escapeBraces(/^[\w.-]/.test(next) ? original.root : clone.root) + next,
    first,
  );
}

async function judgeChanged(clone: Throwaway, file: ChangedFile): Promise<Verdict> {
  const { path } = file;
  if (file.state === 'deleted') {
    const gone = !entryAt(join(clone.dataset.root, path));
    return gone
      ? { path, state: 'identical' }
      : { path, state: 'different', note: 'The recorded run deleted it.' };
  }
  if (file.mode === GITLINK)
    return {
      path,
      state: 'different',
      note: 'The recorded state of this subdataset is not here to compare with.',
    };
  return compare(clone.dataset, file, clone.originalAt((await locate(clone.dataset, path)).prefix));
}

/** A declared output that the recorded run left as it was, or did not make. */
async function judgeUnchanged(clone: Throwaway, path: string): Promise<Verdict[]> {
  const at = await locate(clone.dataset, path);
  const entry = (await indexEntries(at.dataset, [at.path])).find((found) => found.path === at.path);
  if (entry)
    return [
      await compare(clone.dataset, { ...entry, path, dataset: at.dataset }, clone.originalAt(at.prefix)),
    ];
  const ignored = await ignoredFiles(at.dataset, [at.path]);
  return ignored.length > 0 ? [] : [{ path, state: 'extra' }];
}

async function reproduce(original: Dataset, run: Run, clone: Throwaway): Promise<Verdict[]> {
  const { dataset } = clone;
  const sidecars = await sidecarFolder(original);
  const changed = (await changedInstalling(dataset, run, clone)).filter(
    ({ path }) => !(run.sidecar && isWithin(path, sidecars)),
  );
  const step = { ...run.record, cmd: redirected(run.record.cmd, original, dataset) };
  const prepared = await prepare(dataset, step, clone);
  const wrote = await filesWritten(dataset, run, clone);
  const outputs = async (): Promise<string[]> => [...pathsOf(await prepared.outputs()), ...wrote];
  const writable = await outputs();
  await clone.borrow(writable);
  const written = await withWritable(dataset, writable, async () => {
    const before = snapshot(dataset, writable);
    const ending = await prepared.run();
    if (ending.exit !== 0 && ending.exit !== run.record.exit)
      throw commandFailed(ending, 'Nothing was compared.');
    return [...snapshot(dataset, await outputs())].filter(([path, stamp]) => before.get(path) !== stamp);
  });
  task().phase('Comparing the outputs');
  const recorded = new Set(changed.map(({ path }) => path));
  const others = written.map(([path]) => path).filter((path) => !recorded.has(path));
  return [
    ...(await inParallel(changed, (file) => judgeChanged(clone, file))),
    ...(await inParallel(others, (path) => judgeUnchanged(clone, path))).flat(),
  ];
}

/** A sidecar that is not here is got into a clone of its own, so that the dataset stays as it is. */
async function runToVerify(original: Dataset, revision: string): Promise<Run> {
  const commit = await requireCommit(original, revision);
  return readRun(original, commit).catch((error) => {
    if (!hasCode(error, 'record-absent')) throw error;
    return Throwaway.use(original, commit, async ({ dataset }) => {
      await getSidecars(dataset, await readCommits(dataset, { tips: [commit], limit: 1 }));
      return readRun(dataset, commit);
    });
  });
}

export async function verifyRun(params: Parsed<'run.verify'>): Promise<Result<'run.verify'>> {
  const original = openDataset(params.dataset);
  const run = await runToVerify(original, params.revision);
  if (!belongsTo(await datasetId(original), run)) throw foreignRecord();
  const [parent] = run.parents;
  if (!parent)
    throw new LadingError(
      'no-parent',
      'This run is the first commit, so no earlier state exists to run it on.',
    );
  let outputs: string | undefined;
  const files = await Throwaway.use(original, parent, async (clone) => {
    const verdicts = await reproduce(original, run, clone);
    // The verdicts hold without the copies, for which a full disk may have no room.
    if (isInteractive())
      outputs = await keepOutputs(clone.dataset, `${original.root} ${run.commit}`, verdicts).catch(
        (error) => {
          throwIfCancelled();
          task().log(`The outputs could not be kept: ${toProblem(error).message}`);
          return undefined;
        },
      );
    return verdicts;
  });
  files.sort((a, b) => (a.path < b.path ? -1 : 1));
  const paths = (identical: boolean): string[] =>
    files.filter(({ state }) => (state === 'identical') === identical).map(({ path }) => path);
  return { identical: paths(true), different: paths(false), files, ...(outputs && { outputs }) };
}
