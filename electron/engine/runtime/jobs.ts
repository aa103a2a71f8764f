import type { Parsed, Result } from '@shared/contract';
import type { Report } from '@shared/contract/common';
import type { Get, JobInfo } from '@shared/contract/job';
import { LadingError, redact, toProblem } from '@shared/errors';
import { causesOf } from './causes';
import { type Connection, sendJobEvent } from './connection';
import { promptsOf } from './prompts';
import { Speedometer } from './speedometer';
import { cancelled, type Task, task, withTask } from './task';

const EMIT_EVERY_MS = 100;
const STALLED_AFTER_MS = 1000;
const LOG_LINES_KEPT = 5000;
const FAILURES_SHOWN = 200;
const ENDED_JOBS_KEPT = 100;

type JobHeading = Pick<JobInfo, 'id' | 'method' | 'title' | 'command' | 'dataset'>;

class Job {
  readonly info: JobInfo;
  readonly cancel = new AbortController();
  readonly lines: string[] = [];
  readonly gets: Get[] = [];
  linesDropped = 0;
  ended: Promise<unknown> = Promise.resolve();
  private readonly speed = new Speedometer();
  private timer?: NodeJS.Timeout;
  private stalled?: NodeJS.Timeout;

  constructor(
    { id, method, title, command, dataset }: JobHeading,
    private readonly connection: Connection,
    readonly work: () => Promise<unknown>,
  ) {
    this.info = {
      id,
      method,
      title: redact(title),
      command: command && redact(command),
      dataset,
      state: 'running',
      progress: { phase: '', bytes: 0, totalBytes: 0, items: 0, totalItems: 0, bytesPerSecond: 0 },
      startedAt: Date.now(),
      failureCount: 0,
    };
  }

  start(): Promise<unknown> {
    jobs.set(this.info.id, this);
    this.publish();
    const outcome = this.run();
    this.ended = outcome.catch(() => {});
    return outcome;
  }

  private async run(): Promise<unknown> {
    try {
      const result = await withTask(this.asTask(), this.work);
      this.record(result as Partial<Report>);
      return result;
    } catch (error) {
      const cause = this.cancel.signal.aborted ? cancelled() : error;
      this.info.error = toProblem(cause);
      this.info.state = this.info.error.code === 'cancelled' ? 'cancelled' : 'failed';
      throw cause;
    } finally {
      this.info.endedAt = Date.now();
      this.publish();
      forgetEnded(ENDED_JOBS_KEPT);
    }
  }

  private record({ done = 0, skipped = 0, failures, notes }: Partial<Report>): void {
    this.info.failureCount = failures?.length ?? 0;
    if (failures) this.info.report = { done, skipped, notes, failures: failures.slice(0, FAILURES_SHOWN) };
    if (failures?.length) this.info.causes = causesOf(failures);
    this.info.state = !failures?.length ? 'done' : done > 0 ? 'partly-failed' : 'failed';
  }

  private asTask(): Task {
    const { progress } = this.info;
    const update = (change: () => void): void => {
      if (this.info.endedAt) return;
      change();
      this.timer ??= setTimeout(() => this.publish(), EMIT_EVERY_MS);
    };
    return {
      kind: 'job',
      dataset: this.info.dataset,
      connection: this.connection,
      signal: this.cancel.signal,
      env: {},
      locks: new Set(),
      log: (line) => {
        this.lines.push(redact(line));
        if (this.lines.length > LOG_LINES_KEPT * 2)
          this.linesDropped += this.lines.splice(0, LOG_LINES_KEPT).length;
      },
      phase: (text) =>
        update(() => {
          progress.phase = redact(text);
        }),
      expect: ({ bytes = 0, items = 0 }) =>
        update(() => {
          progress.totalBytes += bytes;
          progress.totalItems += items;
        }),
      advance: ({ bytes = 0, items = 0 }) =>
        update(() => {
          progress.bytes += bytes;
          progress.items += items;
        }),
      getting: (get) =>
        update(() => {
          this.info.gets = this.gets.push(get);
        }),
      waiting: (whom) =>
        update(() => {
          this.info.state = whom ? 'waiting' : 'running';
          this.info.waitingFor = whom ?? undefined;
        }),
    };
  }

  private publish(): void {
    clearTimeout(this.timer);
    clearTimeout(this.stalled);
    this.timer = undefined;
    this.info.progress.bytesPerSecond = this.speed.sample(this.info.progress.bytes, Date.now());
    // A transfer that has stalled reports nothing, and must not go on showing its last speed.
    if (!this.info.endedAt && this.info.progress.bytesPerSecond > 0)
      this.stalled = setTimeout(() => this.publish(), STALLED_AFTER_MS).unref();
    sendJobEvent(this.connection, { type: 'job', job: structuredClone(this.info) });
  }
}

const jobs = new Map<string, Job>();

function forgetEnded(keep: number): void {
  const ended = [...jobs.values()].filter((job) => job.info.endedAt);
  for (const job of ended.slice(0, Math.max(0, ended.length - keep))) jobs.delete(job.info.id);
}

function find(id: string): Job {
  const job = jobs.get(id);
  if (!job) throw new LadingError('not-found', 'That job is no longer known.');
  return job;
}

export function runJob(
  heading: JobHeading,
  connection: Connection,
  work: () => Promise<unknown>,
): Promise<unknown> {
  return new Job(heading, connection, work).start();
}

export async function listJobs(): Promise<Result<'job.list'>> {
  return { jobs: [...jobs.values()].map((job) => job.info), prompts: promptsOf(task().connection) };
}

export async function jobLog({ id, from = 0 }: Parsed<'job.log'>): Promise<Result<'job.log'>> {
  const { lines, linesDropped } = find(id);
  return { lines: lines.slice(Math.max(0, from - linesDropped)), next: linesDropped + lines.length };
}

export async function jobGets({ id }: Parsed<'job.gets'>): Promise<Result<'job.gets'>> {
  return { gets: find(id).gets };
}

export async function cancelJob({ id }: Parsed<'job.cancel'>): Promise<Result<'job.cancel'>> {
  const job = find(id);
  job.cancel.abort();
  await job.ended;
  return {};
}

const QUITTING = cancelled();

/** For an engine that is about to end. */
export async function cancelAllJobs(): Promise<void> {
  for (const job of jobs.values()) job.cancel.abort(QUITTING);
  await Promise.all([...jobs.values()].map((job) => job.ended));
}

/** Whether the running job was cancelled by the end of the engine, and not by the user. */
export const isQuitting = (): boolean => task().signal.reason === QUITTING;

export async function retryJob({ id }: Parsed<'job.retry'>): Promise<Result<'job.retry'>> {
  const { info, work } = find(id);
  // The outcome reaches the window as job events.
  if (info.endedAt) new Job(info, task().connection, work).start().catch(() => {});
  return {};
}

export async function clearJobs(): Promise<Result<'job.clear'>> {
  forgetEnded(0);
  return {};
}
