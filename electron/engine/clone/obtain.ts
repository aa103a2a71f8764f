import { dirname } from 'node:path';
import { LadingError, type Problem, toProblem } from '@shared/errors';
import { type Dataset, openDataset } from '../datasets/dataset';
import { git } from '../git/git';
import { task, throwIfCancelled } from '../jobs/task';
import { removeTree } from '../system/files';
import { checkOut } from './checkout';
import { addressesOf } from './sources';
import { buildInPlace } from './staging';

export interface Order {
  /** Tried in order; the first that works wins. */
  sources: string[];
  destination: string;
  branch?: string;
  /** The commit that a superdataset records. */
  commit?: string;
  scratch?: string;
  /** Shows git's own progress, which is noise when many clones run at once. */
  showProgress?: boolean;
}

async function cloneFrom(address: string, folder: string, order: Order): Promise<void> {
  const options = ['--no-checkout', '--origin=origin', ...(order.branch ? [`--branch=${order.branch}`] : [])];
  await git(
    { root: dirname(folder) },
    ['clone', order.showProgress ? '--progress' : '--quiet', ...options, '--', address, folder],
    {
      onErrorLine(line) {
        const step = /^(?:remote: )?([A-Z][a-z]+ [a-z]+: +\d+%.*)/.exec(line)?.[1];
        if (step) task().phase(step);
        return step !== undefined;
      },
    },
  );
  await checkOut(openDataset(folder), order.commit);
}

function noSourceWorked(attempts: { source: string; problem: Problem }[]): LadingError {
  const [first] = attempts;
  if (!first) return new LadingError('no-source', 'The superdataset does not say where this subdataset is.');
  if (attempts.length === 1) return LadingError.from(first.problem);
  const tried = attempts.map(({ source, problem }) => `\n• ${source}: ${problem.message}`).join('');
  const telling = attempts.find(({ problem }) => problem.code !== 'source-not-found') ?? first;
  return new LadingError(telling.problem.code, `It could not be cloned from any of its sources.${tried}`, {
    detail: attempts
      .map(({ problem }) => problem.detail ?? '')
      .join('\n\n')
      .trim(),
  });
}

async function trySource(source: string, folder: string, order: Order): Promise<void> {
  let firstError: unknown;
  for (const address of addressesOf(source)) {
    try {
      return await cloneFrom(address, folder, order);
    } catch (error) {
      throwIfCancelled();
      firstError ??= error;
      await removeTree(folder);
    }
  }
  throw firstError;
}

/** Clones and checks out, all or nothing. git-annex is not started. */
export async function obtain(order: Order): Promise<Dataset> {
  const build = async (folder: string): Promise<void> => {
    const attempts = [];
    for (const source of order.sources) {
      try {
        return await trySource(source, folder, order);
      } catch (error) {
        throwIfCancelled();
        attempts.push({ source, problem: toProblem(error) });
      }
    }
    throw noSourceWorked(attempts);
  };
  await buildInPlace(order.destination, build, order.scratch);
  return openDataset(order.destination);
}
