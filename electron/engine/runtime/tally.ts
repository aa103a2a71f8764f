import type { Failure, Report } from '@shared/contract/common';
import { toProblem } from '@shared/errors';
import { joinPath } from '@shared/paths';
import { task, throwIfCancelled } from './task';

/** Collects a job's results, path by path, into its report. */
export class Tally {
  done = 0;
  skipped = 0;
  readonly failures: Failure[] = [];
  private readonly notes: string[] = [];

  /** Records a failure and lets the job go on. A cancel is no failure of one path, so it is thrown on. */
  fail(path: string, error: unknown): void {
    throwIfCancelled();
    const failure = { path: path || '.', ...toProblem(error) };
    task().log(`${failure.path}: ${failure.message}`);
    this.failures.push(failure);
  }

  /** Runs `work`; if it throws, `path` has failed and the result is `undefined`. */
  async attempt<T>(path: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      this.fail(path, error);
      return undefined;
    }
  }

  note(sentence: string): void {
    task().log(sentence);
    this.notes.push(sentence);
  }

  /** Takes in the report of a step whose paths lie under `prefix`. */
  add(report: Report, prefix = ''): void {
    this.done += report.done;
    this.skipped += report.skipped;
    for (const failure of report.failures) {
      this.failures.push({
        ...failure,
        path: joinPath(prefix, failure.path === '.' ? '' : failure.path) || '.',
      });
    }
    this.notes.push(...(report.notes ?? []));
  }

  report(): Report {
    const { done, skipped, failures, notes } = this;
    return { done, skipped, failures, ...(notes.length > 0 && { notes }) };
  }
}
