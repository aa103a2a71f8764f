import { appendFileSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError, redact, toProblem } from '@shared/errors';
import { parentPath } from '@shared/paths';
import { jobMessage } from '../../formats/batch-message';
import { hasWildcard } from '../../formats/glob-pattern';
import { type Dataset, openDataset, realPath } from '../../model/dataset';
import { locate } from '../../model/locate';
import { patternsOf } from '../../model/runs/step';
import { withWriteLock } from '../../model/write-lock';
import { attemptOf, type RoundFile, roundFile } from '../../operations/batch/formats';
import { fillText, stepFor } from '../../operations/batch/item';
import { addUrls } from '../../operations/import/add-urls';
import { obtain } from '../../operations/install/obtain';
import { perform } from '../../operations/run/perform';
import { prepare } from '../../operations/run/prepare';
import { ownSupply, type Supply } from '../../operations/run/supply';
import { Throwaway } from '../../operations/run/throwaway';
import { THROWAWAY } from '../../operations/run/throwaway-folder';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task, throwIfCancelled, withTask } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { absolutePath, cacheFolder } from '../../system/folders';
import { withScratchFolder } from '../../system/scratch-folders';
import { deliver, type Job, keysHere, writeState } from './deliver';

const CLONE_TRIES = 3;
const CANCEL_CHECK_MS = 300;
/** These would bury what the user's command prints. */
const OWN_COMMAND = /^\$ git(-annex| --literal-pathspecs) /;

/** Returns the content that the clone had before the work, which is not the job's to deliver. */
async function doTask({ folder, round, item }: Job, clone: Dataset, supply: Supply): Promise<Set<string>> {
  const todo = round.task;
  if (todo.kind === 'import') {
    const { column, encoding: _, ...recipe } = todo.recipe;
    const message = `${recipe.message || 'Import the URLs'} (${column} ${item})`;
    const table = join(folder, 'table.json');
    const [failure] = (
      await addUrls({ ...recipe, message, table, dataset: clone.root, only: { column, value: item } })
    ).failures;
    if (failure) throw LadingError.from({ ...failure, message: `${failure.path}: ${failure.message}` });
    return new Set();
  }
  const step = stepFor(todo.step, item);
  await supply.install([item]);
  await prepare(clone, step, supply);
  // git keeps no empty folder, so the clone lacks the one that the user made for the results.
  for (const output of patternsOf(step, 'outputs', new Map()).map(parentPath)) {
    const at = hasWildcard(output) ? null : await locate(clone, output);
    if (at && !entryAt(join(at.dataset.root, at.path)))
      await mkdir(join(at.dataset.root, at.path), { recursive: true });
  }
  const inputs = await keysHere(clone);
  const message = jobMessage(fillText(todo.message, item), round.batch);
  await withWriteLock(clone, () => perform(clone, step, { message, env: todo.env, sidecar: false }));
  return inputs;
}

async function inClone(
  round: RoundFile,
  scratch: string,
  work: (clone: Dataset, supply: Supply) => Promise<void>,
): Promise<void> {
  const { source, base } = round;
  if (!round.sourceIsSibling)
    return Throwaway.use(openDataset(source), base, (clone) => work(clone.dataset, clone), scratch);
  await withScratchFolder(scratch, THROWAWAY, async (folder) => {
    const clone = await obtain({ sources: [source], destination: join(folder, 'dataset'), commit: base });
    await work(clone, ownSupply(clone));
  });
}

async function doJob(job: Job): Promise<void> {
  await writeState(job, {});
  task().log(`# ${job.item}, on ${hostname()}`);
  for (let tries = 1; ; tries++) {
    let cloned = false;
    try {
      return await inClone(job.round, job.scratch, async (clone, supply) => {
        cloned = true;
        await deliver(job, clone, await doTask(job, clone, supply));
      });
    } catch (error) {
      throwIfCancelled();
      // A clone fails if its source is repacked meanwhile.
      if (cloned || tries === CLONE_TRIES) throw error;
    }
  }
}

function environmentOf({ author }: RoundFile): Record<string, string> {
  const next = Number(process.env.GIT_CONFIG_COUNT) || 0;
  return {
    ...{ GIT_AUTHOR_NAME: author.name, GIT_AUTHOR_EMAIL: author.email },
    ...{ GIT_COMMITTER_NAME: author.name, GIT_COMMITTER_EMAIL: author.email },
    // Keeps a thousand throwaway clones out of the dataset's list of copies.
    ...{
      GIT_CONFIG_COUNT: `${next + 1}`,
      [`GIT_CONFIG_KEY_${next}`]: 'annex.private',
      [`GIT_CONFIG_VALUE_${next}`]: 'true',
    },
  };
}

/** Runs a job with a log and a cancel of its own. Returns whether it delivered. */
async function supervise(job: Job): Promise<boolean> {
  const stop = new AbortController();
  const whole = task().signal;
  const check = (): unknown =>
    (whole.aborted || entryAt(join(job.folder, 'cancelled', job.attempt))) && stop.abort();
  const log = (line: string): void => {
    if (OWN_COMMAND.test(line)) return;
    try {
      appendFileSync(join(job.folder, 'logs', `${job.attempt}.log`), `${redact(line)}\n`);
    } catch {
      // A full disk must not end the analysis from inside a stream's listener.
    }
  };
  check();
  if (stop.signal.aborted) return false;
  const timer = setInterval(check, CANCEL_CHECK_MS);
  try {
    await withTask({ signal: stop.signal, log, env: environmentOf(job.round) }, () => doJob(job));
    log('# Finished.');
    return true;
  } catch (error) {
    const { fix: _, ...problem } = toProblem(error);
    // What the command left goes with the clone.
    problem.message = problem.message.replace(/: keep or discard what it left\.$/, '.');
    log(`# ${problem.message}`);
    if (!stop.signal.aborted) await writeState(job, { problem }).catch(() => {});
    return false;
  } finally {
    clearInterval(timer);
  }
}

export async function workOnRound(params: Parsed<'batch.work'>): Promise<Result<'batch.work'>> {
  const folder = realPath(params.folder);
  const parsed = roundFile.safeParse(
    JSON.parse(await readFile(join(folder, 'rounds', `${params.round}.json`), 'utf8')),
  );
  if (!parsed.success)
    throw new LadingError(
      'newer-format',
      'Another version of Lading made this batch. Use the same one on both sides.',
    );
  const round = parsed.data;
  const scratch = absolutePath(
    round.scratch ?? (params.index === undefined ? join(cacheFolder(), 'jobs') : tmpdir()),
  );
  const tally = new Tally();
  const jobs = round.items.map(
    (item, index): Job => ({ folder, round, item, scratch, attempt: attemptOf(params.round, index) }),
  );
  const work = async (job: Job): Promise<void> => {
    if (await supervise(job)) tally.done++;
    else tally.fail(job.item, new LadingError('job-failed', 'See its log.'));
  };
  await inParallel(
    params.index === undefined ? jobs : jobs.slice(params.index, params.index + 1),
    work,
    round.atOnce,
  );
  return tally.report();
}
