import { hasCode, LadingError } from '@shared/errors';
import { covers } from '@shared/paths';
import { requireIdentity } from '../../git/identity';
import { requireOwnBranch } from '../../git/linked-work-trees';
import { readHead, recordableCommit } from '../../git/refs';
import { requireFinished } from '../../git/unfinished';
import { type Dataset, datasetId } from '../../model/dataset';
import { pathsOf } from '../../model/runs/globs';
import { defaultMessage, type RecordFields } from '../../model/runs/record';
import type { Step } from '../../model/runs/step';
import { unsavedPaths } from '../../model/status/clean';
import type { Tally } from '../../runtime/tally';
import { task, uncancellable } from '../../runtime/task';
import { keepingIn } from '../checkout/aside';
import { guardingOutputs } from './guard-outputs';
import { rememberLeftovers } from './leftovers';
import { withWritable } from './outputs';
import { prepare } from './prepare';
import { saveRun } from './save-run';
import type { Ending } from './shell';
import { ownSupply } from './supply';

/** What a shell reports for a command that SIGTERM ended. */
const TERMINATED = 143;

export interface Performance {
  message?: string;
  /** Saves the declared outputs and nothing else. */
  explicit?: boolean;
  /** By default, as `datalad.run.record-sidecar` says. */
  sidecar?: boolean;
  env?: Record<string, string>;
  /** Paths that had unsaved changes beforehand. They are not the command's, unless it declares them. */
  unsaved?: string[];
  /** Hears of the unsaved outputs that the command overwrote. */
  tally?: Tally;
  /** Of a rerun: its ancestry, the exit code that counts as success, and the files that the original wrote. */
  rerun?: { chain: string[]; exit: number | null; wrote: string[] };
}

export function commandFailed({ exit, tail }: Ending, consequence: string): LadingError {
  const locked = /Permission denied/.test(tail)
    ? ' A saved file is locked unless it is among the outputs.'
    : '';
  const hint = exit === 127 ? ' A program that it names was not found.' : locked;
  return new LadingError(
    'command-failed',
    `The command ended with exit code ${exit}.${hint} ${consequence}`,
    {
      detail: tail || undefined,
    },
  );
}

async function fieldsOf(dataset: Dataset, step: Step, chain: string[], exit: number): Promise<RecordFields> {
  const dsid = await datasetId(dataset);
  const { cmd, pwd, inputs, outputs, extraInputs } = step;
  return { chain, cmd, ...(dsid && { dsid }), exit, extra_inputs: extraInputs, inputs, outputs, pwd };
}

/**
 * Gets a step's inputs, runs its command and saves what changed under its record. Returns the new commit, or `null`
 * if nothing changed. The caller holds the write lock and has dealt with unsaved changes.
 */
export async function perform(dataset: Dataset, step: Step, how: Performance = {}): Promise<string | null> {
  const { explicit, rerun, unsaved = [] } = how;
  requireFinished(dataset);
  await requireOwnBranch(dataset);
  await requireIdentity(dataset);
  const prepared = await prepare(dataset, step, ownSupply(dataset));
  const declared = pathsOf(await prepared.outputs());
  const before = { commit: await recordableCommit(dataset), branch: (await readHead(dataset)).branch };
  const message = how.message?.trim() || defaultMessage(prepared.command);
  const fields = (exit: number): Promise<RecordFields> => fieldsOf(dataset, step, rerun?.chain ?? [], exit);

  const earlier = new Set(unsaved);
  /** The changes that belong to the run. */
  const results = async (): Promise<string[]> => {
    const outputs = new Set([...declared, ...pathsOf(await prepared.outputs())]);
    return (await unsavedPaths(dataset)).filter((path) =>
      explicit ? covers(outputs, path) : !earlier.has(path),
    );
  };
  const leave = (exit: number): Promise<number> =>
    uncancellable(async () => {
      const paths = (await results()).filter((path) => !earlier.has(path));
      await rememberLeftovers(dataset, { message, fields: await fields(exit), paths });
      return paths.length;
    });

  const writable = [...declared, ...(rerun?.wrote ?? [])];
  const keeping = keepingIn(dataset, 'Overwritten by a run', how.tally);
  const ending = await guardingOutputs(keeping, { outputs: writable, unsaved }, () =>
    withWritable(dataset, writable, () => prepared.run(how.env)),
  ).catch(async (error) => {
    if (hasCode(error, 'cancelled')) await leave(TERMINATED);
    throw error;
  });
  if (ending.exit !== 0 && ending.exit !== rerun?.exit) {
    const left = await leave(ending.exit);
    throw commandFailed(
      ending,
      left > 0 ? 'Nothing was saved: keep or discard what it left.' : 'Nothing was saved.',
    );
  }
  task().phase('Saving the results');
  try {
    const paths = explicit || unsaved.length > 0 ? await results() : undefined;
    return await saveRun(dataset, {
      message,
      fields: await fields(ending.exit),
      paths,
      sidecar: how.sidecar,
      before,
    });
  } catch (error) {
    // The results may have taken days: they can still be kept under their record.
    await leave(ending.exit).catch(() => {});
    throw error;
  }
}
